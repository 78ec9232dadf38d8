//! JUnit XML, which CI systems show: a suite for each program, and a case for each analysis.

use std::fmt::{self, Display, Formatter};

use super::{Checked, violation};
use crate::harness::check::{Findings, Subject};

#[derive(Default)]
pub struct JUnit {
    suites: Vec<(String, Vec<Case>)>,
}

struct Case {
    name: String,
    problem: Option<Problem>,
}

struct Problem {
    /// `failure`, `error` or `skipped`.
    element: &'static str,
    message: String,
    details: String,
}

impl JUnit {
    pub fn add(&mut self, checked: &Checked) {
        let case = |(subject, report): &(Subject, Findings)| Case {
            name: subject.name(),
            problem: problem(checked, report),
        };
        self.suites.push((checked.source.name.clone(), checked.reports.iter().map(case).collect()));
    }

    /// A file that could not be checked.
    pub fn add_error(&mut self, file: &str, details: &str) {
        let details = anstream::adapter::strip_str(details).to_string();
        let message = details.lines().next().unwrap_or_default().to_owned();
        let problem = Some(Problem { element: "error", message, details });
        self.suites.push((file.to_owned(), vec![Case { name: "check".into(), problem }]));
    }
}

fn problem(checked: &Checked, report: &Findings) -> Option<Problem> {
    if let Some(why) = &report.skipped {
        return Some(Problem { element: "skipped", message: why.clone(), details: String::new() });
    }
    let first = report.violations.first()?.property;
    let facts = report
        .violations
        .iter()
        .flat_map(|found| violation::facts(Some(&checked.evidence.cfg), found));
    let details = facts.map(|fact| format!("{fact}\n")).collect();
    Some(Problem {
        element: "failure",
        message: format!("{}: {}", first.name(), first.broken()),
        details,
    })
}

impl Display for JUnit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            f,
            r#"<testsuites name="soundcheck" {}>"#,
            counts(self.suites.iter().flat_map(|(_, cases)| cases))
        )?;
        for (file, cases) in &self.suites {
            let file = escaped(file);
            writeln!(f, r#"  <testsuite name="{file}" {}>"#, counts(cases.iter()))?;
            writeln!(
                f,
                r#"    <properties><property name="soundcheck.format" value="1"/></properties>"#
            )?;
            for Case { name, problem } in cases {
                write!(f, r#"    <testcase classname="{file}" name="{}""#, escaped(name))?;
                let Some(Problem { element, message, details }) = problem else {
                    writeln!(f, "/>")?;
                    continue;
                };
                let (message, details) = (escaped(message), escaped(details));
                writeln!(f, r#"><{element} message="{message}">{details}</{element}></testcase>"#)?;
            }
            writeln!(f, "  </testsuite>")?;
        }
        writeln!(f, "</testsuites>")
    }
}

fn counts<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> String {
    let problems = || cases.clone().filter_map(|case| case.problem.as_ref());
    let [failures, errors, skipped] = ["failure", "error", "skipped"]
        .map(|element| problems().filter(|it| it.element == element).count());
    format!(
        r#"tests="{}" failures="{failures}" errors="{errors}" skipped="{skipped}""#,
        cases.count()
    )
}

/// Text that stays text. XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let is_banned = |c: char| c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}');
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
    entities
        .into_iter()
        .fold(text.replace(is_banned, " "), |text, (c, entity)| text.replace(c, entity))
}

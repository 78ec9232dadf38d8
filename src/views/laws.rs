//! What `laws` shows.

use serde_json::{Value, json};

use crate::document::{Document, Table, Text, count, grouped};
use crate::harness::laws::{LawReport, LawResult, Violation};

pub fn document(reports: &[LawReport]) -> Document {
    let mut document = Document::new();
    match reports {
        [only] => document.append(in_detail(only)),
        _ => document.table(overview(reports)),
    };
    let losses = reports.iter().flat_map(|report| {
        let losses = report.operators.iter().filter_map(|operator| operator.loss.as_ref());
        losses.map(|loss| Text::code(title(report)) + ": " + Text::math(loss))
    });
    if reports.len() == 1 && losses.clone().next().is_some() {
        document.heading("The smallest case in which each operator loses precision").list(losses);
    }
    for report in reports {
        for violation in report.violations() {
            document.heading(format!("{} breaks the law `{}`", title(report), violation.law));
            document.paragraph(Text::math(&violation.problem));
            document.list(violation.recipes.iter().map(Text::math));
        }
    }
    document.paragraph(match reports.iter().flat_map(LawReport::violations).count() {
        0 => Text::good("No claimed law was broken."),
        broken => Text::bad(format!("{} broken.", count(broken, "law"))),
    });
    document
}

/// `interval`, or `interval --partition 2`.
fn title(report: &LawReport) -> String {
    [std::slice::from_ref(&report.domain), &report.flags].concat().join(" ")
}

fn overview(reports: &[LawReport]) -> Table {
    let header = ["domain", "laws that hold", "cases", "exhaustively", "best operators"];
    let mut table = Table::new(header).with_numeric([1, 2]);
    for report in reports {
        let claimed = report.laws.iter().filter(|law| law.claimed).count();
        let holding = report.laws.iter().filter(|law| status(law) == "holds").count();
        let tally = format!("{holding} of {claimed}");
        let tally = if report.holds() { Text::good(tally) } else { Text::bad(tally) };
        table.row([
            Text::code(title(report)),
            tally,
            grouped(report.cases).into(),
            exhausted(report).into(),
            best(report).into(),
        ]);
    }
    table
}

fn in_detail(report: &LawReport) -> Document {
    let mut table = Table::new(["law", "statement", &title(report)]);
    for law in &report.laws {
        let style = match status(law) {
            "holds" => Text::good,
            "broken" => Text::bad,
            _ => Text::dim,
        };
        table.row([law.name.into(), Text::math(law.statement), style(status(law))]);
    }
    let mut document = Document::new();
    document.table(table).list([
        format!("random cases: {}", grouped(report.cases)),
        format!("tried exhaustively: {}", exhausted(report)),
        format!("operators that are best on those: {}", best(report)),
    ]);
    document
}

fn status(law: &LawResult) -> &'static str {
    match (law.claimed, &law.violation) {
        (false, _) => "not claimed",
        (true, None) if !law.tried => "not tried",
        (true, None) => "holds",
        (true, Some(_)) => "broken",
    }
}

fn exhausted(report: &LawReport) -> String {
    match report.exhausted {
        Some((values, true)) => format!("all {}", count(values, "value")),
        Some((values, false)) => count(values, "small value"),
        None => "nothing".into(),
    }
}

fn best(report: &LawReport) -> String {
    let all = report.operators.len();
    match report.operators.iter().filter(|operator| operator.loss.is_none()).count() {
        _ if all == 0 => "not compared".into(),
        best if best == all => format!("all {all}"),
        best => format!("{best} of {all}"),
    }
}

pub fn json(reports: &[LawReport]) -> Value {
    let counterexample =
        |violation: &Violation| json!({"problem": violation.problem, "values": violation.recipes});
    let entry = |report: &LawReport| {
        let laws = report.laws.iter().map(|law| {
            json!({"name": law.name, "status": status(law), "counterexample": law.violation.as_ref().map(counterexample)})
        });
        let operators = report
            .operators
            .iter()
            .map(|op| json!({"operator": op.operator, "best": op.loss.is_none(), "loss": op.loss}));
        json!({
            "domain": report.domain,
            "flags": report.flags,
            "cases": report.cases,
            "exhaustive": report.exhausted.map(|(values, complete)| json!({"values": values, "complete": complete})),
            "laws": laws.collect::<Vec<_>>(),
            "operators": operators.collect::<Vec<_>>(),
        })
    };
    json!({"holds": reports.iter().all(LawReport::holds), "results": reports.iter().map(entry).collect::<Vec<_>>()})
}

//! A campaign on outside analysers: each finding as a bug report, and a table of marks.

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::cfg::Init;
use crate::document::{Document, Table, Text, count, grouped};
use crate::generate::Features;
use crate::harness::campaign::Ending;
use crate::harness::check::Subject;
use crate::harness::outside::{Confirmation, Enough, Marks, OutsideCampaign, Results, ToolFailure};
use crate::process::quote;
use crate::views::check::{percent, violation};

pub struct MarksView<'a> {
    pub campaign: &'a OutsideCampaign,
    pub results: &'a Results,
    /// For each outside analyser, its version, if it tells.
    pub versions: &'a [Option<String>],
    /// For each finding, its file, if findings are saved.
    pub saved: &'a [PathBuf],
}

type Column = (&'static str, fn(&Marks) -> String);

/// A message, with what it has between backticks as code.
fn with_code(message: &str) -> Text {
    let styled =
        |(part, is_code): (&str, bool)| if is_code { Text::code(part) } else { part.into() };
    Text::join(message.split('`').zip([false, true].into_iter().cycle()).map(styled), "")
}

fn is_our_fault(finding: &ToolFailure) -> bool {
    matches!(finding.confirmation, Some(Confirmation::OurFault(_)))
}

impl MarksView<'_> {
    fn version(&self, subject: usize) -> Option<&String> {
        self.versions.get(subject)?.as_ref()
    }

    /// The findings, each with the file that it is saved in.
    fn findings(&self) -> impl Iterator<Item = (&ToolFailure, Option<&PathBuf>)> {
        self.results.findings.iter().enumerate().map(|(at, finding)| (finding, self.saved.get(at)))
    }

    fn settings(&self) -> Vec<&'static str> {
        let programs = &self.campaign.programs;
        if programs.init == Init::Zero && programs.adapter.init().is_none() {
            vec!["--init", "zero"]
        } else {
            Vec::new()
        }
    }

    /// The command that finds a failure again, and shrinks it to the same program.
    pub fn replay_command(&self, finding: &ToolFailure) -> String {
        let (programs, subjects) = (&self.campaign.programs, &self.campaign.subjects);
        let flags = |subject: &Subject| match subject {
            Subject::Analyzer(analyzer) => [analyzer.command_flags(), analyzer.manner()].concat(),
            own => own.harmless_flags(),
        };
        // The programs depend on the adapter, so an analysis of ours is replayed beside an outsider.
        let outsider =
            Some(0).filter(|_| !matches!(subjects[finding.subject], Subject::Analyzer(_)));
        let mut words =
            outsider.into_iter().chain([finding.subject]).map(|id| flags(&subjects[id])).concat();
        words.extend([
            "--seed".into(),
            programs.seed.to_string(),
            "--only".into(),
            finding.number.to_string(),
        ]);
        if programs.features != Features::ALL {
            words.extend(["--features".into(), programs.features.to_string()]);
        }
        words.extend(self.settings().into_iter().map(String::from));
        format!("soundcheck fuzz {}", words.iter().map(|word| quote(word)).join(" "))
    }

    pub fn document(&self) -> Document {
        let mut document = Document::new();
        for (finding, saved) in self.findings().sorted_by_key(|(finding, _)| finding.subject) {
            document.append(self.finding(finding, saved));
        }
        if !self.results.findings.is_empty() {
            document.heading("Summary");
        }
        document
            .table(self.table(|_| true))
            .paragraph(self.conclusion())
            .append(self.notes(|_| true));
        document
    }

    /// What one student is handed back: nothing on it is about another submission.
    pub fn page(&self, subject: usize) -> Document {
        let is_shown =
            |id| id == subject || !matches!(self.campaign.subjects[id], Subject::Analyzer(_));
        let mut document = Document::new();
        document
            .heading(self.campaign.subjects[subject].name())
            .table(self.table(is_shown))
            .append(self.notes(is_shown));
        for (finding, saved) in self.findings().filter(|(finding, _)| finding.subject == subject) {
            document.append(self.finding(finding, saved));
        }
        document
    }

    pub fn finding(&self, finding: &ToolFailure, saved: Option<&PathBuf>) -> Document {
        let ToolFailure { violation: found, cfg, program, shown, .. } = finding;
        let subject = &self.campaign.subjects[finding.subject];
        let mut document = Document::new();
        document.heading(match is_our_fault(finding) {
            true => {
                format!("soundcheck, not {}: our collection of this C is wrong", subject.name())
            }
            false => format!("{}: {}", subject.name(), found.property.broken()),
        });
        let mut facts = violation::facts(Some(cfg), found);
        let fact =
            |label: &str, text: Text| (!text.is_empty()).then(|| Text::strong(label) + ": " + text);
        match subject {
            // The text stands bare, so that it can be pasted.
            Subject::Analyzer(analyzer) if !analyzer.adapter.has_labels() => {
                document.code(shown.trim_end());
                let place = finding.line.map(|line| Text::strong(format!("on line {line}")) + ": ");
                facts[0] = place.unwrap_or_default() + with_code(&found.message);
                if let Some(call) = &finding.call {
                    facts.retain(|fact| !fact.to_string().starts_with("its run"));
                    facts.extend(fact("its run", Text::code(call)));
                }
                let version =
                    self.version(finding.subject).map(|it| format!(" ({it})")).unwrap_or_default();
                facts.extend(fact(
                    "the command",
                    Text::code(analyzer.tool.line(&analyzer.file_name())) + version,
                ));
            }
            _ => _ = document.listing(violation::listing(cfg, program, found)),
        }
        let after =
            finding.blame.iter().filter(|it| it.kind != "join").map(|it| Text::code(&it.code));
        facts.extend(fact("first false after", Text::join(after, "")));
        facts.extend(finding.confirmation.as_ref().map(|confirmation| match confirmation {
            Confirmation::Confirmed => {
                Text::good("confirmed")
                    + ": compiled by "
                    + Text::code("cc -fsanitize=undefined")
                    + ", that run has this state"
            }
            Confirmation::OurFault(why) => Text::bad("a fault of soundcheck") + format!(": {why}"),
            Confirmation::Unavailable(why) => Text::warning("not confirmed") + format!(": {why}"),
            Confirmation::Undefined => {
                Text::warning("not confirmed") + ": the run is undefined in C"
            }
        }));
        facts.extend(fact("settings", Text::code(self.settings().join(" "))));
        facts.extend(fact(
            "saved as",
            saved.map(|path| Text::code(path.to_string_lossy())).unwrap_or_default(),
        ));
        let (number, size) =
            (grouped(finding.number), count(finding.original_statements, "statement"));
        let shrunk =
            if finding.is_interrupted { "Interrupted while shrinking" } else { "Shrunk from" };
        let repeats = if finding.repeats > 0 {
            format!("; {} of this form followed", grouped(finding.repeats))
        } else {
            String::new()
        };
        document
            .list(facts)
            .paragraph(format!("{shrunk} the {size} of program {number}{repeats}. To replay it:"));
        document.code(self.replay_command(finding));
        document
    }

    fn columns(&self) -> Vec<Column> {
        let adapter = &self.campaign.programs.adapter;
        let all: [(bool, Column); 9] = [
            (true, ("programs", |it| grouped(it.programs))),
            (true, ("skipped", |it| grouped(it.skipped))),
            (adapter.verdict, ("said unsafe", |it| grouped(it.score.alarms))),
            (
                adapter.verdict,
                ("said unknown", |it| grouped(it.programs - it.score.alarms - it.failed)),
            ),
            (!adapter.verdict, ("states", |it| grouped(it.score.states))),
            (
                !adapter.verdict && !self.campaign.scores_precision(),
                ("claims", |it| grouped(it.claims)),
            ),
            (
                self.campaign.scores_precision(),
                ("precision", |it| percent(it.score.excluded, it.score.near_misses)),
            ),
            (true, ("failed", |it| grouped(it.failed))),
            (!self.campaign.known.is_empty(), ("known", |it| grouped(it.known))),
        ];
        all.into_iter().filter(|(is_shown, _)| *is_shown).map(|(_, column)| column).collect()
    }

    fn table(&self, is_shown: impl Fn(usize) -> bool) -> Table {
        let columns = self.columns();
        let titles = ["analysis"]
            .into_iter()
            .chain(columns.iter().map(|(title, _)| *title))
            .chain(["result"]);
        let mut table = Table::new(titles).with_numeric(1..=columns.len());
        for (id, marks) in self.results.marks.iter().enumerate().filter(|(id, _)| is_shown(*id)) {
            let figures = columns.iter().map(|(_, figure)| figure(marks).into());
            table.row(
                [Text::code(self.campaign.subjects[id].name())]
                    .into_iter()
                    .chain(figures)
                    .chain([self.result(id, marks)]),
            );
        }
        table
    }

    fn result(&self, subject: usize, marks: &Marks) -> Text {
        let own = self.results.findings.iter().filter(|finding| finding.subject == subject);
        let broken =
            own.map(|it| if is_our_fault(it) { "our fault" } else { it.violation.property.name() });
        match Text::join(broken.unique().map(Text::bad), ", ") {
            _ if marks.programs == 0 => Text::warning("untested"),
            _ if marks.failed == 0 => Text::good("ok"),
            broken if broken.is_empty() => Text::warning("nothing new"),
            broken => broken,
        }
    }

    fn conclusion(&self) -> Text {
        let Results { programs, states, findings, ending, .. } = self.results;
        let verdict = match findings.len() {
            0 if self.results.marks.iter().any(|marks| marks.known > 0) => {
                Text::good("No new failure")
            }
            0 => Text::good("No failure"),
            failures => Text::bad(count(failures, "distinct failure")),
        };
        let confirmed =
            findings.iter().filter(|it| it.confirmation == Some(Confirmation::Confirmed)).count();
        let confirmed =
            if confirmed > 0 { format!(", {confirmed} confirmed,") } else { String::new() };
        let (programs, states) = (count(programs, "program"), count(states, "state"));
        let interrupted = if *ending == Ending::Interrupted { " Interrupted." } else { "" };
        verdict
            + format!(
                "{confirmed} in {programs} of seed {}, with {states}.{interrupted}",
                self.campaign.programs.seed
            )
    }

    /// What the figures of the table mean, and what they leave out.
    fn notes(&self, is_shown: impl Fn(usize) -> bool) -> Document {
        let mut notes: Vec<Text> = Vec::new();
        if self.campaign.scores_precision() {
            notes.push("Precision is the share that an analyser excludes of the states just outside the collected ones.".into());
        }
        for (id, marks) in self.results.marks.iter().enumerate().filter(|(id, _)| is_shown(*id)) {
            let Subject::Analyzer(analyzer) = &self.campaign.subjects[id] else { continue };
            let mut note = |text: String| notes.push(Text::code(&analyzer.name) + " " + text);
            if let Some(why) = &marks.skipped_because {
                note(format!(
                    "was not tested on {}. The first was skipped since {why}.",
                    count(marks.skipped, "program")
                ));
            }
            if marks.is_dropped {
                note(
                    "hung or flooded its output on its first programs, and was not run again."
                        .into(),
                );
            }
            let most = self.campaign.max_findings_each;
            if self.results.findings.iter().filter(|it| it.subject == id).count() == most {
                note(format!(
                    "has {most} distinct failures, and its later ones were only counted; --max-failures goes on."
                ));
            }
        }
        let mut document = Document::new();
        notes.into_iter().for_each(|note| _ = document.paragraph(note));
        document
    }

    pub fn json(&self) -> Value {
        let (programs, results) = (&self.campaign.programs, self.results);
        json!({
            "programs": results.programs,
            "states": results.states,
            "failures": Vec::from_iter(self.findings().map(|(finding, saved)| self.finding_json(finding, saved))),
            "seed": programs.seed,
            "features": programs.features.and(programs.adapter.features()).to_string(),
            "reach_exit": results.exits,
            "complete": results.complete,
            "stopped_by": match results.ending {
                Ending::Done => "programs",
                Ending::Stopped(Enough::Findings) => "failures",
                Ending::Stopped(Enough::Dropped) => "analyzers",
                Ending::Deadline => "seconds",
                Ending::Interrupted => "interrupt",
            },
            "analyses": Vec::from_iter(results.marks.iter().enumerate().map(|(id, marks)| self.marks_json(id, marks))),
        })
    }

    fn finding_json(&self, finding: &ToolFailure, saved: Option<&PathBuf>) -> Value {
        let mut value = violation::json(Some(&finding.cfg), &finding.violation);
        let blame = finding
            .blame
            .as_ref()
            .map(|it| json!({"step": it.kind, "line": it.line, "code": it.code}));
        let more = json!({
            "domain": self.campaign.subjects[finding.subject].name(),
            "program": finding.program,
            "statements": finding.statements,
            "settings": self.settings(),
            "number": finding.number,
            "replay": self.replay_command(finding),
            "saved": saved.map(|path| path.to_string_lossy()),
            "shown": Some(&*finding.shown).filter(|it| !it.is_empty()),
            "shown_line": finding.line,
            "printed": Some(&finding.quote).filter(|it| !it.is_empty()),
            "tool_version": self.version(finding.subject),
            "confirmed": finding.confirmation.as_ref().map(|it| *it == Confirmation::Confirmed),
            "our_fault": is_our_fault(finding).then_some(true),
            "blame": blame,
            "repeats": finding.repeats,
        });
        more.as_object()
            .into_iter()
            .flatten()
            .filter(|(_, it)| !it.is_null())
            .for_each(|(key, it)| value[key] = it.clone());
        value
    }

    fn marks_json(&self, subject: usize, marks: &Marks) -> Value {
        let Marks { programs, skipped, failed, known, claims, score, .. } = marks;
        let mut value = json!({
            "domain": self.campaign.subjects[subject].name(),
            "programs": programs,
            "skipped": skipped,
            "failed": failed,
            "known": known,
            "states": score.states,
            "claims": claims,
        });
        if score.points > 0 {
            (value["points"], value["exact"]) = (json!(score.points), json!(score.exact));
            value["longest_widening"] = json!(score.longest_widening);
        }
        if score.near_misses > 0 {
            (value["near_misses"], value["excluded"]) =
                (json!(score.near_misses), json!(score.excluded));
        }
        if self.campaign.programs.adapter.verdict {
            value["unsafe"] = json!(score.alarms);
        }
        if let Some(version) = self.version(subject) {
            value["tool_version"] = json!(version);
        }
        value
    }
}

//! What `fuzz` shows.

use std::ops::Range;
use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};

use super::check::{percent, violation};
use crate::cfg::Init;
use crate::document::{Document, Listing, Table, Text, count, grouped};
use crate::generate::Features;
use crate::harness::check::{Score, Subject};
use crate::harness::fuzz::{Campaign, Counterexample, Stop, Summary, Tally};
use crate::process::quote;

pub struct CampaignView<'a> {
    pub campaign: &'a Campaign,
    pub summary: &'a Summary,
    /// For each failure, its file, if failures are saved.
    pub saved: &'a [PathBuf],
}

/// The command that finds a failure again, and shrinks it to the same program.
pub fn replay_command(campaign: &Campaign, failure: &Counterexample) -> String {
    let mut words = campaign.subjects[failure.subject].harmless_flags();
    let mut flag = |name: &str, value: String| words.extend([name.to_owned(), value]);
    flag("--seed", campaign.seed.to_string());
    flag("--only", failure.number.to_string());
    if campaign.features != Features::ALL {
        flag("--features", campaign.features.to_string());
    }
    if campaign.init == Init::Zero {
        flag("--init", "zero".into());
    }
    if campaign.default_settings {
        words.push("--default-settings".into());
    }
    format!("soundcheck fuzz {}", Vec::from_iter(words.iter().map(|word| quote(word))).join(" "))
}

impl CampaignView<'_> {
    pub fn document(&self) -> Document {
        let mut document = Document::new();
        let failures = &self.summary.failures;
        let is_twin = |a: &Counterexample, b: &Counterexample| {
            (&a.text, a.violation.property) == (&b.text, b.violation.property)
        };
        for (position, failure) in failures.iter().enumerate() {
            if !failures[..position].iter().any(|earlier| is_twin(earlier, failure)) {
                let twins = failures[position + 1..].iter().filter(|later| is_twin(failure, later));
                let also = twins.map(|twin| self.subject(twin).name()).collect();
                document.append(self.failure(failure, self.saved.get(position), also));
            }
        }
        if !failures.is_empty() {
            document.heading("Summary");
        }
        document.table(self.table()).paragraph(self.conclusion());
        document
    }

    fn subject(&self, failure: &Counterexample) -> &Subject {
        &self.campaign.subjects[failure.subject]
    }

    fn failure(
        &self,
        failure: &Counterexample,
        saved: Option<&PathBuf>,
        also: Vec<String>,
    ) -> Document {
        let Counterexample { violation: found, cfg, text, .. } = failure;
        let mut document = Document::new();
        let who = if found.is_shared { "soundcheck".into() } else { self.subject(failure).name() };
        document.heading(format!("{who}: {}", found.property.broken()));
        document.listing(
            cfg.as_ref()
                .map_or_else(|| Listing::new(text), |cfg| violation::listing(cfg, text, found)),
        );
        let mut facts = violation::facts(cfg.as_deref(), found);
        let mut fact = |label: &str, text: Text| {
            facts.extend((!text.is_empty()).then(|| Text::strong(label) + ": " + text));
        };
        fact("settings", Text::code(failure.setup.flags().join(" ")));
        fact("also fails", Text::join(also.into_iter().map(Text::code), ", "));
        fact("saved as", saved.map(|path| Text::code(path.to_string_lossy())).unwrap_or_default());
        let (number, size) =
            (grouped(failure.number), count(failure.original_statements, "statement"));
        let shrunk =
            if failure.is_interrupted { "Interrupted while shrinking" } else { "Shrunk from" };
        document
            .list(facts)
            .paragraph(format!("{shrunk} the {size} of program {number}. To replay it:"));
        document.code(replay_command(self.campaign, failure));
        document
    }

    fn table(&self) -> Table {
        type Column = (&'static str, fn(&Tally) -> String);
        let columns: [Column; 3] = [
            ("states", |it| grouped(it.score.states)),
            ("points exact", |it| percent(it.score.exact, it.score.points)),
            ("longest ∇", |it| it.score.longest_widening.to_string()),
        ];
        let titles = columns.iter().map(|(title, _)| *title);
        let mut table = Table::new(
            ["analysis", "programs"].into_iter().chain(titles).chain(["failed", "result"]),
        )
        .with_numeric(1..columns.len() + 3);
        for (ids, name, tally) in self.rows() {
            let figures = columns.iter().map(|(_, figure)| figure(&tally));
            let figures =
                [grouped(tally.programs)].into_iter().chain(figures).chain([grouped(tally.failed)]);
            let cells = [Text::code(name)].into_iter().chain(figures.map(Text::from));
            table.row(cells.chain([self.result(ids, &tally)]));
        }
        table
    }

    /// The places of the subjects of each row, with its name and its tally.
    fn rows(&self) -> impl Iterator<Item = (Range<usize>, String, Tally)> {
        let (Campaign { subjects, in_turn, .. }, tallies) = (self.campaign, &self.summary.tallies);
        let always = subjects.len() - in_turn;
        let alone = (0..always).map(|id| (id..id + 1, subjects[id].name(), tallies[id].clone()));
        let mut together = Tally::default();
        for tally in &tallies[always..] {
            together.programs += tally.programs;
            together.failed += tally.failed;
            together.score += tally.score;
        }
        let others = (always..subjects.len(), format!("{in_turn} other products"), together);
        alone.chain((*in_turn > 0).then_some(others))
    }

    fn result(&self, subjects: Range<usize>, tally: &Tally) -> Text {
        let is_own =
            |it: &&Counterexample| subjects.contains(&it.subject) || it.violation.is_shared;
        let own = self
            .summary
            .failures
            .iter()
            .filter(is_own)
            .unique_by(|it| it.violation.property.name());
        match (tally.programs, tally.failed) {
            (0, _) => Text::warning("untested"),
            (_, 0) => Text::good("ok"),
            _ => Text::join(own.map(|failure| Text::bad(failure.violation.property.name())), ", "),
        }
    }

    fn conclusion(&self) -> Text {
        let Summary { programs, states, exits, complete, .. } = *self.summary;
        let verdict = match self.summary.failures.len() {
            0 => Text::good("No failure"),
            failures => Text::bad(count(failures, "distinct failure")),
        };
        let stop = match self.summary.stop {
            Stop::Interrupted => " Interrupted.",
            Stop::Done | Stop::Failures | Stop::Deadline => "",
        };
        let mut text = verdict
            + format!(
                " in {} of seed {}, with {}.{stop}",
                count(programs, "program"),
                self.campaign.seed,
                count(states, "state")
            );
        if programs > 1 {
            let (exits, complete) = (percent(exits, programs), percent(complete, programs));
            text = text
                + format!(
                    "\n{exits} of the programs reach their exit, and {complete} were collected completely."
                );
        }
        text
    }

    pub fn json(&self) -> Value {
        let (campaign, summary) = (self.campaign, self.summary);
        let failures = summary.failures.iter().enumerate();
        let always = campaign.subjects.len() - campaign.in_turn;
        let analyses = campaign.subjects.iter().zip(&summary.tallies);
        let tallies = Vec::from_iter(analyses.map(|(subject, tally)| tally_json(subject, tally)));
        json!({
            "programs": summary.programs,
            "states": summary.states,
            "failures": Vec::from_iter(failures.map(|(position, it)| self.failure_json(it, self.saved.get(position)))),
            "seed": campaign.seed,
            "features": campaign.features.to_string(),
            "reach_exit": summary.exits,
            "complete": summary.complete,
            "stopped_by": match summary.stop {
                Stop::Done => "programs",
                Stop::Failures => "failures",
                Stop::Deadline => "seconds",
                Stop::Interrupted => "interrupt",
            },
            "analyses": tallies[..always],
            "products": tallies[always..],
        })
    }

    fn failure_json(&self, failure: &Counterexample, saved: Option<&PathBuf>) -> Value {
        let mut value = violation::json(failure.cfg.as_deref(), &failure.violation);
        value["domain"] = json!(self.subject(failure).name());
        value["program"] = json!(failure.text);
        value["statements"] = json!(failure.statements);
        value["settings"] = json!(failure.setup.flags());
        value["number"] = json!(failure.number);
        value["replay"] = json!(replay_command(self.campaign, failure));
        if let Some(path) = saved {
            value["saved"] = json!(path.to_string_lossy());
        }
        value
    }
}

fn tally_json(subject: &Subject, tally: &Tally) -> Value {
    let Score { states, points, exact, longest_widening, .. } = tally.score;
    let mut value = json!({"domain": subject.name(), "programs": tally.programs, "failed": tally.failed, "states": states});
    if points > 0 {
        (value["points"], value["exact"]) = (json!(points), json!(exact));
        value["longest_widening"] = json!(longest_widening);
    }
    value
}

//! What `check` shows.

pub mod junit;
pub mod violation;

use itertools::Itertools;
use serde_json::{Value, json};

use super::Source;
use super::collect::completeness;
use crate::document::{Document, Listing, Table, Text, count, grouped};
use crate::harness::check::{Evidence, Findings, PointReport, Score, Subject};
use crate::syntax::PointId;

/// One program, and what each subject said of it.
pub struct Checked<'a> {
    pub source: &'a Source,
    pub evidence: &'a Evidence,
    pub reports: &'a [(Subject, Findings)],
}

impl Checked<'_> {
    /// Everything about a program that is checked alone.
    pub fn document(&self) -> Document {
        let mut document = Document::new();
        match self.reports {
            [(_, report)] if !report.points.is_empty() => document.listing(self.listing(report)),
            _ => document.table(self.table()),
        };
        document.append(self.violations()).paragraph(completeness(&self.evidence.collection));
        document.paragraph(self.conclusion());
        document
    }

    /// The source with each invariant, and α(collected) wherever that says more.
    fn listing(&self, report: &Findings) -> Listing {
        let (cfg, mut listing) = (&self.evidence.cfg, Listing::new(&self.source.text));
        for (id, said) in cfg.program.point_ids().zip(&report.points) {
            let (point, line) =
                (cfg.program.point(id), violation::line(cfg, id).unwrap_or(u32::MAX));
            let is_wrong = report.violations.iter().any(|violation| violation.point == Some(id));
            let sign = if is_wrong { Text::bad("violated: ") } else { Text::default() };
            match said {
                PointReport::Claimed(condition) => {
                    listing.note(
                        line,
                        &*point.name,
                        sign + Text::math(condition.to_condition(&|var| cfg.name(var))),
                    );
                }
                PointReport::Ours { result, best, exact } => {
                    listing.note(line, &*point.name, sign + Text::math(result.to_string()));
                    if !exact {
                        listing.note(
                            line,
                            "",
                            Text::warning("collected: ") + Text::math(best.to_string()),
                        );
                    }
                }
            }
        }
        listing
    }

    fn table(&self) -> Table {
        let ranks = self.reports.iter().any(|(_, report)| report.score.near_misses > 0);
        let header = [
            "analysis",
            "result",
            "points exact",
            "checks proved",
            "longest ∇",
            "near misses excluded",
        ];
        let mut table =
            Table::new(header.into_iter().take(5 + usize::from(ranks))).with_numeric(2..6);
        for (subject, report) in self.reports {
            let Score { exact, points, excluded, near_misses, longest_widening, .. } = report.score;
            let proved = report.verdicts.iter().filter(|(_, verdict)| verdict.is_safe()).count();
            table.row([
                Text::code(subject.name()),
                self.result(report),
                out_of(exact, points).into(),
                out_of(proved as u64, report.verdicts.len() as u64).into(),
                if points == 0 { "-".into() } else { longest_widening.to_string().into() },
                percent(excluded, near_misses).into(),
            ]);
        }
        table
    }

    fn result(&self, report: &Findings) -> Text {
        match report.violations.first() {
            Some(first) => Text::bad(format!("fails: {}", first.property.name())),
            None if report.skipped.is_some() => Text::warning("skipped"),
            None if self.evidence.collection.is_complete() => Text::good("sound"),
            None => Text::good("not refuted"),
        }
    }

    /// For each subject that fails, the first violation of each property.
    pub fn violations(&self) -> Document {
        let (cfg, mut document) = (&*self.evidence.cfg, Document::new());
        let is_shared = |report: &Findings| report.violations.iter().any(|it| it.is_shared);
        let reports = self.reports.iter().dedup_by(|a, b| is_shared(&a.1) && is_shared(&b.1));
        for (subject, report) in reports {
            let title = match is_shared(report) {
                true => self.source.name.to_string(),
                false => format!("{} on {}", subject.name(), self.source.name),
            };
            if let Some(why) = &report.skipped {
                document.paragraph(Text::warning("Skipped") + format!(": {title}: {why}."));
            }
            let Some(first) = report.violations.first() else { continue };
            document.heading(format!("{title}: {}", first.property.broken()));
            if first.point.is_some() {
                let mut listing = violation::listing(cfg, &self.source.text, first);
                listing.focus(4);
                document.listing(listing);
            }
            for (rank, alike) in
                report.violations.chunk_by(|a, b| a.property == b.property).enumerate()
            {
                if rank > 0 {
                    document.paragraph(format!("Also, {}:", alike[0].property.broken()));
                }
                let more = (alike.len() > 1)
                    .then(|| format!("and at {}", count(alike.len() - 1, "more point")));
                document.list(
                    violation::facts(Some(cfg), &alike[0]).into_iter().chain(more.map(Text::from)),
                );
            }
        }
        document
    }

    fn conclusion(&self) -> Text {
        let tested = || self.reports.iter().filter(|(_, report)| report.skipped.is_none());
        let failing = tested().filter(|(_, report)| !report.violations.is_empty()).count();
        let verdict = match (failing, tested().count()) {
            (0, 0) => return Text::warning("Nothing was checked."),
            (0, _) if self.evidence.collection.is_complete() => {
                Text::good("Sound") + " on every run of this program."
            }
            (0, _) => {
                Text::good("No violation")
                    + ". A cut collection can refute soundness, but cannot prove it."
            }
            (_, 1) => return Text::bad("The check fails."),
            (_, all) => {
                return Text::bad("The check fails") + format!(" for {failing} of {all} analyses.");
            }
        };
        match self.reports {
            [(_, Findings { score: Score { exact, points: points @ 1.., .. }, .. })] => {
                verdict
                    + format!(
                        " The result equals α(collected) at {exact} of {}.",
                        count(points, "point")
                    )
            }
            _ => verdict,
        }
    }

    /// One object for each subject.
    pub fn json(&self) -> impl Iterator<Item = Value> {
        let Evidence { cfg, collection, .. } = self.evidence;
        self.reports.iter().map(move |(subject, report)| {
            let violations =
                report.violations.iter().map(|found| violation::json(Some(cfg), found));
            let points = cfg.program.point_ids().zip(&report.points);
            let mut result = json!({
                "file": self.source.name,
                "domain": subject.name(),
                "violations": Vec::from_iter(violations),
                "complete": collection.is_complete(),
                "cut_by": Vec::from_iter(collection.cut_by.iter().map(|limit| limit.name())),
                "state_count": collection.state_count(),
                "longest_widening": report.score.longest_widening,
                "points": Vec::from_iter(points.map(|(id, said)| self.point_json(id, said))),
            });
            if let Some(why) = &report.skipped {
                result["skipped"] = json!(why);
            }
            result
        })
    }

    fn point_json(&self, id: PointId, said: &PointReport) -> Value {
        let cfg = &self.evidence.cfg;
        let mut point = json!({
            "name": &*cfg.program.point(id).name,
            "line": cfg.program.point(id).span.line,
            "invariant": said.condition().to_condition(&|var| cfg.name(var)),
        });
        if let PointReport::Ours { best, exact, .. } = said {
            (point["best"], point["exact"]) = (json!(best.condition_text()), json!(exact));
        }
        point
    }
}

/// A line for each of several programs.
pub struct Overview {
    table: Table,
    failing: usize,
    cut: usize,
    unreadable: usize,
    skipped: usize,
}

impl Overview {
    pub fn new() -> Overview {
        let header = ["file", "analyses", "states", "points exact", "result"];
        Overview {
            table: Table::new(header).with_numeric(1..4),
            failing: 0,
            cut: 0,
            unreadable: 0,
            skipped: 0,
        }
    }

    pub fn add(&mut self, checked: &Checked) {
        let (collection, mut score) = (&checked.evidence.collection, Score::default());
        checked.reports.iter().for_each(|(_, report)| score += report.score);
        let reports = || checked.reports.iter().map(|(_, report)| report);
        let worst = reports().find(|report| !report.violations.is_empty()).or(reports().next());
        self.failing += usize::from(worst.is_some_and(|report| !report.violations.is_empty()));
        let is_skipped = reports().all(|report| report.skipped.is_some());
        self.skipped += usize::from(is_skipped);
        self.cut += usize::from(!is_skipped && !collection.is_complete());
        self.table.row([
            Text::code(&checked.source.name),
            checked.reports.len().to_string().into(),
            grouped(collection.state_count()).into(),
            percent(score.exact, score.points).into(),
            worst.map(|report| checked.result(report)).unwrap_or_default(),
        ]);
    }

    pub fn add_unreadable(&mut self, file: &str) {
        self.unreadable += 1;
        self.table.row([Text::code(file), "-".into(), "-".into(), "-".into(), Text::bad("error")]);
    }

    pub fn document(&self) -> Document {
        let checked = self.table.rows.len() - self.unreadable - self.skipped;
        let (files, mut document) = (count(checked, "program"), Document::new());
        let mut verdict = match self.failing {
            0 if checked == 0 => Text::warning("Nothing was checked."),
            0 => Text::good("No violation") + format!(" in {files}."),
            failing => Text::bad("The check fails") + format!(" on {failing} of {files}."),
        };
        if self.cut > 0 {
            let cut = count(self.cut, "cut collection");
            verdict = verdict + format!(" The {cut} can refute soundness, but cannot prove it.");
        }
        if self.skipped > 0 {
            verdict = verdict + format!(" {} skipped.", count(self.skipped, "file"));
        }
        if self.unreadable > 0 {
            verdict =
                verdict + format!(" {} could not be checked.", count(self.unreadable, "file"));
        }
        document.table(self.table.clone()).paragraph(verdict);
        document
    }
}

fn out_of(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{} of {}", grouped(part), grouped(whole)) }
}

/// Rounded down, so that 100% means all.
pub fn percent(part: u64, whole: u64) -> String {
    (100 * part).checked_div(whole).map_or("-".into(), |share| format!("{share}%"))
}

//! The result as JSON, made point by point as it is written.

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};
use serde_json::{Map, Value, json};

use super::tables::aliases;
use super::{Report, View};
use crate::analysis::dataflow::Summary;
use crate::analysis::{Invariant, Outcome, Verdict};
use crate::cfg::CheckId;
use crate::document::json::Array;
use crate::syntax::PointId;
use crate::views::flow::Flow;

/// One analysis is the whole object, and several are its `results`.
impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let one = |outcome| One { report: self, outcome };
        match self.outcomes {
            [outcome] => one(outcome).serialize(serializer),
            several => serializer.collect_map([("results", Array(|| several.iter().map(one)))]),
        }
    }
}

struct One<'a> {
    report: &'a Report<'a>,
    outcome: &'a Outcome,
}

impl Serialize for One<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let One { report, outcome } = *self;
        let program = &report.source.program;
        let preconditions = report.preconditions(outcome);
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("domain", outcome.analysis().name())?;
        map.serialize_entry("stable", &outcome.is_stable())?;
        map.serialize_entry(
            "points",
            &Array(|| report.points().map(|point| self.point(point, preconditions.as_deref()))),
        )?;
        map.serialize_entry(
            "checks",
            &Array(|| outcome.checks().into_iter().map(|check| self.check(check))),
        )?;
        if outcome.analysis().tracks_definitions() {
            let reads = outcome.unassigned_reads().iter().map(|read| {
                let line = program.point(read.point).span.line;
                json!({"variable": outcome.cfg().name(read.var), "line": line, "always": read.always})
            });
            map.serialize_entry("unassigned_reads", &Value::from_iter(reads))?;
        }
        if report.shows_iterates() {
            map.serialize_entry("iterates", &Array(|| self.iterates()))?;
        }
        if report.view == View::Equations {
            let flow = Flow::of(program);
            let backward = outcome.analysis().is_backward();
            let equations = if backward { flow.backward_equations() } else { flow.equations() };
            let lines =
                equations.iter().map(|equation| format!("{} = {}", equation.left, equation.right));
            map.serialize_entry("equations", &Value::from_iter(lines))?;
        }
        let notes: Vec<String> = outcome
            .notes()
            .into_iter()
            .chain(report.source.assumption().map(String::from))
            .collect();
        if !notes.is_empty() {
            map.serialize_entry("notes", &notes)?;
        }
        map.end()
    }
}

impl One<'_> {
    fn name(&self, point: PointId) -> String {
        self.report.source.program.point(point).name.to_string()
    }

    fn point(&self, point: PointId, preconditions: Option<&[Invariant]>) -> Map<String, Value> {
        let line = self.report.source.program.point(point).span.line;
        let mut entry = Map::from_iter([
            ("name".into(), self.name(point).into()),
            ("line".into(), line.into()),
        ]);
        entry.extend(self.invariant(&self.outcome.at(point)));
        if self.report.view == View::EntryExit {
            let exit =
                |next: &Invariant| (self.name(next.point()), Value::Object(self.invariant(next)));
            entry.insert("exits".into(), self.outcome.after(point).iter().map(exit).collect());
        }
        if self.report.view == View::KillGen {
            let sets = self.outcome.kill_and_gen(point).into_iter().flatten();
            entry.extend(["kill", "gen"].map(String::from).into_iter().zip(sets.map(Value::from)));
        }
        if let Some(preconditions) = preconditions {
            entry.insert(
                "fails_only_if".into(),
                preconditions[point.index()].condition_text().into(),
            );
        }
        entry
    }

    fn invariant(&self, invariant: &Invariant) -> Map<String, Value> {
        let outcome = self.outcome;
        let mut entry = Map::from_iter([("invariant".into(), invariant.condition_text().into())]);
        if outcome.cfg().uses_memory() {
            entry.insert("points_to".into(), invariant.points_to_by_label().into_iter().collect());
            entry.insert("may_alias".into(), json!(aliases(outcome, invariant, false)));
            entry.insert("must_alias".into(), json!(aliases(outcome, invariant, true)));
        }
        if let Some(own) = self.own_value(invariant) {
            entry.insert(outcome.analysis().name().into(), own);
        }
        entry
    }

    /// What an analysis that is not numeric says.
    fn own_value(&self, invariant: &Invariant) -> Option<Value> {
        let analysis = self.outcome.analysis();
        let of_variable = |(var, summary)| {
            let value = match summary {
                Summary::Words(words) => json!(words),
                Summary::Set(members) => json!(members),
            };
            (self.outcome.cfg().name(var), value)
        };
        Some(match invariant.by_variable() {
            Some(summaries) => summaries.into_iter().map(of_variable).collect(),
            None if analysis.is_numeric() => return None,
            None if analysis.is_about_pointers() => {
                invariant.points_to_by_label().into_iter().collect()
            }
            None if invariant.is_a_set() => invariant.facts().into(),
            None => (!invariant.is_bottom()).into(),
        })
    }

    fn check(&self, (id, verdict): (CheckId, Verdict)) -> Value {
        let check = self.outcome.cfg().check(id);
        let status = match verdict {
            Verdict::Proved => "proved",
            Verdict::Unreachable => "unreachable",
            Verdict::MayFail | Verdict::AlwaysFails => "may-fail",
        };
        let mut entry =
            json!({"kind": check.kind.name(), "line": check.span.line, "status": status});
        if verdict == Verdict::AlwaysFails {
            entry["always"] = true.into();
        }
        entry
    }

    fn iterates(&self) -> impl Iterator<Item = Map<String, Value>> {
        self.outcome.iterates().scan(Map::new(), |row, changes| {
            for (value, _) in changes {
                let text =
                    self.own_value(&value).filter(|_| !self.outcome.analysis().is_a_condition());
                row.insert(
                    self.name(value.point()),
                    text.unwrap_or_else(|| value.condition_text().into()),
                );
            }
            Some(row.clone())
        })
    }
}

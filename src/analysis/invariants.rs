//! The entry for a program that embeds an analysis: text in, invariants and verdicts out.

use super::{Analysis, Options, Outcome, Verdict};
use crate::cfg::CheckKind;
use crate::domains::Domain;
use crate::program::{Error, Program};

/// The result of an analysis: a condition at each point, and a verdict on each check.
pub struct Invariants(Outcome);

/// A place at which a run can fail, and what the analysis says of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// How a run can fail here.
    pub kind: CheckKind,
    /// The line of the source, counted from 1.
    pub line: u32,
    /// Whether one does.
    pub verdict: Verdict,
}

impl Program {
    /// Runs a built-in analysis, or a product such as `interval+congruence`, with the default settings.
    pub fn analyze(&self, name: &str) -> Result<Invariants, Error> {
        self.solve(&name.parse::<Analysis>().map_err(|unknown| Error(unknown.to_string()))?)
    }

    /// As [`Program::analyze`], with a domain of your own.
    pub fn analyze_with(&self, domain: &Domain) -> Result<Invariants, Error> {
        self.solve(&domain.clone().into())
    }

    fn solve(&self, analysis: &Analysis) -> Result<Invariants, Error> {
        match analysis.run(&self.0, &Options::default()) {
            Ok(outcome) if outcome.is_stable() => Ok(Invariants(outcome)),
            Ok(_) => Err(Error(format!("the {} analysis did not stabilise", analysis.name()))),
            Err(refusal) => Err(Error(refusal.to_string())),
        }
    }
}

impl Invariants {
    /// The names of the points in source order, with `exit` last.
    pub fn points(&self) -> impl Iterator<Item = &str> {
        self.0.cfg().program.points.iter().map(|point| &*point.name)
    }

    /// A condition that every state at `point` satisfies; `None` if there is no such point.
    pub fn at(&self, point: &str) -> Option<String> {
        Some(self.0.at(self.0.cfg().program.point_named(point)?).condition_text())
    }

    /// Every check, in source order.
    pub fn checks(&self) -> Vec<Check> {
        let describe = |(id, verdict)| {
            let check = self.0.cfg().check(id);
            Check { kind: check.kind, line: check.span.line, verdict }
        };
        self.0.checks().into_iter().map(describe).collect()
    }
}

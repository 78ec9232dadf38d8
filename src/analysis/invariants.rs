//! The entry for a program that embeds an analysis: text in, invariants and verdicts out.

use super::{Analysis, Invariant, Options, Outcome, Verdict};
use crate::cfg::{Cfg, CheckId, CheckKind};
use crate::domains::Domain;
use crate::program::{Error, Program};

/// The result of an analysis: a condition at each point, and a verdict on each check.
pub struct Invariants(pub(crate) Outcome);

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

impl Check {
    pub(crate) fn of(cfg: &Cfg, id: CheckId, verdict: Verdict) -> Check {
        Check { kind: cfg.check(id).kind, line: cfg.check(id).span.line, verdict }
    }
}

impl Program {
    /// Runs a built-in analysis, or a product such as `interval+congruence`, with the default settings.
    pub fn analyze(&self, name: &str) -> Result<Invariants, Error> {
        let analysis = name.parse::<Analysis>().map_err(|unknown| Error(unknown.to_string()))?;
        analysis.solve(self, &Options::default())
    }

    /// As [`Program::analyze`], with a domain of your own.
    pub fn analyze_with(&self, domain: &Domain) -> Result<Invariants, Error> {
        Analysis::from(domain.clone()).solve(self, &Options::default())
    }
}

impl Analysis {
    /// Analyses a program. It is an error if the solver stops before it has an invariant.
    pub fn solve(&self, program: &Program, options: &Options) -> Result<Invariants, Error> {
        match self.run(&program.0, options) {
            Ok(outcome) if outcome.is_stable() => Ok(Invariants(outcome)),
            Ok(_) => Err(Error(format!("the {} analysis did not stabilise", self.name()))),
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
        Some(self.invariant(point)?.condition_text())
    }

    /// All that is known at `point`; `None` if there is no such point.
    pub fn invariant(&self, point: &str) -> Option<Invariant> {
        Some(self.0.at(self.0.cfg().program.point_named(point)?))
    }

    /// The solver's iterates, each with the value at every point in source order. There are some
    /// only if [`Options::record`] was set.
    pub fn iterates(&self) -> impl Iterator<Item = Vec<Invariant>> {
        let recorded = self.0.iterates().take_while(|_| !self.0.solution().updates.is_empty());
        recorded.scan(std::collections::BTreeMap::new(), |row, changes| {
            row.extend(changes.into_iter().map(|(value, _)| (value.point(), value)));
            Some(row.values().cloned().collect())
        })
    }

    /// Where a budget made the result coarser than the options asked for.
    pub fn notes(&self) -> Vec<String> {
        self.0.notes()
    }

    /// Every check, in source order.
    pub fn checks(&self) -> Vec<Check> {
        let describe = |(id, verdict)| Check::of(self.0.cfg(), id, verdict);
        self.0.checks().into_iter().map(describe).collect()
    }
}

//! The check of one analysis on one program, for the library.

use super::Finding;
use super::check::{Evidence, PointReport, Subject};
use crate::analysis::{Analysis, Invariant, Options};
use crate::concrete::{Collector, ReachableStates, SearchMode};
use crate::program::{Error, Program};

const MAX_STATES: usize = 2_000;

/// Holds an analysis against the collecting semantics, as `soundcheck check` does.
#[derive(Clone, Debug)]
#[must_use = "nothing is checked until `check` is called"]
pub struct Checker {
    analysis: Analysis,
    options: Options,
}

/// What a [`Checker`] found on one program.
#[derive(Clone)]
#[non_exhaustive]
pub struct CheckOutcome {
    /// What is wrong, in the order of the properties.
    pub findings: Vec<Finding>,
    /// One for each point in source order; none if the analysis gave no result.
    pub points: Vec<PointComparison>,
    /// Whether every reachable state was tested, so that finding nothing proves soundness.
    pub is_complete: bool,
}

/// The result of an analysis at one point, beside the best that its domain could have said.
#[derive(Clone)]
#[non_exhaustive]
pub struct PointComparison {
    /// The point's name.
    pub name: String,
    /// α of the states that were collected there.
    pub collected: Invariant,
    /// What the analysis says there.
    pub result: Invariant,
    /// Whether the two say the same.
    pub is_exact: bool,
}

impl Checker {
    /// For this analysis, or a [`Domain`](crate::Domain), with the default options.
    pub fn new(analysis: impl Into<Analysis>) -> Checker {
        Checker { analysis: analysis.into(), options: Options::default() }
    }

    /// Sets the options of the analysis.
    pub fn options(self, options: Options) -> Checker {
        Checker { options, ..self }
    }

    /// Checks against up to 2,000 states from the mixed search. It is an error if the options
    /// cannot take the program, or their interrupt comes first.
    pub fn check(&self, program: &Program) -> Result<CheckOutcome, Error> {
        let collector = Collector::new(program).max_states(MAX_STATES).search(SearchMode::Mixed);
        self.check_against(&collector.collect())
    }

    /// As [`Checker::check`], against states that you have collected.
    pub fn check_against(&self, states: &ReachableStates) -> Result<CheckOutcome, Error> {
        let cfg = &states.cfg;
        let evidence = Evidence::new(cfg.clone(), states.collection.clone());
        let checked = Subject::Analysis(self.analysis.clone()).check(&evidence, &self.options);
        let found = checked.map_err(|refusal| Error(refusal.to_string()))?;
        if found.interrupted {
            return Err(Error("the check was interrupted".into()));
        }
        let compare = |(point, said): (&crate::syntax::Point, PointReport)| {
            let PointReport::Ours { result, best, exact } = said else { return None };
            Some(PointComparison {
                name: point.name.to_string(),
                collected: best,
                result,
                is_exact: exact,
            })
        };
        Ok(CheckOutcome {
            findings: found.violations.iter().map(|it| Finding::new(Some(cfg), it)).collect(),
            points: cfg.program.points.iter().zip(found.points).filter_map(compare).collect(),
            is_complete: states.is_complete(),
        })
    }
}

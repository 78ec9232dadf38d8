//! Greedy shrinking: takes any simpler case that still fails, until there is none.

use super::case::{Case, Scale};
use crate::domains::arbitrary::Shrink;

/// How many simpler cases are tried at most.
const BUDGET: usize = 3000;

pub fn shrink(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    let mut tries = 0..BUDGET;
    while let Some((simpler, _)) =
        case.simpler().into_iter().zip(&mut tries).find(|(case, _)| fails(case))
    {
        case = simpler;
    }
    case
}

impl Shrink for Case {
    fn simpler(&self) -> Vec<Case> {
        let same = || self.clone();
        let thresholds = self.thresholds.values().to_vec();
        let mut all: Vec<Case> = Vec::new();
        all.extend(self.values.simpler_in(|values| Case { values, ..same() }));
        all.extend(self.steps.simpler_in(|steps| Case { steps, ..same() }));
        all.extend(self.set.simpler_in(|set| Case { set, ..same() }));
        all.extend(self.body.simpler_in(|body| Case { body, ..same() }));
        all.extend(
            thresholds.simpler_in(|list| Case { thresholds: list.into_iter().collect(), ..same() }),
        );
        if let Some(scale) = &self.scale {
            let with = |tests| Case { scale: Some(Scale { tests, ..scale.clone() }), ..same() };
            all.extend(scale.tests.simpler_in(with));
        }
        all
    }
}

//! The test of the evidence itself: the machine that collected it against the reference interpreter.

use super::{Evidence, Property, Violation};
use crate::concrete::agreement::{Disagreement, compare_run, compare_witness};

/// The most runs that are compared, and the most steps of each.
const MAX_RUNS: usize = 12;
const MAX_STEPS: usize = 400;

/// Follows the witnesses of some collected states and failures with both interpreters.
pub(super) fn check(evidence: &Evidence) -> Option<Violation> {
    let Evidence { cfg, collection, .. } = evidence;
    let bounds = collection.options();
    let steps = (bounds.max_states / 2).clamp(50, MAX_STEPS);
    let is_wanted = |_: &_| !bounds.interrupt.is_due();
    let states = evidence.some_last_states(MAX_RUNS).into_iter().take_while(is_wanted);
    let to_states = states.map(|state| compare_witness(cfg, collection, state, steps));
    let failures =
        collection.failures.iter().take(MAX_RUNS).take_while(|_| !bounds.interrupt.is_due());
    let to_failures = failures.map(|failure| {
        compare_run(cfg, &collection.failure_witness(cfg, failure), 0, steps).map(drop)
    });
    let Disagreement { point, message, witness } =
        to_states.chain(to_failures).find_map(Result::err)?;
    let violation = Violation::new(Property::Semantics, message).at(point).on_run(witness);
    Some(Violation { is_shared: true, ..violation })
}

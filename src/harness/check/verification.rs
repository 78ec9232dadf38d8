//! The parts of `verify` that no invariant shows, against the failures that a collection found.
//!
//! A search that misses a failure is harmless. One that misses it and says that it has seen
//! everything calls a program safe that is not. So the budgets here are small, and often run out.

use std::time::Duration;

use super::{Evidence, Property, Violation};
use crate::analysis::{Options, Outcome};
use crate::cfg::{Action, Cfg, CheckId};
use crate::concrete::{End, Limits, RunOptions, Witness, run};
use crate::harness::faults::Verify;
use crate::verify::portfolio::Stage;
use crate::verify::{Answer, Proof, Search, Task, focus};

/// A larger graph is spared the stage that narrows inputs, which costs two analyses.
const MAX_FOCUSED_NODES: usize = 500;

/// Each search by itself, and after a stage that narrows its inputs.
fn portfolios(cfg: &Cfg) -> Vec<Vec<Stage>> {
    let searches = [
        Search::EveryRun { steps: 250 },
        Search::EveryRun { steps: 3_000 },
        Search::RandomRuns { steps: 500, steps_each: 200 },
        Search::Collection { states: 12 },
        Search::Collection { states: 150 },
    ];
    let focus = Stage::Focus("interval", Options::default());
    let focused = [focus].into_iter().chain(searches.map(Stage::Search)).collect();
    let alone = searches.map(|search| vec![Stage::Search(search)]);
    alone.into_iter().chain((cfg.nodes.len() <= MAX_FOCUSED_NODES).then_some(focused)).collect()
}

/// No stage may call a program safe that has a failing run, and a witness must lead to its failure.
pub(super) fn check_searches(evidence: &Evidence, verify: Verify) -> Option<Violation> {
    let Evidence { cfg, collection, .. } = evidence;
    let failure = collection.failures.last().filter(|_| collection.options().from.is_empty())?;
    let (kinds, interrupt) = (vec![cfg.check(failure.check).kind], &collection.options().interrupt);
    let task =
        Task { checks: kinds, timeout: Duration::MAX, only: None, interrupt: interrupt.clone() };
    portfolios(cfg)
        .into_iter()
        .find_map(|stages| match verify(cfg, &task, stages) {
            Answer::Safe(proofs) => {
                let how = match proofs.last() {
                    Some(Proof::Runs { .. }) => "a search of every run",
                    Some(Proof::States { .. }) => "a search of every state",
                    _ => "an analysis",
                };
                let message = format!("a run fails this check, and {how} calls the program safe");
                Some(evidence.violation_by(Property::Verify, message, failure))
            }
            Answer::Unsafe { check, witness, .. } if !fails(evidence, cfg, &witness, check) => {
                let message = "the witness of `verify` does not lead to this check's failure";
                Some(
                    Violation::new(Property::Verify, message)
                        .at(cfg.check(check).point)
                        .on_run(witness),
                )
            }
            _ => None,
        })
        .map(|violation| Violation { is_shared: true, ..violation })
}

/// The inputs that a backward pass of this analysis leaves must still allow every failing run.
pub(super) fn check_focus(
    evidence: &Evidence,
    outcome: &Outcome,
    options: &Options,
) -> Option<Violation> {
    let Evidence { cfg, collection, .. } = evidence;
    let mut actions = cfg.nodes.iter().flat_map(|node| &node.actions);
    if collection.failures.is_empty() || !actions.any(|it| matches!(it, Action::Input(..))) {
        return None;
    }
    // With one goal the inputs are narrowed most.
    let failure = collection.failures.last()?;
    let focused = focus::narrow_inputs(cfg, outcome.necessary_inputs(&[failure.check], options)?)?;
    let message = "narrowing the inputs by a backward pass loses a run that fails this check";
    let is_kept =
        fails(evidence, &focused, &collection.failure_witness(cfg, failure), failure.check);
    (!is_kept).then(|| evidence.violation_by(Property::Verify, message, failure))
}

/// Whether the run of `witness` fails `check`. One that is cut short gets the benefit of the doubt.
fn fails(evidence: &Evidence, cfg: &Cfg, witness: &Witness, check: CheckId) -> bool {
    let bounds = evidence.collection.options();
    let limits = Limits { steps: bounds.limits.steps.max(10_000), ..Limits::RUN };
    let (given, interrupt) = (witness.clone(), bounds.interrupt.clone());
    let end = run(cfg, &RunOptions { given, limits, interrupt, ..RunOptions::default() })
        .map(|it| it.end);
    end == Ok(End::Failed(check)) || matches!(end, Ok(End::Limit(_)))
}

//! What is reported beside the invariants, against runs: each is computed by code of its own.

use rustc_hash::FxHashSet;

use super::{Evidence, Property, Violation};
use crate::analysis::{Invariant, Options, Outcome};
use crate::cfg::Cfg;
use crate::concrete::{AccessKind, Run, StateId};
use crate::expr::Expr;
use crate::int::Int;
use crate::state::State;
use crate::syntax::{PointId, Sort};

/// The states of a point against which its condition and its aliases are tested.
const MAX_STATES: usize = 12;

/// Whether `condition` is false in `state`, where each arbitrary integer is taken for 1.
fn excludes(condition: &Expr, cfg: &Cfg, state: &State) -> bool {
    condition.holds(&|var| state.integer(cfg, var).cloned().unwrap_or(Int::ONE)) == Ok(false)
}

/// The condition and the aliases of one invariant. The last states are the extreme ones.
pub(super) fn at_point(
    evidence: &Evidence,
    point: PointId,
    invariant: &Invariant,
) -> Option<Violation> {
    let Evidence { cfg, collection, .. } = evidence;
    let (states, mut reader) = (collection.at(point), collection.reader(cfg));
    let (condition, aliases) = (invariant.condition(), invariant.aliases());
    let pointers = cfg.visible(point).iter().copied().filter(|&it| cfg.var(it).sort != Sort::Int);
    let pointers = Vec::from_iter(pointers.take(16));
    let some = states.iter().rev().step_by(states.len().div_ceil(MAX_STATES).max(1));
    some.copied().find_map(|id: StateId| {
        let state = reader.read(id);
        let object = |var| state.value(cfg, var)?.as_object();
        let wrong_alias = |(&left, &right)| {
            let said = aliases.iter().find(|it| (it.left, it.right) == (left, right));
            let how = match (said, object(left).is_some() && object(left) == object(right)) {
                (None, true) => "are one object, and are not said to be aliases",
                (Some(alias), false) if alias.must => "differ, and are said to be always equal",
                _ => return None,
            };
            Some(format!("{} and {} {how}", cfg.name(left), cfg.name(right)))
        };
        let message = match excludes(&condition, cfg, state) {
            true => format!("its condition {} is false", invariant.condition_text()),
            false => {
                itertools::Itertools::tuple_combinations(pointers.iter()).find_map(wrong_alias)?
            }
        };
        let violation = Violation::new(Property::Membership, message).at(point);
        Some(violation.shown_by(state.clone(), collection.witness(cfg, id)))
    })
}

/// What the table of entries and exits says after each statement that makes no call.
pub(super) fn after_statements(outcome: &Outcome, run: &Run) -> Option<Violation> {
    let (cfg, mut seen) = (outcome.cfg(), FxHashSet::default());
    run.trace.windows(2).filter(|pair| seen.insert((pair[0].point, pair[1].point))).find_map(
        |pair| {
            let after =
                outcome.after(pair[0].point).into_iter().find(|it| it.point() == pair[1].point)?;
            let is_local = pair.iter().all(|step| step.state.stack.depth() == 0);
            (is_local && excludes(&after.condition(), cfg, &pair[1].state)).then(|| {
                let message = format!("the statement before is said to leave {after}");
                let violation = Violation::new(Property::Membership, message).at(pair[1].point);
                violation.shown_by(pair[1].state.clone(), run.witness.clone())
            })
        },
    )
}

/// Each state of a failing run is one from which a check may fail.
pub(super) fn preconditions(
    evidence: &Evidence,
    outcome: &Outcome,
    options: &Options,
) -> Option<Violation> {
    let (cfg, run) = (&evidence.cfg, evidence.failing_run()?);
    let conditions =
        Vec::from_iter(outcome.preconditions(options)?.iter().map(Invariant::condition));
    run.trace.iter().filter(|step| step.state.stack.depth() == 0).find_map(|step| {
        let condition = &conditions[step.point.index()];
        // The run fails for the values that it goes on to read, which need not be 1.
        let is_known = condition.vars().iter().all(|&var| step.state.integer(cfg, var).is_some());
        (is_known && excludes(condition, cfg, &step.state)).then(|| {
            let message = "no check is said to fail after this state, and its run fails one";
            let violation = Violation::new(Property::Verdict, message).at(step.point);
            violation.shown_by(step.state.clone(), run.witness.clone())
        })
    })
}

/// Each read of an unassigned variable is warned of, and "always" is true.
pub(super) fn unassigned_reads(outcome: &Outcome, run: &Run) -> Option<Violation> {
    // A `for` at the very start runs its initialiser before the first step of the trace.
    let (cfg, first) = (outcome.cfg(), &run.trace.first()?.state);
    let frames = (0..=first.stack.depth()).rev().zip(first.frames());
    let mut assigned = FxHashSet::default();
    for (depth, frame) in frames {
        let globals = cfg.program.globals().filter(|_| depth == 0);
        let vars = globals.chain(cfg.routine(frame.routine).frame.iter().copied());
        let is_assigned =
            |&var: &_| first.cell_in(cfg, frame, var).is_some_and(|it| it.assigned.is_some());
        assigned.extend(vars.filter(is_assigned).map(|var| (depth, var)));
    }
    run.trace.iter().flat_map(|step| &step.accesses).find_map(|access| {
        let instance = (access.depth, access.var);
        match access.kind {
            AccessKind::Assign => drop(assigned.insert(instance)),
            AccessKind::Declare => drop(assigned.remove(&instance)),
            AccessKind::Read => {}
        }
        let mut warnings = outcome.unassigned_reads().iter();
        let warning = warnings.find(|it| (it.point, it.var) == (access.statement, access.var));
        let how = match (access.kind, assigned.contains(&instance), warning) {
            (AccessKind::Read, false, None) => "is read before it is assigned, with no warning",
            (AccessKind::Read, true, Some(it)) if it.always => {
                "is assigned, and is said never to be"
            }
            _ => return None,
        };
        let message = format!("{} {how}", cfg.name(access.var));
        Some(
            Violation::new(Property::Verdict, message)
                .at(access.statement)
                .on_run(run.witness.clone()),
        )
    })
}

//! What the invariants say of each check, and of each read of a variable.

use std::collections::BTreeMap;

use super::Kind;
use super::forward::Semantics;
use super::state::{Definition, State};
use super::supergraph::local_edge;
use super::transfer::Transfer;
use crate::cfg::{Action, CheckId, Exit, Place, Test};
use crate::expr::Var;
use crate::lattice::Lattice;
use crate::syntax::PointId;

/// What an analysis says of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// No run reaches it.
    Unreachable,
    /// No run fails it.
    Proved,
    /// The analysis cannot tell.
    MayFail,
    /// A run that reaches it fails it.
    AlwaysFails,
}

impl Verdict {
    /// Whether no run fails the check.
    pub fn is_safe(self) -> bool {
        self <= Verdict::Proved
    }

    /// The verdict on a check that is made in two places.
    fn and(self, other: Verdict) -> Verdict {
        match (self, other) {
            (Verdict::Unreachable, only) | (only, Verdict::Unreachable) => only,
            _ if self == other => self,
            _ => Verdict::MayFail,
        }
    }
}

/// A read of a variable that may never have been assigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnassignedRead {
    pub point: PointId,
    pub var: Var,
    /// Whether it has been assigned on no path to here.
    pub always: bool,
}

/// One place at which a check is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub location: usize,
    /// Its place among the node's actions.
    pub action: usize,
    pub check: CheckId,
}

/// The verdict on each occurrence of a check, given the invariant at each location.
pub fn judge_all(semantics: &Semantics, invariants: &[State]) -> Vec<(Occurrence, Verdict)> {
    let invariants = invariants.iter().enumerate();
    invariants.flat_map(|(location, invariant)| judge_at(semantics, location, invariant)).collect()
}

/// The verdict on each of `count` checks, over all of its occurrences.
pub fn by_check(count: usize, judged: &[(Occurrence, Verdict)]) -> Vec<Verdict> {
    let mut verdicts = vec![Verdict::Unreachable; count];
    for (Occurrence { check, .. }, verdict) in judged {
        verdicts[check.index()] = verdicts[check.index()].and(*verdict);
    }
    verdicts
}

pub fn judge_at(
    semantics: &Semantics,
    location: usize,
    invariant: &State,
) -> Vec<(Occurrence, Verdict)> {
    let actions = semantics.actions(location);
    let end =
        actions.iter().rposition(|a| matches!(a, Action::Check(..))).map_or(0, |last| last + 1);
    let mut step = Transfer::new(semantics, location, invariant.clone());
    let mut judged = Vec::new();
    for (index, action) in actions[..end].iter().enumerate() {
        let before = step.clone();
        step.perform(std::slice::from_ref(action));
        if let &Action::Check(check, ref test) = action {
            judged.push((
                Occurrence { location, action: index, check },
                judge(before, test, &step.state),
            ));
        }
    }
    judged
}

fn judge(mut before: Transfer, test: &Test, passed: &State) -> Verdict {
    if before.state.is_bottom() {
        return Verdict::Unreachable;
    }
    before.assume(test, false);
    match (before.state.is_bottom(), passed.is_bottom()) {
        (true, _) => Verdict::Proved,
        (false, true) => Verdict::AlwaysFails,
        (false, false) => Verdict::MayFail,
    }
}

/// The reads, by name or through a pointer, that may find a variable unassigned; in source order.
pub fn unassigned_reads(semantics: &Semantics, invariants: &[State]) -> Vec<UnassignedRead> {
    if !matches!(semantics.kind, Kind::Defined | Kind::ReachingDefs) {
        return Vec::new();
    }
    let Semantics { cfg, graph, layout, .. } = semantics;
    // For each read, whether it may find the variable unassigned, and whether assigned.
    let mut reads = BTreeMap::<(PointId, Var), (bool, bool)>::new();
    for (location, invariant) in invariants.iter().enumerate() {
        let node = cfg.node(graph.locations[location].node);
        let mut read = |state: &State, var: Var| {
            for definition in
                state.definitions.get(&var).filter(|_| !state.is_bottom()).into_iter().flatten()
            {
                let (unassigned, assigned) = reads.entry((node.statement, var)).or_default();
                *if *definition == Definition::Unassigned { unassigned } else { assigned } = true;
            }
        };
        let mut step = Transfer::new(semantics, location, invariant.clone());
        for action in &node.actions {
            action.for_each_read(&mut |var| read(&step.state, var));
            if let Action::Load(_, Place::Deref(pointer)) = action {
                let names = step.state.objects_of(*pointer).into_iter();
                names
                    .filter_map(|name| layout.variable(name))
                    .for_each(|var| read(&step.state, var));
            }
            step.perform(std::slice::from_ref(action));
        }
        let mut read = |var| read(&step.state, var);
        if let Some((Some(test), _)) = local_edge(&node.exit, true) {
            test.for_each_read(&mut read);
        } else if let Exit::Call(call) = node.exit {
            cfg.call(call).args.iter().for_each(|arg| arg.for_each_read(&mut read));
        }
    }
    let risky = reads.into_iter().filter(|(_, (unassigned, _))| *unassigned);
    risky
        .map(|((point, var), (_, assigned))| UnassignedRead { point, var, always: !assigned })
        .collect()
}

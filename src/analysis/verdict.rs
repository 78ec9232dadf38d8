//! What the invariants say of each check.

use super::semantics::Semantics;
use super::state::State;
use super::transfer::Transfer;
use crate::cfg::{Action, CheckId, Test};
use crate::lattice::Lattice;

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

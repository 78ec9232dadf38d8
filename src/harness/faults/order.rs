//! Wrong orders, joins, widenings and narrowings.

use super::wrapper::overwrite;
use crate::domains::value::{Congruence, Interval};
use crate::domains::{Numeric, StateDomain};
use crate::expr::Var;
use crate::lattice::{Lattice, Thresholds};

fn range(state: &Numeric, var: Var) -> Interval {
    state.range(&var.into())
}

pub fn inclusion_empty(state: &Numeric, other: &Numeric) -> bool {
    other.is_bottom() || state.leq(other)
}

/// The union of two maps, in which a variable that one side lacks is ⊤ there, not ⊥.
pub fn join_keeps_missing(left: &Numeric, right: &Numeric) -> Numeric {
    let mut joined = left.join(right);
    for (side, other) in [(left, right), (right, left)] {
        for var in side.variables().into_iter().filter(|&var| range(other, var) == Interval::TOP) {
            joined.restrict(var, &range(side, var), &Congruence::TOP);
        }
    }
    joined
}

pub fn widen_is_join(old: &Numeric, next: &Numeric, _: &Thresholds) -> Numeric {
    old.join(next)
}

/// Keeps the bounds of `next` that did not grow, which is right only if `old ⊑ next`.
pub fn widen_precondition(old: &Numeric, next: &Numeric, thresholds: &Thresholds) -> Numeric {
    old.meet(next).widen(next, thresholds)
}

/// Stating a value's constraints afresh derives all that follows from them.
pub fn close_after_widen(old: &Numeric, next: &Numeric, thresholds: &Thresholds) -> Numeric {
    let widened = old.widen(next, thresholds);
    let mut closed = widened.clone();
    closed.retain(&|_| false);
    closed.assume(&widened.condition());
    closed
}

pub fn widen_upper_only(old: &Numeric, next: &Numeric, thresholds: &Thresholds) -> Numeric {
    let (mut widened, joined) = (old.widen(next, thresholds), old.join(next));
    for var in joined.variables() {
        widened.restrict(
            var,
            &Interval::new(range(&joined, var).low().cloned(), None),
            &Congruence::TOP,
        );
    }
    widened
}

pub fn threshold_below(old: &Numeric, next: &Numeric, thresholds: &Thresholds) -> Numeric {
    let mut widened = old.widen(next, thresholds);
    for var in next.variables() {
        let (before, after) = (range(old, var), range(next, var));
        let stop = after.high().and_then(|high| thresholds.below(high));
        if before.high().zip(stop).is_some_and(|(high, stop)| high < stop) {
            widened.restrict(var, &Interval::new(None, stop.cloned()), &Congruence::TOP);
        }
    }
    widened
}

pub fn narrow_wrong_bound(old: &Numeric, next: &Numeric) -> Numeric {
    let mut narrowed = old.narrow(next);
    for var in next.variables().into_iter().filter(|&var| range(old, var).high().is_none()) {
        let wrong =
            Interval::new(range(&narrowed, var).low().cloned(), range(next, var).low().cloned());
        overwrite(&mut narrowed, var, &wrong, &Congruence::TOP);
    }
    narrowed
}

//! Intervals whose finite bounds lie in a given range, with every constant kept exact.
//!
//! There are finitely many such intervals above a constant, so iteration ends without widening.

use std::rc::Rc;

use super::Interval;
use super::lifted::{Lifted, Rounding};
use crate::domains::{Claims, Domain};
use crate::lattice::Lattice;

/// The `interval` domain, with each finite bound moved outward into `bounds`, or else to infinity.
/// A constant stays exact, so an empty `bounds` gives constant propagation.
///
/// It needs no widening if `bounds` is finite.
pub fn clamped_intervals(bounds: Interval) -> Domain {
    let summary = format!("constants, and intervals with bounds in {bounds}");
    let top =
        move || Lifted::<Interval, Interval, Clamp>::rounded_top(Clamp(bounds.clone().into()));
    Domain::new("interval", Claims::ALL, top).with_summary(&summary)
}

#[derive(Clone)]
struct Clamp(Rc<Interval>);

impl Rounding<Interval> for Clamp {
    fn round(&self, value: Interval) -> Interval {
        if value.is_bottom() || value.as_constant().is_some() {
            return value;
        }
        let at_most = |low| self.0.meet(&Interval::new(None, Some(low))).high().cloned();
        let at_least = |high| self.0.meet(&Interval::new(Some(high), None)).low().cloned();
        Interval::new(
            value.low().cloned().and_then(at_most),
            value.high().cloned().and_then(at_least),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domains::StateDomain;
    use crate::domains::testing::{between, facts, n, x};
    use crate::expr::Var;

    #[test]
    fn bounds_move_outward_and_constants_stay() {
        let after = |bounds: &Interval, low, high| {
            let mut state = clamped_intervals(bounds.clone()).top();
            state.assume(&between(x(0), low, high));
            facts(&state)
        };
        let bounds = Interval::between(-2, 5);
        let cases = [
            (0, 9, "i ≥ 0"),
            (7, 9, "i ≥ 5"),
            (-9, -4, "i ≤ -2"),
            (-2, 5, "-2 ≤ i ≤ 5"),
            (-3, 6, ""),
            (100, 100, "i = 100"),
        ];
        for (low, high, expected) in cases {
            assert_eq!(after(&bounds, low, high), expected);
        }
        assert_eq!([after(&Interval::BOTTOM, 1, 2), after(&Interval::BOTTOM, 2, 2)], ["", "i = 2"]);
    }

    #[test]
    fn a_counter_settles_by_joins_alone() {
        let mut head = clamped_intervals(Interval::between(-2, 5)).top();
        head.assign(Var(0), &n(0));
        for _ in 0..6 {
            let mut body = head.clone();
            body.assign(Var(0), &(x(0) + n(1)));
            head = head.join(&body);
        }
        assert_eq!(facts(&head), "i ≥ 0");
    }
}

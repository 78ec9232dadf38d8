//! Intervals (Cousot and Cousot, 1976): a least and a greatest value, either of which may be
//! infinite. Chains are infinite both ways, so iteration needs ∇ and Δ.

mod arithmetic;
mod backward;
mod bitwise;
mod bound;
mod range;

use bound::Bound::{self, Finite};
pub use range::Interval;

use super::domain::smash;
use super::{Congruence, ValueDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
use crate::int::Int;
use crate::lattice::Lattice;

impl ValueDomain for Interval {
    fn top() -> Interval {
        Interval::TOP
    }

    fn bottom() -> Interval {
        Interval::BOTTOM
    }

    #[inline]
    fn of(value: &Int) -> Interval {
        Interval { low: Finite(value.clone()), high: Finite(value.clone()) }
    }

    #[inline]
    fn contains(&self, value: &Int) -> bool {
        !self.is_bottom()
            && self.low().is_none_or(|low| low <= value)
            && self.high().is_none_or(|high| value <= high)
    }

    fn condition(&self, subject: &Expr) -> Expr {
        self.to_condition(subject)
    }

    fn range(&self) -> Interval {
        self.clone()
    }

    fn class(&self) -> Congruence {
        self.reduce(&Congruence::TOP).1
    }

    fn restrict(&self, range: &Interval, class: &Congruence) -> Interval {
        self.meet(range).reduce(class).0
    }

    fn unary(op: UnaryOp, x: &Interval) -> Interval {
        match op {
            UnaryOp::Neg => -x,
            UnaryOp::BitNot => x.complement(),
        }
    }

    fn binary(op: BinaryOp, x: &Interval, y: &Interval) -> Interval {
        if x.is_bottom() || y.is_bottom() {
            return Interval::BOTTOM;
        }
        match op {
            BinaryOp::Add => x + y,
            BinaryOp::Sub => x - y,
            BinaryOp::Mul => x * y,
            BinaryOp::Div => x.quotient(y),
            BinaryOp::Rem => x.remainder(y),
            BinaryOp::BitAnd => x.and(y),
            BinaryOp::BitOr => x.or(y),
            BinaryOp::BitXor => x.xor(y),
            BinaryOp::Shl => x * &y.powers_of_two(),
            BinaryOp::Shr => x.shifted_right(y),
        }
    }

    fn backward(op: BinaryOp, x: &Interval, y: &Interval, result: &Interval) -> (Self, Self) {
        if x.is_bottom() || y.is_bottom() || result.is_bottom() {
            return (Interval::BOTTOM, Interval::BOTTOM);
        }
        let (x, y) = backward::operands(op, x, y, result);
        smash(x, y)
    }

    fn filter(op: CompareOp, x: &Interval, y: &Interval) -> (Interval, Interval) {
        // A range says which values the other side cannot take only if it has a single member.
        let apart =
            |x: &Self, y: &Self| y.as_constant().map_or_else(|| x.clone(), |c| x.without(c));
        let (x, y) = match op {
            CompareOp::Eq => (x.meet(y), x.meet(y)),
            CompareOp::Ne => (apart(x, y), apart(y, x)),
            CompareOp::Le => (x.up_to(&y.high), y.starting_at(&x.low)),
            CompareOp::Ge => (x.starting_at(&y.low), y.up_to(&x.high)),
            CompareOp::Lt => (x.up_to(&y.high.plus(-1)), y.starting_at(&x.low.plus(1))),
            CompareOp::Gt => (x.starting_at(&y.low.plus(1)), y.up_to(&x.high.plus(-1))),
        };
        smash(x, y)
    }

    fn describe(&self, name: &str) -> String {
        match (self.low(), self.high()) {
            (Some(low), Some(high)) if low == high => format!("{name} = {low}"),
            (Some(low), Some(high)) => format!("{low} ≤ {name} ≤ {high}"),
            (Some(low), None) => format!("{name} ≥ {low}"),
            (None, Some(high)) => format!("{name} ≤ {high}"),
            (None, None) => format!("{name} ∈ {self}"),
        }
    }
}

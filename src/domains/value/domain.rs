//! The interface of a domain of one integer.

use std::fmt::Display;

use super::{Congruence, Interval};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
use crate::int::Int;
use crate::lattice::Lattice;

/// A lattice whose elements stand for sets of integers. Equal sets must compare equal.
///
/// Five methods are required, and every default is sound. The defaults compute with ranges and
/// residue classes, so a domain that defines [`range`](Self::range) or [`class`](Self::class), and
/// [`restrict`](Self::restrict), already has every operator and refines through every guard.
pub trait ValueDomain: Lattice + PartialEq + Display + 'static {
    /// The value that stands for every integer.
    fn top() -> Self;

    /// The value that stands for none.
    fn bottom() -> Self;

    /// α of one integer. α of a set is the join of these.
    fn of(value: &Int) -> Self;

    /// Whether `value` is in γ. This must use neither α nor ⊑, since the harness tests them by it.
    fn contains(&self, value: &Int) -> bool;

    /// A condition that holds exactly when the value of `subject` is in γ.
    fn condition(&self, subject: &Expr) -> Expr;

    /// A range that holds every member.
    fn range(&self) -> Interval {
        Interval::TOP
    }

    /// A residue class that holds every member.
    fn class(&self) -> Congruence {
        Congruence::TOP
    }

    /// Covers the members that lie in both `range` and `class`.
    fn restrict(&self, range: &Interval, class: &Congruence) -> Self {
        match range.reduce(class).0 {
            range if range.is_bottom() => Self::bottom(),
            range => range.as_constant().map_or_else(|| self.clone(), |c| self.meet(&Self::of(c))),
        }
    }

    /// Covers `op x` for every `x` in γ.
    fn unary(op: UnaryOp, x: &Self) -> Self {
        if x.is_bottom() {
            return Self::bottom();
        }
        Self::top().restrict(&Interval::unary(op, &x.range()), &Congruence::unary(op, &x.class()))
    }

    /// Covers `x op y` for every pair that has a value; one that divides by zero or shifts by a
    /// negative count has none.
    fn binary(op: BinaryOp, x: &Self, y: &Self) -> Self {
        if x.is_bottom() || y.is_bottom() {
            return Self::bottom();
        }
        let range = Interval::binary(op, &x.range(), &y.range());
        Self::top().restrict(&range, &Congruence::binary(op, &x.class(), &y.class()))
    }

    /// Covers, on each side, the pairs for which `x op y` lies in `result`.
    fn backward(op: BinaryOp, x: &Self, y: &Self, result: &Self) -> (Self, Self) {
        let _ = (op, result);
        (x.clone(), y.clone())
    }

    /// Covers, on each side, the pairs for which `x op y` holds.
    fn filter(op: CompareOp, x: &Self, y: &Self) -> (Self, Self) {
        match op {
            CompareOp::Eq => (x.meet(y), x.meet(y)),
            _ => (x.clone(), y.clone()),
        }
    }

    /// What this value says of the variable `name`, for people: `0 ≤ i ≤ 10`, `n is even`.
    fn describe(&self, name: &str) -> String {
        format!("{name} ∈ {self}")
    }
}

/// A pair of operands, both ⊥ if either is: no pair has one side without the other.
pub fn smash<V: ValueDomain>(x: V, y: V) -> (V, V) {
    if x.is_bottom() || y.is_bottom() { (V::bottom(), V::bottom()) } else { (x, y) }
}

/// The join of any number of values.
pub fn join_all<V: ValueDomain>(values: impl IntoIterator<Item = V>) -> V {
    values.into_iter().fold(V::bottom(), |all, value| all.join(&value))
}

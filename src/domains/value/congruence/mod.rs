//! Congruences (Granger, 1989): the integers `m·k + r`. A modulus of 0 gives a constant, and one of
//! 1 gives ⊤. Going up divides the modulus, so ascending chains are finite; descending ones are not.

mod arithmetic;
mod class;

pub use class::Congruence;

use super::domain::smash;
use super::{Interval, ValueDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
use crate::int::Int;
use crate::lattice::Lattice;

impl ValueDomain for Congruence {
    fn top() -> Congruence {
        Congruence::TOP
    }

    fn bottom() -> Congruence {
        Congruence::BOTTOM
    }

    fn of(value: &Int) -> Congruence {
        Congruence(Some((Int::ZERO, value.clone())))
    }

    fn contains(&self, value: &Int) -> bool {
        self.parts().is_some_and(|(modulus, residue)| value.modulo(modulus) == *residue)
    }

    fn condition(&self, subject: &Expr) -> Expr {
        self.to_condition(subject)
    }

    fn range(&self) -> Interval {
        Interval::TOP.reduce(self).0
    }

    fn class(&self) -> Congruence {
        self.clone()
    }

    fn restrict(&self, range: &Interval, class: &Congruence) -> Congruence {
        range.reduce(&self.meet(class)).1
    }

    fn unary(op: UnaryOp, x: &Congruence) -> Congruence {
        x.parts().map_or(Congruence::BOTTOM, |(m, r)| Congruence::new(m.clone(), op.apply(r)))
    }

    fn binary(op: BinaryOp, x: &Congruence, y: &Congruence) -> Congruence {
        arithmetic::forward(op, x, y)
    }

    fn backward(op: BinaryOp, x: &Self, y: &Self, result: &Self) -> (Self, Self) {
        let (left, right) = arithmetic::backward(op, x, y, result);
        smash(x.meet(&left), y.meet(&right))
    }

    /// A class with two members has them on both sides of any other, so only constants are ordered.
    fn filter(op: CompareOp, x: &Congruence, y: &Congruence) -> (Congruence, Congruence) {
        match (x.as_constant(), y.as_constant()) {
            _ if op == CompareOp::Eq => (x.meet(y), y.meet(x)),
            (Some(a), Some(b)) if !op.holds(a, b) => (Congruence::BOTTOM, Congruence::BOTTOM),
            _ => smash(x.clone(), y.clone()),
        }
    }

    fn describe(&self, name: &str) -> String {
        match self.parts() {
            Some((modulus, value)) if modulus.is_zero() => format!("{name} = {value}"),
            Some((modulus, residue)) => format!("{name} ≡ {residue} (mod {modulus})"),
            None => format!("{name} ∈ {self}"),
        }
    }
}

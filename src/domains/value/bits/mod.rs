//! Known bits: each bit of an integer is 0, 1 or unknown. Compilers use this domain, and the eBPF
//! verifier has it under the name of tristate numbers.
//!
//! Integers are unbounded here, so a pattern is infinite, and repeats one digit from some bit on.
//! It tells a product its least and greatest member and its residue modulo a power of two, and
//! learns high bits from a range and low bits from a class.
//!
//! Source: Vishwanathan, Shachnai, Narayana and Nagarakatte, "Sound, precise, and fast abstract
//! interpretation with tristate numbers", 2022.

mod arithmetic;
mod pattern;
#[cfg(test)]
mod tests;

pub use pattern::KnownBits;
use pattern::lowest_bit;

use super::domain::smash;
use super::{Congruence, Interval, ValueDomain};
use crate::expr::linear::period_of_mask;
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
use crate::int::Int;
use crate::lattice::Lattice;

impl ValueDomain for KnownBits {
    fn top() -> KnownBits {
        KnownBits::TOP
    }

    fn bottom() -> KnownBits {
        KnownBits::BOTTOM
    }

    fn of(value: &Int) -> KnownBits {
        KnownBits::new(value.clone(), 0)
    }

    fn contains(&self, value: &Int) -> bool {
        self.parts().is_some_and(|(ones, unknown)| value & !unknown == *ones)
    }

    /// A mask, unless a range or a class says the same.
    fn condition(&self, subject: &Expr) -> Expr {
        match self.parts() {
            None => Expr::FALSE,
            Some((_, unknown)) if period_of_mask(unknown).is_some() => {
                self.range().condition(subject)
            }
            Some((_, unknown)) if period_of_mask(&!unknown).is_some() => {
                self.class().condition(subject)
            }
            Some((ones, unknown)) => {
                let known = subject.clone().binary(BinaryOp::BitAnd, (!unknown).into());
                known.compare(CompareOp::Eq, ones.clone().into())
            }
        }
    }

    fn range(&self) -> Interval {
        self.hull()
    }

    fn class(&self) -> Congruence {
        self.residues()
    }

    fn restrict(&self, range: &Interval, class: &Congruence) -> KnownBits {
        let (range, class) = range.meet(&self.range()).reduce(&class.meet(&self.class()));
        let Some((modulus, residue)) = class.parts() else { return KnownBits::BOTTOM };
        self.meet(&KnownBits::new(residue.clone(), -lowest_bit(modulus))).within(&range)
    }

    fn unary(op: UnaryOp, x: &KnownBits) -> KnownBits {
        match op {
            UnaryOp::Neg => arithmetic::forward(BinaryOp::Sub, &KnownBits::of(&Int::ZERO), x),
            UnaryOp::BitNot => arithmetic::not(x),
        }
    }

    fn binary(op: BinaryOp, x: &KnownBits, y: &KnownBits) -> KnownBits {
        arithmetic::forward(op, x, y)
    }

    fn backward(op: BinaryOp, x: &Self, y: &Self, result: &Self) -> (Self, Self) {
        let (left, right) = arithmetic::backward(op, x, y, result);
        smash(x.meet(&left), y.meet(&right))
    }

    fn filter(op: CompareOp, x: &KnownBits, y: &KnownBits) -> (KnownBits, KnownBits) {
        if op == CompareOp::Eq {
            return (x.meet(y), x.meet(y));
        }
        let (left, right) = Interval::filter(op, &x.range(), &y.range());
        smash(x.within(&left), y.within(&right))
    }

    fn describe(&self, name: &str) -> String {
        format!("{name} {} {self}", if self.as_constant().is_some() { "=" } else { "∈" })
    }
}

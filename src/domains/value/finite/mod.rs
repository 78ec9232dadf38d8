//! The lattices of signs and parities: one implementation over six families of sets.
//!
//! A family that is closed under intersection has a least member above any set, and that member is
//! its α (Cousot and Cousot, "Systematic design of program analysis frameworks", 1979). So each
//! operator is computed on sets of [`Atoms`], and rounded up into the family.

mod atoms;
mod notation;

use std::fmt::{self, Debug};
use std::marker::PhantomData;

use atoms::{
    ALL, Atoms, EVEN, NEGATIVE, NON_NEGATIVE, NON_POSITIVE, NON_ZERO, NONE, ODD, POSITIVE, ZERO,
};

use super::{Congruence, Interval, ValueDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
use crate::int::Int;
use crate::lattice::Lattice;

/// Some sets of atoms, closed under intersection.
pub trait Family: Copy + Debug + PartialEq + 'static {
    /// The least member that holds `atoms`.
    fn round_up(atoms: Atoms) -> Atoms;

    /// How people write a member other than ⊥.
    fn spell(atoms: Atoms) -> String;
}

macro_rules! families {
    ($($name:ident = [$($member:ident),*], $spell:ident;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name;

        impl Family for $name {
            fn round_up(atoms: Atoms) -> Atoms {
                let above = [NONE, $($member),*].into_iter().filter(|&member| atoms.within(member));
                above.fold(ALL, |least, member| least & member)
            }

            fn spell(atoms: Atoms) -> String {
                notation::$spell(atoms)
            }
        }
    )*};
}

families! {
    Signs = [NEGATIVE, ZERO, POSITIVE, NON_POSITIVE, NON_ZERO, NON_NEGATIVE], set_of_signs;
    FlatSigns = [NEGATIVE, ZERO, POSITIVE], word;
    WeakSigns = [NON_POSITIVE, ZERO, NON_NEGATIVE], word;
    SplitSigns = [NEGATIVE, NON_NEGATIVE], word;
    Parities = [EVEN, ODD], word;
}

/// Every set of atoms. No pair `(0, odd)` is among them, since no integer has it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SignsAndParities;

impl Family for SignsAndParities {
    fn round_up(atoms: Atoms) -> Atoms {
        atoms
    }

    fn spell(atoms: Atoms) -> String {
        notation::set_of_pairs(atoms)
    }
}

/// A member of the family `F`.
#[derive(Clone, Copy, PartialEq)]
pub struct Finite<F>(Atoms, PhantomData<F>);

impl<F: Family> Finite<F> {
    fn covering(atoms: Atoms) -> Self {
        Finite(F::round_up(atoms), PhantomData)
    }

    fn covering_each((x, y): (Atoms, Atoms)) -> (Self, Self) {
        (Self::covering(x), Self::covering(y))
    }
}

impl<F: Family> Lattice for Finite<F> {
    fn is_bottom(&self) -> bool {
        self.0 == NONE
    }

    fn leq(&self, other: &Self) -> bool {
        self.0.within(other.0)
    }

    fn join(&self, other: &Self) -> Self {
        Self::covering(self.0 | other.0)
    }

    fn meet(&self, other: &Self) -> Self {
        Self::covering(self.0 & other.0)
    }
}

impl<F: Family> ValueDomain for Finite<F> {
    fn top() -> Self {
        Self::covering(ALL)
    }

    fn bottom() -> Self {
        Self::covering(NONE)
    }

    fn of(value: &Int) -> Self {
        Self::covering(Atoms::of(value))
    }

    fn contains(&self, value: &Int) -> bool {
        let sign = [NEGATIVE, ZERO, POSITIVE][(value.signum() + 1) as usize];
        let parity = if value.modulo(&Int::from(2)).is_zero() { EVEN } else { ODD };
        self.0.meets(sign & parity)
    }

    fn condition(&self, subject: &Expr) -> Expr {
        notation::condition(self.0, subject)
    }

    fn range(&self) -> Interval {
        self.0.range()
    }

    fn class(&self) -> Congruence {
        match self.0 {
            NONE => Congruence::BOTTOM,
            ZERO => Congruence::new(0, 0),
            atoms if atoms.within(EVEN) => Congruence::new(2, 0),
            atoms if atoms.within(ODD) => Congruence::new(2, 1),
            _ => Congruence::TOP,
        }
    }

    fn restrict(&self, range: &Interval, class: &Congruence) -> Self {
        Self::covering(self.0 & Atoms::meeting(range, class))
    }

    fn unary(op: UnaryOp, x: &Self) -> Self {
        Self::covering(Atoms::unary(op, x.0))
    }

    fn binary(op: BinaryOp, x: &Self, y: &Self) -> Self {
        Self::covering(Atoms::binary(op, x.0, y.0))
    }

    fn backward(op: BinaryOp, x: &Self, y: &Self, result: &Self) -> (Self, Self) {
        Self::covering_each(Atoms::backward(op, x.0, y.0, result.0))
    }

    fn filter(op: CompareOp, x: &Self, y: &Self) -> (Self, Self) {
        Self::covering_each(Atoms::filter(op, x.0, y.0))
    }

    fn describe(&self, name: &str) -> String {
        notation::fact(self.0, name)
    }
}

impl<F: Family> fmt::Display for Finite<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_bottom() { f.write_str("⊥") } else { f.write_str(&F::spell(self.0)) }
    }
}

impl<F: Family> Debug for Finite<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

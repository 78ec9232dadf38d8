//! A residue class, and the lattice of classes.

use std::fmt;

use crate::expr::{BinaryOp, CompareOp, Expr, MAX_BITS};
use crate::int::Int;
use crate::lattice::Lattice;

/// A residue class.
///
/// ```
/// use soundcheck::{Congruence, Lattice};
///
/// assert_eq!(Congruence::new(5, 2).meet(&Congruence::new(7, 3)), Congruence::new(35, 17));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Congruence(pub(super) Option<(Int, Int)>);

impl Congruence {
    /// Every integer.
    pub const TOP: Congruence = Congruence(Some((Int::ONE, Int::ZERO)));
    /// No integer.
    pub const BOTTOM: Congruence = Congruence(None);

    /// The integers `modulus · k + residue`.
    pub fn new(modulus: impl Into<Int>, residue: impl Into<Int>) -> Congruence {
        let modulus = modulus.into().abs();
        let residue = residue.into().modulo(&modulus);
        Congruence(Some((modulus, residue)))
    }

    /// The modulus and the least residue that is not negative; of a constant, 0 and its value;
    /// of ⊥, nothing.
    pub fn parts(&self) -> Option<(&Int, &Int)> {
        self.0.as_ref().map(|(modulus, residue)| (modulus, residue))
    }

    /// The only member, if there is exactly one.
    pub fn as_constant(&self) -> Option<&Int> {
        self.parts().filter(|(modulus, _)| modulus.is_zero()).map(|(_, value)| value)
    }

    pub(crate) fn to_condition(&self, subject: &Expr) -> Expr {
        let Some((modulus, residue)) = self.0.clone() else { return Expr::FALSE };
        let subject = subject.clone();
        // `%` takes the sign of the dividend, so only a remainder of 0 holds of a whole class.
        let (offset, op) = match (modulus.to_i64(), residue.is_zero()) {
            (Some(0), _) => return subject.compare(CompareOp::Eq, residue.into()),
            (Some(1), _) => return Expr::TRUE,
            (_, true) => (subject, CompareOp::Eq),
            (Some(2), false) => (subject, CompareOp::Ne),
            (_, false) => (subject - residue.into(), CompareOp::Eq),
        };
        offset.binary(BinaryOp::Rem, modulus.into()).compare(op, Expr::FALSE)
    }

    /// As [`Congruence::new`], but ⊤ if the class is past the size limit.
    pub(super) fn within_limit(modulus: Int, residue: Int) -> Congruence {
        let size = if modulus.is_zero() { residue.bits() } else { modulus.bits() };
        if size > MAX_BITS { Congruence::TOP } else { Congruence::new(modulus, residue) }
    }

    /// The `x` for which `factor · x` is a member.
    pub(super) fn divided_exactly(&self, factor: &Int) -> Congruence {
        let Some((modulus, residue)) = self.parts() else { return Congruence::BOTTOM };
        let (common, inverse) = bezout(factor, modulus);
        if !divides(&common, residue) {
            Congruence::BOTTOM
        } else if common.is_zero() {
            Congruence::TOP
        } else {
            Congruence::new(modulus.div_floor(&common), residue.div_floor(&common) * inverse)
        }
    }
}

/// Whether `value` is a multiple of `divisor`; only 0 is a multiple of 0.
pub(super) fn divides(divisor: &Int, value: &Int) -> bool {
    *divisor == Int::ONE || value.modulo(divisor).is_zero()
}

/// The extended Euclidean algorithm: `g = ±gcd(a, b)`, and `u` such that `a·u ≡ g (mod b)`.
fn bezout(a: &Int, b: &Int) -> (Int, Int) {
    let (mut last, mut next) = ((a.clone(), Int::ONE), (b.clone(), Int::ZERO));
    while let Some(quotient) = last.0.checked_div(&next.0) {
        let rest = (&last.0 - &quotient * &next.0, &last.1 - &quotient * &next.1);
        last = std::mem::replace(&mut next, rest);
    }
    last
}

impl Lattice for Congruence {
    fn is_bottom(&self) -> bool {
        self.0.is_none()
    }

    fn leq(&self, other: &Congruence) -> bool {
        match (self.parts(), other.parts()) {
            (Some((m, r)), Some((n, s))) => divides(n, m) && divides(n, &(r - s)),
            (left, _) => left.is_none(),
        }
    }

    fn join(&self, other: &Congruence) -> Congruence {
        match (self.parts(), other.parts()) {
            (Some((m, r)), Some((n, s))) if !other.leq(self) => {
                Congruence::new(m.gcd(n).gcd(&(r - s)), r.clone())
            }
            (None, _) => other.clone(),
            _ => self.clone(),
        }
    }

    /// The Chinese remainder theorem: solves `m·k + r ∈ other` for `k`.
    fn meet(&self, other: &Congruence) -> Congruence {
        match (self.parts(), other.parts()) {
            _ if self.leq(other) => self.clone(),
            _ if other.leq(self) => other.clone(),
            (Some((m, r)), Some((n, s))) => {
                match Congruence::new(n.clone(), s - r).divided_exactly(m).0 {
                    Some((step, _)) if (m * &step).bits() > MAX_BITS => self.clone(),
                    Some((step, first)) => Congruence::new(m * step, m * first + r),
                    None => Congruence::BOTTOM,
                }
            }
            _ => Congruence::BOTTOM,
        }
    }

    /// Takes the first step down from ⊤ and the last ones, to a constant and to ⊥.
    fn narrow(&self, next: &Congruence) -> Congruence {
        let last = next.parts().is_none_or(|(modulus, _)| modulus.is_zero());
        if last || *self == Congruence::TOP { self.meet(next) } else { self.clone() }
    }
}

impl fmt::Display for Congruence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            None => f.write_str("⊥"),
            Some((modulus, value)) if modulus.is_zero() => write!(f, "{value}"),
            Some((modulus, _)) if *modulus == Int::ONE => f.write_str("⊤"),
            Some((modulus, residue)) => write!(f, "{residue} mod {modulus}"),
        }
    }
}

impl fmt::Debug for Congruence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

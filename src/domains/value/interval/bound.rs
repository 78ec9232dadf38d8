//! The integers with an infinity at each end.

use std::fmt;
use std::ops::{Add, Mul, Neg};

use crate::int::Int;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bound {
    NegInf,
    Finite(Int),
    PosInf,
}

use Bound::{Finite, NegInf, PosInf};

impl Bound {
    pub const ZERO: Bound = Bound::at(0);

    pub const fn at(value: i64) -> Bound {
        Finite(Int::small(value))
    }

    #[inline]
    pub fn finite(&self) -> Option<&Int> {
        if let Finite(value) = self { Some(value) } else { None }
    }

    #[inline]
    pub fn signum(&self) -> i64 {
        match self {
            NegInf => -1,
            Finite(value) => value.signum(),
            PosInf => 1,
        }
    }

    /// Applies an increasing function, which leaves the infinities where they are.
    #[inline]
    pub fn map(&self, increasing: impl FnOnce(&Int) -> Int) -> Bound {
        self.finite().map_or_else(|| self.clone(), |value| Finite(increasing(value)))
    }

    #[inline]
    pub fn plus(&self, offset: i64) -> Bound {
        self.map(|value| value + Int::small(offset))
    }

    /// The quotient by a positive bound, rounded by `round`; by +∞, the limit 0.
    pub fn over(&self, divisor: &Bound, round: fn(&Int, &Int) -> Int) -> Bound {
        divisor.finite().map_or(Bound::ZERO, |divisor| self.map(|value| round(value, divisor)))
    }
}

impl Neg for &Bound {
    type Output = Bound;
    #[inline]
    fn neg(self) -> Bound {
        match self {
            NegInf => PosInf,
            Finite(value) => Finite(-value),
            PosInf => NegInf,
        }
    }
}

/// Only bounds of the same side are added, so opposite infinities never meet.
impl Add for &Bound {
    type Output = Bound;
    #[inline]
    fn add(self, other: &Bound) -> Bound {
        match (self, other) {
            (Finite(a), Finite(b)) => Finite(a + b),
            (Finite(_), infinite) | (infinite, _) => infinite.clone(),
        }
    }
}

/// An infinity stands for large integers, so its product with 0 is 0.
impl Mul for &Bound {
    type Output = Bound;
    #[inline]
    fn mul(self, other: &Bound) -> Bound {
        match (self, other, self.signum() * other.signum()) {
            (Finite(a), Finite(b), _) => Finite(a * b),
            (_, _, 0) => Bound::ZERO,
            (_, _, 1) => PosInf,
            _ => NegInf,
        }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NegInf => f.write_str("-∞"),
            Finite(value) => value.fmt(f),
            PosInf => f.write_str("+∞"),
        }
    }
}

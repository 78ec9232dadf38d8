//! A range of integers, and the lattice of ranges.

use std::cmp::{max, min};
use std::fmt;

use super::bound::Bound::{self, Finite, NegInf, PosInf};
use crate::domains::value::Congruence;
use crate::expr::{CompareOp, Expr};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};

/// A range of integers, ends included.
///
/// ```
/// use soundcheck::Interval;
///
/// let product = &Interval::between(-2, 3) * &Interval::between(-4, 5);
/// assert_eq!(product.to_string(), "[-12, 15]");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Interval {
    // The empty range is always `[+∞, -∞]`, so that ⊑ and ⊔ need no case for it.
    pub(super) low: Bound,
    pub(super) high: Bound,
}

impl Interval {
    /// Every integer.
    pub const TOP: Interval = Interval { low: NegInf, high: PosInf };
    /// No integer.
    pub const BOTTOM: Interval = Interval { low: PosInf, high: NegInf };

    pub(crate) const NEGATIVE: Interval = Interval { low: NegInf, high: Bound::at(-1) };
    pub(crate) const NON_NEGATIVE: Interval = Interval { low: Bound::ZERO, high: PosInf };
    pub(crate) const POSITIVE: Interval = Interval { low: Bound::at(1), high: PosInf };

    /// The integers from `low` to `high`, where `None` leaves that side unbounded.
    pub fn new(low: Option<Int>, high: Option<Int>) -> Interval {
        Interval::spanning(low.map_or(NegInf, Finite), high.map_or(PosInf, Finite))
    }

    /// The integers from `low` to `high`.
    pub fn between(low: impl Into<Int>, high: impl Into<Int>) -> Interval {
        Interval::spanning(Finite(low.into()), Finite(high.into()))
    }

    #[inline]
    pub(super) fn spanning(low: Bound, high: Bound) -> Interval {
        let empty = low > high || matches!(low, PosInf) || matches!(high, NegInf);
        if empty { Interval::BOTTOM } else { Interval { low, high } }
    }

    /// The least member; `None` if there is none, as in ⊥.
    pub fn low(&self) -> Option<&Int> {
        self.low.finite()
    }

    /// The greatest member; `None` if there is none, as in ⊥.
    pub fn high(&self) -> Option<&Int> {
        self.high.finite()
    }

    /// The only member, if there is exactly one.
    pub fn as_constant(&self) -> Option<&Int> {
        self.low().filter(|_| self.low == self.high)
    }

    /// The members that are also in `class`, ascending, if there are at most `limit`.
    pub(crate) fn members(&self, class: &Congruence, limit: usize) -> Option<Vec<Int>> {
        let (range, class) = self.reduce(class);
        let Some((step, _)) = class.parts() else { return Some(Vec::new()) };
        let (low, high) = (range.low()?, range.high()?);
        let next = |value: &Int| (value < high).then(|| value + step);
        (low == high || high - low < step * Int::from(limit))
            .then(|| std::iter::successors(Some(low.clone()), next).collect())
    }

    /// The tightest range and class of the integers that are in both (Granger, 1989).
    pub(crate) fn reduce(&self, class: &Congruence) -> (Interval, Congruence) {
        let range = match class.parts() {
            None => Interval::BOTTOM,
            Some((modulus, value)) if modulus.is_zero() => {
                self.meet(&Interval::between(value.clone(), value.clone()))
            }
            Some((modulus, _)) if *modulus == Int::ONE => self.clone(),
            Some((modulus, residue)) => Interval::spanning(
                self.low.map(|low| low + (residue - low).modulo(modulus)),
                self.high.map(|high| high - (high - residue).modulo(modulus)),
            ),
        };
        let class = range
            .as_constant()
            .map_or_else(|| class.clone(), |value| Congruence::new(0, value.clone()));
        if range.is_bottom() { (range, Congruence::BOTTOM) } else { (range, class) }
    }

    pub(crate) fn to_condition(&self, subject: &Expr) -> Expr {
        let test = |op, bound: &Int| subject.clone().compare(op, bound.clone().into());
        match (self.low(), self.high()) {
            (Some(low), Some(high)) if low == high => test(CompareOp::Eq, low),
            (Some(low), Some(high)) => {
                Expr::all([test(CompareOp::Ge, low), test(CompareOp::Le, high)])
            }
            (Some(low), None) => test(CompareOp::Ge, low),
            (None, Some(high)) => test(CompareOp::Le, high),
            (None, None) => Expr::Const((!self.is_bottom()).into()),
        }
    }

    /// The members up to `bound`.
    pub(super) fn up_to(&self, bound: &Bound) -> Interval {
        Interval::spanning(self.low.clone(), min(&self.high, bound).clone())
    }

    /// The members from `bound` on.
    pub(super) fn starting_at(&self, bound: &Bound) -> Interval {
        Interval::spanning(max(&self.low, bound).clone(), self.high.clone())
    }

    /// The range without `value`, which can only be cut from an end.
    pub(super) fn without(&self, value: &Int) -> Interval {
        let step =
            |bound: &Bound, inward| bound.plus(inward * i64::from(bound.finite() == Some(value)));
        Interval::spanning(step(&self.low, 1), step(&self.high, -1))
    }
}

impl Lattice for Interval {
    #[inline]
    fn is_bottom(&self) -> bool {
        matches!(self.low, PosInf)
    }

    #[inline]
    fn leq(&self, other: &Interval) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    #[inline]
    fn join(&self, other: &Interval) -> Interval {
        let (low, high) = (min(&self.low, &other.low), max(&self.high, &other.high));
        Interval { low: low.clone(), high: high.clone() }
    }

    #[inline]
    fn meet(&self, other: &Interval) -> Interval {
        let (low, high) = (max(&self.low, &other.low), min(&self.high, &other.high));
        Interval::spanning(low.clone(), high.clone())
    }

    fn widen(&self, next: &Interval, thresholds: &Thresholds) -> Interval {
        if self.is_bottom() {
            return next.clone();
        }
        let mut wide = self.clone();
        if next.low < self.low {
            wide.low = next.low().and_then(|n| thresholds.below(n)).cloned().map_or(NegInf, Finite);
        }
        if next.high > self.high {
            wide.high =
                next.high().and_then(|n| thresholds.above(n)).cloned().map_or(PosInf, Finite);
        }
        wide
    }

    /// Only an infinite bound is improved, so each can change once.
    fn narrow(&self, next: &Interval) -> Interval {
        if next.is_bottom() {
            return Interval::BOTTOM;
        }
        let low = if self.low == NegInf { &next.low } else { &self.low };
        let high = if self.high == PosInf { &next.high } else { &self.high };
        Interval::spanning(low.clone(), high.clone())
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.low, &self.high) {
            (PosInf, _) => f.write_str("⊥"),
            (NegInf, PosInf) => f.write_str("⊤"),
            (low, high) => write!(f, "[{low}, {high}]"),
        }
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

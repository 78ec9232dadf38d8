//! Intervals (Cousot and Cousot, 1976): a least and a greatest value, either of which may be
//! infinite. Chains are infinite both ways, so iteration needs ∇ and Δ.

mod arithmetic;
mod backward;
mod bitwise;
mod bound;

use std::cmp::{max, min};
use std::fmt;

use bound::Bound::{self, Finite, NegInf, PosInf};

use super::domain::smash;
use super::{Congruence, ValueDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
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
    low: Bound,
    high: Bound,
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
    fn spanning(low: Bound, high: Bound) -> Interval {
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
            Some((modulus, value)) if modulus.is_zero() => self.meet(&Interval::of(value)),
            Some((modulus, _)) if *modulus == Int::ONE => self.clone(),
            Some((modulus, residue)) => Interval::spanning(
                self.low.map(|low| low + (residue - low).modulo(modulus)),
                self.high.map(|high| high - (high - residue).modulo(modulus)),
            ),
        };
        let class = range.as_constant().map_or_else(|| class.clone(), Congruence::of);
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
    fn up_to(&self, bound: &Bound) -> Interval {
        Interval::spanning(self.low.clone(), min(&self.high, bound).clone())
    }

    /// The members from `bound` on.
    fn starting_at(&self, bound: &Bound) -> Interval {
        Interval::spanning(max(&self.low, bound).clone(), self.high.clone())
    }

    /// The range without `value`, which can only be cut from an end.
    fn without(&self, value: &Int) -> Interval {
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

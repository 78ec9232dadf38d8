//! Interval arithmetic. An operator that is monotone in each operand takes its extremes at the
//! corners; the others are split by sign into pieces that are.

use std::cmp::{max, min};
use std::ops::{Add, Mul, Neg, Sub};

use super::Bound::{self, Finite, NegInf, PosInf};
use super::Interval;
use crate::domains::value::domain::join_all;
use crate::domains::value::{Congruence, ValueDomain};
use crate::expr::{BinaryOp, MAX_BITS};
use crate::int::Int;
use crate::lattice::Lattice;

/// A remainder is computed for each divisor in turn if there are at most this many.
const FEW_DIVISORS: usize = 16;

impl Neg for &Interval {
    type Output = Interval;
    #[inline]
    fn neg(self) -> Interval {
        Interval { low: -&self.high, high: -&self.low }
    }
}

impl Add for &Interval {
    type Output = Interval;
    #[inline]
    fn add(self, other: &Interval) -> Interval {
        if self.is_bottom() || other.is_bottom() {
            return Interval::BOTTOM;
        }
        Interval::within_limit(&self.low + &other.low, &self.high + &other.high)
    }
}

impl Sub for &Interval {
    type Output = Interval;
    #[inline]
    fn sub(self, other: &Interval) -> Interval {
        self + &-other
    }
}

impl Mul for &Interval {
    type Output = Interval;
    fn mul(self, other: &Interval) -> Interval {
        if self.is_bottom() || other.is_bottom() {
            return Interval::BOTTOM;
        }
        let [a, b] = [&self.low * &other.low, &self.low * &other.high];
        let [c, d] = [&self.high * &other.low, &self.high * &other.high];
        let (low, high) = (min(min(&a, &b), min(&c, &d)), max(max(&a, &b), max(&c, &d)));
        Interval::within_limit(low.clone(), high.clone())
    }
}

impl Interval {
    /// A range that covers `low..=high`. Of a bound past the size limit, only the sign is kept.
    #[inline]
    fn within_limit(mut low: Bound, mut high: Bound) -> Interval {
        let too_large = |bound: &Bound| bound.finite().is_some_and(|n| n.bits() > MAX_BITS);
        if too_large(&low) {
            low = if low.signum() > 0 { Bound::at(1) } else { NegInf };
        }
        if too_large(&high) {
            high = if high.signum() < 0 { Bound::at(-1) } else { PosInf };
        }
        Interval { low, high }
    }

    /// The absolute values of the members other than 0.
    pub(super) fn magnitudes(&self) -> Interval {
        self.meet(&Interval::POSITIVE).join(&(-self).meet(&Interval::POSITIVE))
    }

    /// Extends `operator`, given for members in `half`, to an odd function: `f(-x) = -f(x)`.
    pub(super) fn by_sign(&self, half: &Self, operator: impl Fn(&Self) -> Self) -> Interval {
        let on = |part: Interval| if part.is_bottom() { part } else { operator(&part) };
        on(self.meet(half)).join(&-&on((-self).meet(&Interval::POSITIVE)))
    }

    pub(super) fn quotient(&self, divisor: &Interval) -> Interval {
        let truncate = |x: &Int, y: &Int| x.checked_div(y).unwrap_or_default();
        divisor.by_sign(&Interval::POSITIVE, |y| {
            let low = self.low.over(if self.low.signum() < 0 { &y.low } else { &y.high }, truncate);
            let high =
                self.high.over(if self.high.signum() > 0 { &y.low } else { &y.high }, truncate);
            Interval { low, high }
        })
    }

    pub(super) fn remainder(&self, divisor: &Interval) -> Interval {
        match divisor.magnitudes() {
            y if y.is_bottom() => y,
            y => self.by_sign(&Interval::NON_NEGATIVE, |x| x.natural_remainder(&y)),
        }
    }

    /// `self % y`, for `self ≥ 0` and `y > 0`. The best result for many divisors would take
    /// factoring: `n % [2, n - 1]` holds 0 unless `n` is prime.
    fn natural_remainder(&self, y: &Interval) -> Interval {
        // Every divisor above the dividend leaves it as it is, so one of them speaks for all.
        let y = y.up_to(&max(self.high.plus(1), y.low.clone()));
        let quotient = self.quotient(&y);
        if quotient.as_constant().is_some() {
            return self - &(&quotient * &y);
        }
        let coarse = Interval::NON_NEGATIVE.up_to(min(&self.high, &y.high.plus(-1)));
        match y.members(&Congruence::TOP, FEW_DIVISORS) {
            Some(divisors) if divisors.len() > 1 => {
                join_all(divisors.iter().map(|y| self.natural_remainder(&Interval::of(y))))
            }
            _ => coarse,
        }
    }

    /// The range of `2^n` over the members `n ≥ 0`.
    pub(super) fn powers_of_two(&self) -> Interval {
        let counts = self.meet(&Interval::NON_NEGATIVE);
        if counts.is_bottom() {
            return counts;
        }
        let power = |count: Option<&Int>| BinaryOp::Shl.apply(&Int::ONE, count?).ok();
        Interval::new(power(counts.low()).or(Some(Int::ONE)), power(counts.high()))
    }

    pub(super) fn shifted_right(&self, count: &Interval) -> Interval {
        let count = count.meet(&Interval::NON_NEGATIVE);
        let Some(least) = count.low() else { return Interval::BOTTOM };
        let shift =
            |x: &Int, count: &Int| BinaryOp::Shr.apply(x, count).unwrap_or_else(|_| x.clone());
        // A longer shift moves a value toward 0, or toward -1 if it is negative.
        let end = |bound: &Bound, outward: bool| match (bound, count.high()) {
            (Finite(x), _) if outward => Finite(shift(x, least)),
            (Finite(x), Some(most)) if x.bits() <= MAX_BITS => Finite(shift(x, most)),
            (Finite(x), _) => Bound::at(-i64::from(x.is_negative())),
            (infinite, _) => infinite.clone(),
        };
        Interval {
            low: end(&self.low, self.low.signum() < 0),
            high: end(&self.high, self.high.signum() >= 0),
        }
    }
}

//! Unbounded integers with a machine-word fast path.
//!
//! A value that fits an `i64` is always stored as one, so equality and hashing are structural.
//! Overflow moves to a big integer; nothing wraps, saturates or rounds.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Not, Sub};
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

/// An integer of any size.
///
/// ```
/// use soundcheck::Int;
///
/// let big = Int::from(i64::MAX) + Int::ONE;
/// assert_eq!(big.to_string(), "9223372036854775808");
/// assert_eq!(Int::from(-13).checked_rem(&Int::from(4)), Some(Int::from(-1)));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Arc<BigInt>),
}

impl Int {
    /// The integer 0.
    pub const ZERO: Int = Int::small(0);
    /// The integer 1.
    pub const ONE: Int = Int::small(1);

    pub(crate) const fn small(value: i64) -> Int {
        Int(Repr::Small(value))
    }

    pub(crate) fn power_of_two(exponent: u32) -> Int {
        Int::ONE.shl(exponent)
    }

    /// The value as a machine word, if it fits one.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(value) => Some(value),
            Repr::Big(_) => None,
        }
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.to_i64() == Some(0)
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.signum() < 0
    }

    /// Whether this is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        self.signum() > 0
    }

    #[inline]
    pub(crate) fn signum(&self) -> i64 {
        match &self.0 {
            Repr::Small(value) => value.signum(),
            Repr::Big(value) if value.is_negative() => -1,
            Repr::Big(_) => 1,
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The number of bits in the absolute value.
    #[inline]
    pub(crate) fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(value) => u64::from(64 - value.unsigned_abs().leading_zeros()),
            Repr::Big(value) => value.bits(),
        }
    }

    /// Whether the bit at `place` is set, in two's complement.
    pub(crate) fn bit(&self, place: u32) -> bool {
        match &self.0 {
            Repr::Small(value) => (value >> place.min(63)) & 1 == 1,
            Repr::Big(value) => value.bit(place.into()),
        }
    }

    /// The quotient rounded toward zero, as in C; `None` for a divisor of 0.
    #[inline]
    pub fn checked_div(&self, divisor: &Int) -> Option<Int> {
        (!divisor.is_zero()).then(|| self.combine(divisor, i64::checked_div, |a, b| a / b))
    }

    /// The remainder with the sign of the dividend, as in C; `None` for a divisor of 0.
    #[inline]
    pub fn checked_rem(&self, divisor: &Int) -> Option<Int> {
        (!divisor.is_zero()).then(|| self.combine(divisor, i64::checked_rem, |a, b| a % b))
    }

    /// The quotient rounded down. The divisor must not be 0.
    pub(crate) fn div_floor(&self, divisor: &Int) -> Int {
        let small = |a: i64, b: i64| a.checked_div(b).map(|_| Integer::div_floor(&a, &b));
        self.combine(divisor, small, Integer::div_floor)
    }

    /// The quotient rounded up. The divisor must not be 0.
    pub(crate) fn div_ceil(&self, divisor: &Int) -> Int {
        -(-self).div_floor(divisor)
    }

    /// The least non-negative member of this value's class; modulo 0, the value itself.
    pub(crate) fn modulo(&self, modulus: &Int) -> Int {
        if modulus.is_zero() {
            return self.clone();
        }
        self.combine(modulus, i64::checked_rem_euclid, |a, b| a.mod_floor(&b.abs()))
    }

    /// The greatest common divisor, never negative; `gcd(0, 0)` is 0.
    pub(crate) fn gcd(&self, other: &Int) -> Int {
        let small = |a: i64, b: i64| i64::try_from(a.unsigned_abs().gcd(&b.unsigned_abs())).ok();
        self.combine(other, small, Integer::gcd)
    }

    /// `self · 2^count`.
    pub(crate) fn shl(&self, count: u32) -> Int {
        match self.0 {
            Repr::Small(value) if count < 64 => Int::from(i128::from(value) << count),
            _ => self.with_big(|value| value << count).into_int(),
        }
    }

    /// `self / 2^count`, rounded down.
    pub(crate) fn shr(&self, count: u32) -> Int {
        match &self.0 {
            Repr::Small(value) => Int::small(value >> count.min(63)),
            Repr::Big(value) => (&**value >> count).into_int(),
        }
    }

    pub(crate) fn to_f64(&self) -> f64 {
        self.with_big(|value| value.to_f64().unwrap_or(f64::NAN))
    }

    pub(crate) fn parse_radix(digits: &str, radix: u32) -> Option<Int> {
        if let Ok(small) = i64::from_str_radix(digits, radix) {
            return Some(Int::small(small));
        }
        // The big-integer parser skips underscores, which the small one refuses.
        let plain = !digits.contains('_');
        plain.then(|| BigInt::parse_bytes(digits.as_bytes(), radix))?.map(IntoInt::into_int)
    }

    fn with_big<T>(&self, work: impl FnOnce(&BigInt) -> T) -> T {
        match &self.0 {
            Repr::Small(value) => work(&BigInt::from(*value)),
            Repr::Big(value) => work(value),
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Int,
        small: impl FnOnce(i64, i64) -> Option<i64>,
        big: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Int {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return Int::small(result);
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Int, big: fn(&BigInt, &BigInt) -> BigInt) -> Int {
        self.with_big(|a| other.with_big(|b| big(a, b))).into_int()
    }
}

/// A private conversion, so that the big-integer crate stays out of the public API.
trait IntoInt {
    fn into_int(self) -> Int;
}

impl IntoInt for BigInt {
    fn into_int(self) -> Int {
        self.to_i64().map_or_else(|| Int(Repr::Big(Arc::new(self))), Int::small)
    }
}

macro_rules! from_primitive {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Int {
            #[inline]
            fn from(value: $primitive) -> Int {
                value.to_i64().map_or_else(|| BigInt::from(value).into_int(), Int::small)
            }
        }
    )*};
}
from_primitive!(i32, i64, i128, u32, u64, usize);

impl From<bool> for Int {
    #[inline]
    fn from(value: bool) -> Int {
        Int::small(i64::from(value))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $small:expr) => {
        impl $trait<&Int> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                self.combine(other, $small, |a, b| a.$method(b))
            }
        }
        operator!(@by_value $trait, $method, Int, Int);
        operator!(@by_value $trait, $method, Int, &Int);
        operator!(@by_value $trait, $method, &Int, Int);
    };
    (@by_value $trait:ident, $method:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Int;
            #[inline]
            fn $method(self, other: $right) -> Int {
                <&Int as $trait<&Int>>::$method(&self, &other)
            }
        }
    };
}
operator!(Add, add, i64::checked_add);
operator!(Sub, sub, i64::checked_sub);
operator!(Mul, mul, i64::checked_mul);
operator!(BitAnd, bitand, |a, b| Some(a & b));
operator!(BitOr, bitor, |a, b| Some(a | b));
operator!(BitXor, bitxor, |a, b| Some(a ^ b));

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl Not for &Int {
    type Output = Int;
    fn not(self) -> Int {
        Int::small(-1) - self
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
            (Repr::Big(_), Repr::Small(_)) => self.signum().cmp(&0),
            (Repr::Small(_), Repr::Big(_)) => 0.cmp(&other.signum()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(value) => value.fmt(f),
            Repr::Big(value) => value.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The text was not a decimal integer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not an integer")]
pub struct ParseIntError(String);

impl FromStr for Int {
    type Err = ParseIntError;
    fn from_str(text: &str) -> Result<Int, ParseIntError> {
        Int::parse_radix(text, 10).ok_or_else(|| ParseIntError(text.to_owned()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edges() -> Vec<i128> {
        let centres = [0, 7, -7, 1 << 31, i128::from(i64::MAX), i128::from(i64::MIN)];
        centres.iter().flat_map(|centre| (-2..=2).map(move |offset| centre + offset)).collect()
    }

    #[test]
    fn arithmetic_agrees_with_wider_words_across_the_boundary() {
        for a in edges() {
            let x = Int::from(a);
            assert_eq!((-&x, !&x, x.abs()), ((-a).into(), (!a).into(), a.abs().into()));
            assert_eq!(
                (x.shl(3), x.shr(3), x.shr(90)),
                ((a << 3).into(), (a >> 3).into(), (a >> 90).into())
            );
            assert_eq!(x.to_string().parse(), Ok(x.clone()));
            for b in edges() {
                let y = Int::from(b);
                assert_eq!(x.cmp(&y), a.cmp(&b));
                assert_eq!([&x + &y, &x - &y, &x * &y], [a + b, a - b, a * b].map(Int::from));
                assert_eq!([&x & &y, &x | &y, &x ^ &y], [a & b, a | b, a ^ b].map(Int::from));
                assert_eq!(x.checked_div(&y), a.checked_div(b).map(Int::from));
                assert_eq!(x.checked_rem(&y), a.checked_rem(b).map(Int::from));
                assert_eq!(x.gcd(&y), a.gcd(&b).into());
                if b != 0 {
                    assert_eq!(x.div_floor(&y), Integer::div_floor(&a, &b).into());
                    assert_eq!(x.div_ceil(&y), Integer::div_ceil(&a, &b).into());
                    assert_eq!(x.modulo(&y), a.rem_euclid(b).into());
                }
            }
        }
    }
}

//! The exact value of a linear form at a vertex.

use std::fmt;
use std::ops::Add;

use super::row;
use crate::int::Int;

/// A rational number, not always in lowest terms.
#[derive(Clone, Debug)]
pub struct Fraction {
    pub numerator: Int,
    /// Positive.
    pub denominator: Int,
}

impl Fraction {
    pub fn floor(&self) -> Int {
        self.numerator.div_floor(&self.denominator)
    }

    pub fn ceil(&self) -> Int {
        self.numerator.div_ceil(&self.denominator)
    }

    /// Whether it is less than another fraction, whose denominator is positive.
    #[inline]
    pub(super) fn is_below(&self, numerator: &Int, denominator: &Int) -> bool {
        let wide = |value: &Int| value.to_i64().map(i128::from);
        let on_words = || {
            Some(
                wide(&self.numerator)? * wide(denominator)?
                    < wide(numerator)? * wide(&self.denominator)?,
            )
        };
        on_words().unwrap_or_else(|| {
            let opposite = [denominator.clone(), -&self.denominator];
            row::side(&[self.numerator.clone(), numerator.clone()], &opposite).is_lt()
        })
    }
}

impl From<Int> for Fraction {
    fn from(numerator: Int) -> Fraction {
        Fraction { numerator, denominator: Int::ONE }
    }
}

/// In lowest terms: `3`, `-1/2`.
impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let common = self.numerator.gcd(&self.denominator);
        let [above, below] = [&self.numerator, &self.denominator].map(|n| n.div_floor(&common));
        if below == Int::ONE { write!(f, "{above}") } else { write!(f, "{above}/{below}") }
    }
}

impl Add for Fraction {
    type Output = Fraction;
    fn add(self, other: Fraction) -> Fraction {
        Fraction {
            numerator: self.numerator * &other.denominator + other.numerator * &self.denominator,
            denominator: self.denominator * other.denominator,
        }
    }
}

//! The exact value of a linear form at a vertex.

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

    pub fn exceeds(&self, other: &Fraction) -> bool {
        if self.denominator == other.denominator {
            return self.numerator > other.numerator;
        }
        let opposite = [other.denominator.clone(), -&self.denominator];
        row::side(&[self.numerator.clone(), other.numerator.clone()], &opposite).is_gt()
    }
}

impl From<Int> for Fraction {
    fn from(numerator: Int) -> Fraction {
        Fraction { numerator, denominator: Int::ONE }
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

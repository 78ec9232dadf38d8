//! The values that a guard computes with.
//!
//! A coarse domain loses a guard's constants: to `sign-split`, `x < 0` reads "x is below something
//! that is not negative", and to `parity`, `x % 2 != 0` reads "differs from some even number". So
//! for the length of one guard, each value travels with a range and a residue class.

use std::fmt;

use crate::domains::value::domain::smash;
use crate::domains::value::{Congruence, Interval, ValueDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
use crate::int::Int;
use crate::lattice::Lattice;

/// A domain that is at least as precise as `V`.
pub trait GuardValue<V>: ValueDomain {
    fn from_value(value: V) -> Self;
    fn into_value(self) -> V;
}

impl<V: ValueDomain> GuardValue<V> for V {
    fn from_value(value: V) -> V {
        value
    }

    fn into_value(self) -> V {
        self
    }
}

/// The reduced product of `V`, intervals and congruences.
#[derive(Clone, Debug, PartialEq)]
pub struct Reduced<V> {
    value: V,
    range: Interval,
    class: Congruence,
}

impl<V: ValueDomain> GuardValue<V> for Reduced<V> {
    fn from_value(value: V) -> Self {
        Reduced { range: value.range(), class: value.class(), value }
    }

    fn into_value(self) -> V {
        self.value
    }
}

impl<V: ValueDomain> Reduced<V> {
    /// The three values, each reduced by the others.
    fn new(value: V, range: Interval, class: Congruence) -> Self {
        let value = value.restrict(&range, &class);
        let (range, class) = range.meet(&value.range()).reduce(&class.meet(&value.class()));
        if value.is_bottom() || range.is_bottom() {
            Self::bottom()
        } else {
            Reduced { value, range, class }
        }
    }

    fn new_pair(
        values: (V, V),
        ranges: (Interval, Interval),
        classes: (Congruence, Congruence),
    ) -> (Self, Self) {
        smash(Self::new(values.0, ranges.0, classes.0), Self::new(values.1, ranges.1, classes.1))
    }
}

impl<V: ValueDomain> Lattice for Reduced<V> {
    fn is_bottom(&self) -> bool {
        self.range.is_bottom()
    }

    fn leq(&self, other: &Self) -> bool {
        self.value.leq(&other.value) && self.range.leq(&other.range) && self.class.leq(&other.class)
    }

    fn join(&self, other: &Self) -> Self {
        let (range, class) = (self.range.join(&other.range), self.class.join(&other.class));
        Reduced { value: self.value.join(&other.value), range, class }
    }

    fn meet(&self, other: &Self) -> Self {
        if self.leq(other) {
            return self.clone();
        }
        let (range, class) = (self.range.meet(&other.range), self.class.meet(&other.class));
        Self::new(self.value.meet(&other.value), range, class)
    }
}

impl<V: ValueDomain> ValueDomain for Reduced<V> {
    fn top() -> Self {
        Self::from_value(V::top())
    }

    fn bottom() -> Self {
        Reduced { value: V::bottom(), range: Interval::BOTTOM, class: Congruence::BOTTOM }
    }

    fn of(value: &Int) -> Self {
        Reduced { value: V::of(value), range: Interval::of(value), class: Congruence::of(value) }
    }

    fn contains(&self, value: &Int) -> bool {
        self.range.contains(value) && self.class.contains(value) && self.value.contains(value)
    }

    fn condition(&self, subject: &Expr) -> Expr {
        let Reduced { value, range, class } = self;
        Expr::all([value.condition(subject), range.condition(subject), class.condition(subject)])
    }

    fn range(&self) -> Interval {
        self.range.clone()
    }

    fn unary(op: UnaryOp, x: &Self) -> Self {
        let (range, class) = (Interval::unary(op, &x.range), Congruence::unary(op, &x.class));
        Self::new(V::unary(op, &x.value), range, class)
    }

    fn binary(op: BinaryOp, x: &Self, y: &Self) -> Self {
        Self::new(
            V::binary(op, &x.value, &y.value),
            Interval::binary(op, &x.range, &y.range),
            Congruence::binary(op, &x.class, &y.class),
        )
    }

    fn backward(op: BinaryOp, x: &Self, y: &Self, result: &Self) -> (Self, Self) {
        Self::new_pair(
            V::backward(op, &x.value, &y.value, &result.value),
            Interval::backward(op, &x.range, &y.range, &result.range),
            Congruence::backward(op, &x.class, &y.class, &result.class),
        )
    }

    fn filter(op: CompareOp, x: &Self, y: &Self) -> (Self, Self) {
        if op == CompareOp::Ne {
            // Taken apart, each side may be a constant: -1 and 1 join to the class of odd numbers.
            let [below, above] = [CompareOp::Lt, CompareOp::Gt].map(|op| Self::filter(op, x, y));
            return (below.0.join(&above.0), below.1.join(&above.1));
        }
        Self::new_pair(
            V::filter(op, &x.value, &y.value),
            Interval::filter(op, &x.range, &y.range),
            Congruence::filter(op, &x.class, &y.class),
        )
    }
}

impl<V: fmt::Display> fmt::Display for Reduced<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {}, {})", self.value, self.range, self.class)
    }
}

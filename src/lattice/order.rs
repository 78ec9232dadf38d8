//! The trait of lattices.

use std::fmt::Debug;

use crate::int::Int;

/// An order with joins and meets, and the two operators that make iteration end.
///
/// Equality of meaning is `leq` both ways; a type need not have a canonical form.
pub trait Lattice: Clone + Debug {
    /// Whether this is ⊥, which stands for nothing.
    fn is_bottom(&self) -> bool;

    /// `self ⊑ other`
    fn leq(&self, other: &Self) -> bool;

    /// `self ⊔ other`: covers both.
    fn join(&self, other: &Self) -> Self;

    /// `self ⊓ other`: covers what both cover.
    fn meet(&self, other: &Self) -> Self;

    /// `self ∇ next`: covers both, comparable or not, and makes every sequence stabilise.
    ///
    /// A bound that grows stops at the next of `thresholds`. The default, a join, is right for a
    /// lattice with no infinite ascending chain.
    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        let _ = thresholds;
        self.join(next)
    }

    /// `self Δ next`, for `next ⊑ self`: lies between them, and makes every sequence stabilise.
    ///
    /// The default, a meet, is right for a lattice with no infinite descending chain.
    fn narrow(&self, next: &Self) -> Self {
        self.meet(next)
    }

    /// Whether each is below the other.
    fn equivalent(&self, other: &Self) -> bool {
        self.leq(other) && other.leq(self)
    }
}

/// The integers at which a widening may stop a growing bound. With none, widening is standard.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Thresholds(Vec<Int>);

impl Thresholds {
    /// No thresholds.
    pub const NONE: Thresholds = Thresholds(Vec::new());

    /// The least threshold that is at least `value`.
    pub fn above(&self, value: &Int) -> Option<&Int> {
        self.0.get(self.0.partition_point(|threshold| threshold < value))
    }

    /// The greatest threshold that is at most `value`.
    pub fn below(&self, value: &Int) -> Option<&Int> {
        self.0[..self.0.partition_point(|threshold| threshold <= value)].last()
    }

    /// All of them, ascending.
    pub fn values(&self) -> &[Int] {
        &self.0
    }
}

impl FromIterator<Int> for Thresholds {
    fn from_iter<I: IntoIterator<Item = Int>>(values: I) -> Thresholds {
        let mut values: Vec<Int> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        Thresholds(values)
    }
}

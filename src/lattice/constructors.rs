//! Lattices that are built from sets and from other lattices.
//!
//! Source: Nielson, Nielson and Hankin, *Principles of Program Analysis*, appendix A.2.

use std::fmt::{self, Debug};

use super::order::{Lattice, Thresholds};
use crate::persistent::Map;

/// The values of `T`, none below another, between ⊥ and ⊤. Constant propagation uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flat<T> {
    /// No value.
    Bottom,
    /// This value.
    Just(T),
    /// Any value.
    Top,
}

impl<T: Clone + Debug + PartialEq> Lattice for Flat<T> {
    fn is_bottom(&self) -> bool {
        *self == Flat::Bottom
    }

    fn leq(&self, other: &Self) -> bool {
        self.is_bottom() || *other == Flat::Top || self == other
    }

    fn join(&self, other: &Self) -> Self {
        match () {
            () if self.leq(other) => other.clone(),
            () if other.leq(self) => self.clone(),
            () => Flat::Top,
        }
    }

    fn meet(&self, other: &Self) -> Self {
        match () {
            () if self.leq(other) => self.clone(),
            () if other.leq(self) => other.clone(),
            () => Flat::Bottom,
        }
    }
}

/// `L` with a new least value below it, which usually stands for "unreachable".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifted<L> {
    /// The new least value.
    Bottom,
    /// A value of `L`.
    Above(L),
}

impl<L: Lattice> Lifted<L> {
    fn upper_bound(&self, other: &Self, bound: impl Fn(&L, &L) -> L) -> Self {
        match (self, other) {
            (Lifted::Above(a), Lifted::Above(b)) => Lifted::Above(bound(a, b)),
            (Lifted::Bottom, only) | (only, Lifted::Bottom) => only.clone(),
        }
    }

    fn lower_bound(&self, other: &Self, bound: impl Fn(&L, &L) -> L) -> Self {
        match (self, other) {
            (Lifted::Above(a), Lifted::Above(b)) => Lifted::Above(bound(a, b)),
            _ => Lifted::Bottom,
        }
    }
}

impl<L: Lattice> Lattice for Lifted<L> {
    fn is_bottom(&self) -> bool {
        matches!(self, Lifted::Bottom)
    }

    fn leq(&self, other: &Self) -> bool {
        match (self, other) {
            (Lifted::Above(a), Lifted::Above(b)) => a.leq(b),
            _ => self.is_bottom(),
        }
    }

    fn join(&self, other: &Self) -> Self {
        self.upper_bound(other, L::join)
    }

    fn meet(&self, other: &Self) -> Self {
        self.lower_bound(other, L::meet)
    }

    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        self.upper_bound(next, |old, next| old.widen(next, thresholds))
    }

    fn narrow(&self, next: &Self) -> Self {
        self.lower_bound(next, L::narrow)
    }
}

/// The finite sets of `T`, ordered by inclusion. Copies share their members.
///
/// Its widening is a join, so an iteration ends only if it meets finitely many members.
#[derive(Clone)]
pub struct Powerset<T>(Map<T, ()>);

impl<T: Ord + Clone> Powerset<T> {
    /// The empty set, which is ⊥.
    pub fn new() -> Self {
        Powerset(Map::new())
    }

    /// Whether `member` is in the set.
    pub fn contains(&self, member: &T) -> bool {
        self.0.get(member).is_some()
    }

    /// Adds a member.
    pub fn insert(&mut self, member: T) {
        if !self.contains(&member) {
            self.0.insert(member, ());
        }
    }

    /// Takes a member out.
    pub fn remove(&mut self, member: &T) {
        self.0.remove(member);
    }

    /// Keeps the members that pass the test.
    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        self.0.retain(|member, ()| keep(member));
    }

    /// The members, ascending.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|(member, ())| member)
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T: Ord + Clone + Debug> Lattice for Powerset<T> {
    fn is_bottom(&self) -> bool {
        self.is_empty()
    }

    fn leq(&self, other: &Self) -> bool {
        pointwise_leq(&self.0, &other.0, |(), ()| true)
    }

    fn join(&self, other: &Self) -> Self {
        Powerset(pointwise_upper(&self.0, &other.0, |(), ()| ()))
    }

    fn meet(&self, other: &Self) -> Self {
        Powerset(self.0.merge(&other.0, |_, _, _| None))
    }
}

impl<T: Ord + Clone> Default for Powerset<T> {
    fn default() -> Self {
        Powerset::new()
    }
}

impl<T: Ord + Clone> PartialEq for Powerset<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T: Ord + Clone> FromIterator<T> for Powerset<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        Powerset(members.into_iter().map(|member| (member, ())).collect())
    }
}

impl<T: Ord + Clone + Debug> Debug for Powerset<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

/// The functions from `K` to `L`, ordered at each key. A key that is not set is at ⊥.
#[derive(Clone)]
pub struct MapLattice<K, L>(Map<K, L>);

impl<K: Ord + Clone, L: Lattice + PartialEq> MapLattice<K, L> {
    /// The function that is ⊥ everywhere.
    pub fn new() -> Self {
        MapLattice(Map::new())
    }

    /// The value at `key`; `None` for ⊥.
    pub fn get(&self, key: &K) -> Option<&L> {
        self.0.get(key)
    }

    /// Changes the value at `key`.
    pub fn set(&mut self, key: K, value: L) {
        if value.is_bottom() { drop(self.0.remove(&key)) } else { self.0.insert(key, value) }
    }

    /// The keys that are not at ⊥, ascending, with their values.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &L)> {
        self.0.iter()
    }

    fn lower_bound(&self, other: &Self, bound: impl Fn(&L, &L) -> L) -> Self {
        let both = |_: &K, a: Option<&L>, b: Option<&L>| Some(bound(a?, b?));
        MapLattice(self.0.merge(&other.0, |key, a, b| both(key, a, b).filter(|it| !it.is_bottom())))
    }
}

impl<K: Ord + Clone + Debug, L: Lattice + PartialEq> Lattice for MapLattice<K, L> {
    fn is_bottom(&self) -> bool {
        self.0.is_empty()
    }

    fn leq(&self, other: &Self) -> bool {
        pointwise_leq(&self.0, &other.0, L::leq)
    }

    fn join(&self, other: &Self) -> Self {
        MapLattice(pointwise_upper(&self.0, &other.0, L::join))
    }

    fn meet(&self, other: &Self) -> Self {
        self.lower_bound(other, L::meet)
    }

    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        MapLattice(pointwise_upper(&self.0, &next.0, |old, next| old.widen(next, thresholds)))
    }

    fn narrow(&self, next: &Self) -> Self {
        self.lower_bound(next, L::narrow)
    }
}

impl<K: Ord + Clone, L: Lattice + PartialEq> Default for MapLattice<K, L> {
    fn default() -> Self {
        MapLattice::new()
    }
}

impl<K: Ord + Clone, L: Clone + PartialEq> PartialEq for MapLattice<K, L> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<K: Ord + Clone, L: Lattice + PartialEq> FromIterator<(K, L)> for MapLattice<K, L> {
    fn from_iter<I: IntoIterator<Item = (K, L)>>(entries: I) -> Self {
        MapLattice(entries.into_iter().filter(|(_, value)| !value.is_bottom()).collect())
    }
}

impl<K: Ord + Clone + Debug, L: Clone + Debug> Debug for MapLattice<K, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Pairs, ordered on each side by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Product<A, B>(pub A, pub B);

impl<A: Lattice, B: Lattice> Lattice for Product<A, B> {
    fn is_bottom(&self) -> bool {
        self.0.is_bottom() && self.1.is_bottom()
    }

    fn leq(&self, other: &Self) -> bool {
        self.0.leq(&other.0) && self.1.leq(&other.1)
    }

    fn join(&self, other: &Self) -> Self {
        Product(self.0.join(&other.0), self.1.join(&other.1))
    }

    fn meet(&self, other: &Self) -> Self {
        Product(self.0.meet(&other.0), self.1.meet(&other.1))
    }

    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        Product(self.0.widen(&next.0, thresholds), self.1.widen(&next.1, thresholds))
    }

    fn narrow(&self, next: &Self) -> Self {
        Product(self.0.narrow(&next.0), self.1.narrow(&next.1))
    }
}

/// The upper bound at each key, of two maps in which a missing key has the least value.
pub(crate) fn pointwise_upper<K: Ord + Clone, V: Clone + PartialEq>(
    left: &Map<K, V>,
    right: &Map<K, V>,
    bound: impl Fn(&V, &V) -> V,
) -> Map<K, V> {
    left.merge(right, |_, a, b| a.zip(b).map(|(a, b)| bound(a, b)).or_else(|| a.or(b).cloned()))
}

/// The order on such maps.
pub(crate) fn pointwise_leq<K: Ord + Clone, V: Clone + PartialEq>(
    left: &Map<K, V>,
    right: &Map<K, V>,
    leq: impl Fn(&V, &V) -> bool,
) -> bool {
    left.is_empty()
        || left.diff(right).all(|(_, a, b)| a.is_none_or(|a| b.is_some_and(|b| leq(a, b))))
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    /// ⊔ and ⊓ are the least and greatest bounds among `all`, of which only the first is ⊥.
    fn assert_lattice<L: Lattice + PartialEq>(all: &[L]) {
        assert!(all.iter().map(L::is_bottom).eq((0..all.len()).map(|at| at == 0)));
        for (a, b, c) in iproduct!(all, all, all) {
            assert!(all[0].leq(a) && a.equivalent(b) == (a == b));
            assert_eq!(a.join(b).leq(c), a.leq(c) && b.leq(c), "{a:?} ⊔ {b:?}, {c:?}");
            assert_eq!(c.leq(&a.meet(b)), c.leq(a) && c.leq(b), "{a:?} ⊓ {b:?}, {c:?}");
            assert!(a.widen(b, &Thresholds::NONE) == a.join(b) && a.narrow(b) == a.meet(b));
        }
    }

    #[test]
    fn each_constructor_makes_a_lattice() {
        let flat = [Flat::Bottom, Flat::Just(1), Flat::Just(2), Flat::Top];
        let pairs = || iproduct!(flat, flat);
        assert_lattice(&flat);
        assert_lattice(&[&[Lifted::Bottom], &flat.map(Lifted::Above)[..]].concat());
        assert_lattice(&(0..3).powerset().map(Powerset::from_iter).collect_vec());
        assert_lattice(&pairs().map(|(a, b)| Product(a, b)).collect_vec());
        assert_lattice(
            &pairs().map(|(a, b)| MapLattice::from_iter([(0, a), (1, b)])).collect_vec(),
        );
    }
}

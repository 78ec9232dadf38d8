//! The persistent map: copies share structure, and comparing two copies skips what they share.
//!
//! A small map is one sorted slice, copied on change: a node of `im`'s tree has room for 64 entries,
//! and copying that for a few would cost more than all else. This is the only module that names
//! `im`, and it uses only the operations that the test below holds against `BTreeMap`.

use std::fmt;
use std::sync::Arc;

use im::ordmap::{DiffItem, OrdMap};
use itertools::Either::{Left, Right};
use itertools::{EitherOrBoth, Itertools};
use smallvec::SmallVec;

/// The most entries that are kept in a slice.
const SMALL: usize = 24;

/// An ordered map whose `clone` takes constant time. An empty map allocates nothing.
#[derive(Clone)]
pub struct Map<K, V>(Repr<K, V>);

#[derive(Clone)]
enum Repr<K, V> {
    Empty,
    Slice(Arc<[(K, V)]>),
    Tree(OrdMap<K, V>),
}

impl<K: Ord + Clone, V: Clone> Map<K, V> {
    pub fn new() -> Self {
        Map(Repr::Empty)
    }

    fn slice(&self) -> &[(K, V)] {
        if let Repr::Slice(entries) = &self.0 { entries } else { &[] }
    }

    fn search(&self, key: &K) -> Result<usize, usize> {
        self.slice().binary_search_by(|(other, _)| other.cmp(key))
    }

    pub fn len(&self) -> usize {
        if let Repr::Tree(tree) = &self.0 { tree.len() } else { self.slice().len() }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        match &self.0 {
            Repr::Tree(tree) => tree.get(key),
            _ => self.search(key).ok().map(|index| &self.slice()[index].1),
        }
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let index = self.search(key).ok();
        match &mut self.0 {
            Repr::Tree(tree) => tree.get_mut(key),
            Repr::Slice(entries) => index.map(|index| &mut Arc::make_mut(entries)[index].1),
            Repr::Empty => None,
        }
    }

    pub fn insert(&mut self, key: K, value: V) {
        match (self.search(&key), &mut self.0) {
            (_, Repr::Tree(tree)) => drop(tree.insert(key, value)),
            (Ok(index), Repr::Slice(entries)) => Arc::make_mut(entries)[index].1 = value,
            (Ok(index) | Err(index), _) => {
                let (before, after) = self.slice().split_at(index);
                let all = before.iter().cloned().chain([(key, value)]).chain(after.iter().cloned());
                self.0 = match self.len() {
                    ..SMALL => Repr::Slice(all.collect()),
                    _ => Repr::Tree(all.collect()),
                };
            }
        }
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        // Removing an absent key from the tree would still copy the path to it.
        let value = self.get(key)?.clone();
        match (self.search(key), &mut self.0) {
            (_, Repr::Tree(tree)) => drop(tree.remove(key)),
            (Ok(index), Repr::Slice(entries)) if entries.len() > 1 => {
                *entries = entries[..index].iter().chain(&entries[index + 1..]).cloned().collect();
            }
            _ => self.0 = Repr::Empty,
        }
        Some(value)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&K, &V) -> bool) {
        let dropped = self.iter().filter(|(key, value)| !keep(key, value));
        let dropped: SmallVec<[K; 8]> = dropped.map(|(key, _)| key.clone()).collect();
        self.remove_sorted(&dropped);
    }

    fn remove_sorted(&mut self, keys: &[K]) {
        if keys.len() <= 1 || self.len() > SMALL && 2 * keys.len() < self.len() {
            keys.iter().for_each(|key| drop(self.remove(key)));
            return;
        }
        let kept = self.iter().filter(|(key, _)| keys.binary_search(key).is_err());
        let kept = Vec::from_iter(kept.map(|(key, value)| (key.clone(), value.clone())));
        self.0 = match kept.len() {
            0 => Repr::Empty,
            1..=SMALL => Repr::Slice(kept.into()),
            _ => Repr::Tree(kept.into_iter().collect()),
        };
    }

    /// The entries in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        match &self.0 {
            Repr::Tree(tree) => Right(Box::new(tree.iter()) as Box<dyn Iterator<Item = _>>),
            _ => Left(self.slice().iter().map(|(key, value)| (key, value))),
        }
    }

    /// Each key at which the maps differ, with its value here and in `other`.
    pub fn diff<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Difference<'a, K, V>>
    where
        V: PartialEq,
    {
        let (mut left, mut right) = (self.slice(), other.slice());
        if matches!((&self.0, &other.0), (Repr::Tree(_), _) | (_, Repr::Tree(_))) {
            return Right(self.diff_large(other));
        }
        if std::ptr::eq(left, right) {
            (left, right) = (&[], &[]);
        }
        let entries = |slice: &'a [(K, V)]| slice.iter().map(|(key, value)| (key, value));
        Left(differences(entries(left), entries(right)))
    }

    fn diff_large<'a>(
        &'a self,
        other: &'a Self,
    ) -> Box<dyn Iterator<Item = Difference<'a, K, V>> + 'a>
    where
        V: PartialEq,
    {
        match (&self.0, &other.0) {
            (Repr::Tree(a), Repr::Tree(b)) if a.ptr_eq(b) => Box::new(std::iter::empty()),
            (Repr::Tree(a), Repr::Tree(b)) => Box::new(a.diff(b).map(|item| match item {
                DiffItem::Remove(key, value) => (key, Some(value), None),
                DiffItem::Add(key, value) => (key, None, Some(value)),
                DiffItem::Update { old, new } => (old.0, Some(old.1), Some(new.1)),
            })),
            _ => Box::new(differences(self.iter(), other.iter())),
        }
    }

    /// This map, with `combine` deciding each key at which `other` differs; `None` drops the key.
    pub fn merge(
        &self,
        other: &Self,
        mut combine: impl FnMut(&K, Option<&V>, Option<&V>) -> Option<V>,
    ) -> Self
    where
        V: PartialEq,
    {
        let mut merged = self.clone();
        for (key, left, right) in self.diff(other) {
            match combine(key, left, right) {
                Some(value) if left == Some(&value) => {}
                Some(value) => merged.insert(key.clone(), value),
                None => drop(merged.remove(key)),
            }
        }
        merged
    }
}

type Difference<'a, K, V> = (&'a K, Option<&'a V>, Option<&'a V>);

fn differences<'a, K: Ord + 'a, V: PartialEq + 'a>(
    left: impl Iterator<Item = (&'a K, &'a V)>,
    right: impl Iterator<Item = (&'a K, &'a V)>,
) -> impl Iterator<Item = Difference<'a, K, V>> {
    left.merge_join_by(right, |a, b| a.0.cmp(b.0)).filter_map(|pair| match pair {
        EitherOrBoth::Left((key, a)) => Some((key, Some(a), None)),
        EitherOrBoth::Right((key, b)) => Some((key, None, Some(b))),
        EitherOrBoth::Both((key, a), (_, b)) => (a != b).then_some((key, Some(a), Some(b))),
    })
}

impl<K: Ord + Clone, V: Clone> Default for Map<K, V> {
    fn default() -> Self {
        Map::new()
    }
}

impl<K: Ord + Clone, V: Clone + PartialEq> PartialEq for Map<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.diff(other).next().is_none()
    }
}

impl<K: Ord + Clone, V: Clone + Eq> Eq for Map<K, V> {}

impl<K: Ord + Clone, V: Clone> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Map::new();
        entries.into_iter().for_each(|(key, value)| map.insert(key, value));
        map
    }
}

impl<K: Ord + Clone + fmt::Debug, V: Clone + fmt::Debug> fmt::Debug for Map<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::Map;

    #[test]
    fn versions_that_share_structure_behave_as_separate_btree_maps() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for keys in [4, 40, 150, 6000] {
            let mut versions = vec![(Map::new(), BTreeMap::new())];
            for round in 0..60 {
                let (mut map, mut model) = versions[rng.random_range(round / 2..=round)].clone();
                for _ in 0..if round % 3 == 0 { keys / 2 } else { 3 } {
                    let (key, value) = (rng.random_range(0..keys), rng.random_range(0..4));
                    if value == 0 {
                        assert_eq!(map.remove(&key), model.remove(&key));
                    } else {
                        map.insert(key, value);
                        model.insert(key, value);
                    }
                }
                if round % 7 == 6 {
                    map.retain(|key, _| (key % 5 == 0) == (round % 2 == 0));
                    model.retain(|key, _| (key % 5 == 0) == (round % 2 == 0));
                }
                assert!(map.iter().eq(&model));
                let (other, other_model) = &versions[rng.random_range(round / 2..=round)];
                let all: BTreeSet<_> = model.keys().chain(other_model.keys()).collect();
                let pairs = all.into_iter().map(|key| (key, model.get(key), other_model.get(key)));
                assert!(map.diff(other).eq(pairs.filter(|(_, left, right)| left != right)));
                assert_eq!(&map.merge(other, |_, _, right| right.copied()), other);
                versions.push((map, model));
            }
        }
    }
}

//! The persistent map: copies share structure, and comparing two copies skips what they share.
//!
//! A small map is one sorted vector, copied on change: a node of `im`'s tree has room for 64 entries,
//! and copying that for a few would cost more than all else. For the same reason a large map keeps
//! its latest changes in a vector beside the tree. A loop that changes a few variables then copies
//! no node, and its states are compared without a look at the tree that they share.
//!
//! This is the only module that names `im`, and it uses only the operations that the test below
//! holds against `BTreeMap`.

use std::fmt;
use std::sync::Arc;

use im::ordmap::{DiffItem, OrdMap};
use itertools::Either::{Left, Right};
use itertools::{EitherOrBoth, Itertools};
use smallvec::SmallVec;

/// The most entries that are kept in a vector.
const SMALL: usize = 24;

/// An ordered map whose `clone` takes constant time. An empty map allocates nothing.
#[derive(Clone)]
pub struct Map<K, V>(Option<Arc<Entries<K, V>>>);

#[derive(Clone)]
enum Entries<K, V> {
    Sorted(SmallVec<[(K, V); 6]>),
    Tree(Tree<K, V>),
}

/// The most changes that are kept beside a tree.
const RECENT: usize = 16;

#[derive(Clone)]
struct Tree<K, V> {
    older: OrdMap<K, V>,
    /// Sorted by key, and overrides `older`. `None` is a removal.
    recent: Vec<(K, Option<V>)>,
    len: usize,
}

impl<K: Ord + Clone, V: Clone> Tree<K, V> {
    fn get(&self, key: &K) -> Option<&V> {
        search(&self.recent, key)
            .map_or_else(|_| self.older.get(key), |at| self.recent[at].1.as_ref())
    }

    /// The place of `key` among the recent changes. Those move to the tree when they are too many.
    fn slot(&mut self, key: &K) -> &mut Option<V> {
        let at = search(&self.recent, key).unwrap_or_else(|mut at| {
            if self.recent.len() == RECENT {
                at = 0;
                for (key, value) in self.recent.drain(..) {
                    match value {
                        Some(value) => self.older.insert(key, value),
                        None => self.older.remove(&key),
                    };
                }
            }
            // Most copies get only a few more changes, so the room does not double.
            if self.recent.len() == self.recent.capacity() {
                self.recent.reserve_exact(2);
            }
            self.recent.insert(at, (key.clone(), self.older.get(key).cloned()));
            at
        });
        &mut self.recent[at].1
    }

    fn set(&mut self, key: &K, value: Option<V>) -> Option<V> {
        self.len += usize::from(value.is_some());
        let old = std::mem::replace(self.slot(key), value);
        self.len -= usize::from(old.is_some());
        old
    }

    fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let both = self.older.iter().merge_join_by(&self.recent, |old, new| old.0.cmp(&new.0));
        both.filter_map(|entry| match entry {
            EitherOrBoth::Left(old) => Some(old),
            EitherOrBoth::Right((key, new)) | EitherOrBoth::Both(_, (key, new)) => {
                Some((key, new.as_ref()?))
            }
        })
    }

    fn diff<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Difference<'a, K, V>>
    where
        V: PartialEq,
    {
        let older = (!self.older.ptr_eq(&other.older)).then(|| self.older.diff(&other.older));
        let older = older.into_iter().flatten().map(|item| match item {
            DiffItem::Remove(key, value) => (key, Some(value), None),
            DiffItem::Add(key, value) => (key, None, Some(value)),
            DiffItem::Update { old, new } => (old.0, Some(old.1), Some(new.1)),
        });
        let recent = self.recent.iter().merge_join_by(&other.recent, |a, b| a.0.cmp(&b.0));
        let recent = recent.map(|pair| match pair {
            EitherOrBoth::Left((key, a)) => (key, a.as_ref(), other.older.get(key)),
            EitherOrBoth::Right((key, b)) => (key, self.older.get(key), b.as_ref()),
            EitherOrBoth::Both((key, a), (_, b)) => (key, a.as_ref(), b.as_ref()),
        });
        older.merge_join_by(recent, |old, new| old.0.cmp(new.0)).filter_map(|pair| match pair {
            EitherOrBoth::Left(old) => Some(old),
            EitherOrBoth::Right(new) | EitherOrBoth::Both(_, new) => {
                Some(new).filter(|(_, a, b)| a != b)
            }
        })
    }
}

fn search<K: Ord, V>(sorted: &[(K, V)], key: &K) -> Result<usize, usize> {
    sorted.binary_search_by(|(other, _)| other.cmp(key))
}

impl<K: Ord + Clone, V: Clone> Map<K, V> {
    pub fn new() -> Self {
        Map(None)
    }

    fn tree(&self) -> Option<&Tree<K, V>> {
        if let Some(Entries::Tree(tree)) = self.0.as_deref() { Some(tree) } else { None }
    }

    fn slice(&self) -> &[(K, V)] {
        if let Some(Entries::Sorted(sorted)) = self.0.as_deref() { sorted } else { &[] }
    }

    /// The entries, copied first if another map shares them.
    fn unshared(&mut self) -> &mut Entries<K, V> {
        Arc::make_mut(self.0.get_or_insert_with(|| Arc::new(Entries::Sorted(SmallVec::new()))))
    }

    pub fn len(&self) -> usize {
        self.tree().map_or_else(|| self.slice().len(), |tree| tree.len)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        match self.0.as_deref()? {
            Entries::Sorted(sorted) => search(sorted, key).ok().map(|index| &sorted[index].1),
            Entries::Tree(tree) => tree.get(key),
        }
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        match Arc::make_mut(self.0.as_mut()?) {
            Entries::Sorted(sorted) => search(sorted, key).ok().map(|index| &mut sorted[index].1),
            Entries::Tree(tree) => tree.slot(key).as_mut(),
        }
    }

    pub fn insert(&mut self, key: K, value: V) {
        let entries = self.unshared();
        match entries {
            Entries::Sorted(sorted) => match search(sorted, &key) {
                Ok(index) => sorted[index].1 = value,
                Err(index) if sorted.len() < SMALL => sorted.insert(index, (key, value)),
                Err(_) => {
                    let mut older = OrdMap::unit(key, value);
                    older.extend(sorted.drain(..));
                    *entries = Entries::Tree(Tree { len: older.len(), older, recent: Vec::new() });
                }
            },
            Entries::Tree(tree) => drop(tree.set(&key, Some(value))),
        }
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        // Removing an absent key would still unshare the entries.
        let value = self.get(key)?;
        if self.len() == 1 {
            let value = value.clone();
            self.0 = None;
            return Some(value);
        }
        match self.unshared() {
            Entries::Sorted(sorted) => search(sorted, key).ok().map(|index| sorted.remove(index).1),
            Entries::Tree(tree) => tree.set(key, None),
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&K, &V) -> bool) {
        let mut dropped = SmallVec::<[K; 8]>::new();
        for (key, _) in self.iter().filter(|(key, value)| !keep(key, value)) {
            dropped.push(key.clone());
        }
        self.remove_sorted(&dropped);
    }

    fn remove_sorted(&mut self, keys: &[K]) {
        if 2 * keys.len() <= self.len() {
            return keys.iter().for_each(|key| drop(self.remove(key)));
        }
        let kept = self.iter().filter(|(key, _)| keys.binary_search(key).is_err());
        *self = kept.map(|(key, value)| (key.clone(), value.clone())).collect();
    }

    /// The entries in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        match self.tree() {
            Some(tree) => Right(Box::new(tree.iter()) as Box<dyn Iterator<Item = _>>),
            None => Left(self.slice().iter().map(|(key, value)| (key, value))),
        }
    }

    /// Each key at which the maps differ, with its value here and in `other`.
    pub fn diff<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Difference<'a, K, V>>
    where
        V: PartialEq,
    {
        let is_copy = self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr);
        if !is_copy && self.tree().or(other.tree()).is_some() {
            return Right(self.diff_large(other));
        }
        let (mut left, mut right): (&[_], &[_]) =
            if is_copy { (&[], &[]) } else { (self.slice(), other.slice()) };
        Left(std::iter::from_fn(move || next_difference(&mut left, &mut right)))
    }

    fn diff_large<'a>(
        &'a self,
        other: &'a Self,
    ) -> Box<dyn Iterator<Item = Difference<'a, K, V>> + 'a>
    where
        V: PartialEq,
    {
        if let (Some(a), Some(b)) = (self.tree(), other.tree()) {
            return Box::new(a.diff(b));
        }
        let pairs = self.iter().merge_join_by(other.iter(), |a, b| a.0.cmp(b.0));
        Box::new(pairs.filter_map(|pair| match pair {
            EitherOrBoth::Left((key, a)) => Some((key, Some(a), None)),
            EitherOrBoth::Right((key, b)) => Some((key, None, Some(b))),
            EitherOrBoth::Both((key, a), (_, b)) => (a != b).then_some((key, Some(a), Some(b))),
        }))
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

/// Moves both sorted slices past the first key at which they differ.
fn next_difference<'a, K: Ord, V: PartialEq>(
    left: &mut &'a [(K, V)],
    right: &mut &'a [(K, V)],
) -> Option<Difference<'a, K, V>> {
    loop {
        let order = match (left.first(), right.first()) {
            (Some(a), Some(b)) => a.0.cmp(&b.0),
            (a, b) => b.is_some().cmp(&a.is_some()),
        };
        let a = if order.is_le() { left.split_off_first() } else { None };
        let b = if order.is_ge() { right.split_off_first() } else { None };
        let (key, a, b) = (&a.or(b)?.0, a.map(|(_, a)| a), b.map(|(_, b)| b));
        if a != b {
            return Some((key, a, b));
        }
    }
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
                        match map.get_mut(&key).filter(|_| value == 1) {
                            Some(old) => *old = value,
                            None => map.insert(key, value),
                        }
                        model.insert(key, value);
                    }
                }
                if round % 7 == 6 {
                    map.retain(|key, _| (key % 5 == 0) == (round % 2 == 0));
                    model.retain(|key, _| (key % 5 == 0) == (round % 2 == 0));
                }
                assert!(map.iter().eq(&model) && map.is_empty() == model.is_empty());
                assert_eq!(map.len(), model.len());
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

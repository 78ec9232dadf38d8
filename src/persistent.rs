//! The persistent map: copies share structure, and comparing two copies skips what they share.
//!
//! This is the only module that names `im`, and it uses only the operations that the test below
//! holds against `BTreeMap`.

use std::fmt;

use im::ordmap::{DiffItem, OrdMap};

/// An ordered map whose `clone` takes constant time. An empty map allocates nothing.
#[derive(Clone)]
pub struct Map<K, V>(Option<OrdMap<K, V>>);

impl<K: Ord + Clone, V: Clone> Map<K, V> {
    pub fn new() -> Self {
        Map(None)
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, OrdMap::len)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        self.0.as_ref()?.get(key)
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        self.0.as_mut()?.get_mut(key)
    }

    pub fn insert(&mut self, key: K, value: V) {
        self.0.get_or_insert_with(OrdMap::new).insert(key, value);
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        // Removing an absent key would still copy the path to it.
        self.get(key)?;
        self.0.as_mut()?.remove(key)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&K, &V) -> bool) {
        let (kept, dropped): (Vec<_>, Vec<_>) = self.iter().partition(|(k, v)| keep(k, v));
        if kept.len() < dropped.len() {
            *self = kept.into_iter().map(|(k, v)| (k.clone(), v.clone())).collect();
        } else {
            let keys: Vec<K> = dropped.into_iter().map(|(k, _)| k.clone()).collect();
            for key in &keys {
                self.remove(key);
            }
        }
    }

    /// The entries in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.0.iter().flat_map(OrdMap::iter)
    }

    /// Each key at which the maps differ, with its value here and in `other`.
    pub fn diff<'a>(
        &'a self,
        other: &'a Self,
    ) -> impl Iterator<Item = (&'a K, Option<&'a V>, Option<&'a V>)>
    where
        V: PartialEq,
    {
        let both = self.0.as_ref().zip(other.0.as_ref());
        let changed = both.filter(|(a, b)| !a.ptr_eq(b)).into_iter().flat_map(|(a, b)| a.diff(b));
        let only = |map: &'a Self| map.0.iter().filter(move |_| both.is_none()).flatten();
        changed
            .map(|item| match item {
                DiffItem::Remove(key, value) => (key, Some(value), None),
                DiffItem::Add(key, value) => (key, None, Some(value)),
                DiffItem::Update { old, new } => (old.0, Some(old.1), Some(new.1)),
            })
            .chain(only(self).map(|(key, value)| (key, Some(value), None)))
            .chain(only(other).map(|(key, value)| (key, None, Some(value))))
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
        for keys in [4, 150, 6000] {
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

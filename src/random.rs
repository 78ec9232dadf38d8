//! Seeded random choices.

use std::ops::RangeInclusive;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    /// Stream `number` of a seed. No stream depends on another having been drawn.
    pub fn new(seed: u64, number: u64) -> Rng {
        let base: u64 = Xoshiro256PlusPlus::seed_from_u64(seed).random();
        Rng(Xoshiro256PlusPlus::seed_from_u64(base.wrapping_add(number)))
    }

    /// The generator itself, for what the methods below cannot draw.
    pub fn source(&mut self) -> &mut impl rand::Rng {
        &mut self.0
    }

    /// True `percent` times in a hundred.
    pub fn chance(&mut self, percent: u32) -> bool {
        self.0.random_range(0..100) < percent
    }

    pub fn range(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.0.random_range(range)
    }

    /// An index below `count`, which must not be 0.
    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    /// One of `items`, which must not be empty. Repeat an item to favour it.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of `items`, if there is any.
    pub fn choose<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items: smallvec::SmallVec<[T; 16]> = items.into_iter().collect();
        (!items.is_empty()).then(|| items.swap_remove(self.below(items.len())))
    }
}

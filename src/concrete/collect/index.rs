//! A hash index of numbered items, by linear probing.
//!
//! With millions of states the search waits mostly for memory. A general hash map touches three
//! places to add one and every state to grow; here a slot holds both the hash and the number, so
//! adding touches one place, and growing is one pass in order.

#[derive(Clone, Debug)]
pub struct Index {
    /// A power of two of them, at most three quarters used.
    slots: Vec<Slot>,
    len: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: u32,
    /// One more than the item's number; 0 if the slot is free.
    item: u32,
}

/// Where an item that was not found belongs.
pub struct Vacancy {
    place: usize,
    hash: u32,
}

impl Index {
    pub fn with_capacity(items: usize) -> Index {
        Index { slots: vec![Slot::default(); (2 * items + 4).next_power_of_two()], len: 0 }
    }

    /// The number of the item with this hash that `is_same` accepts.
    #[inline]
    pub fn find(&self, hash: u32, is_same: impl Fn(u32) -> bool) -> Result<u32, Vacancy> {
        let mask = self.slots.len() - 1;
        let mut place = hash as usize & mask;
        loop {
            match self.slots[place] {
                Slot { item: 0, .. } => return Err(Vacancy { place, hash }),
                slot if slot.hash == hash && is_same(slot.item - 1) => return Ok(slot.item - 1),
                _ => place = (place + 1) & mask,
            }
        }
    }

    /// Adds the next item; they are numbered from 0.
    #[inline]
    pub fn push(&mut self, Vacancy { place, hash }: Vacancy) {
        self.len += 1;
        self.slots[place] = Slot { hash, item: self.len as u32 };
        if 4 * self.len > 3 * self.slots.len() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Slot::default(); 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger) {
            if slot.item != 0
                && let Err(Vacancy { place, .. }) = self.find(slot.hash, |_| false)
            {
                self.slots[place] = slot;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_keep_their_numbers_through_collisions_and_growth() {
        let mut index = Index::with_capacity(0);
        let hash = |item: u32| u32::MAX - item % 7;
        for item in 0..200 {
            index.push(index.find(hash(item), |other| other == item).unwrap_err());
        }
        assert!(
            (0..200).all(|item| index.find(hash(item), |other| other == item).ok() == Some(item))
        );
    }
}

//! Which C pointers become arrays, and which become addresses of variables.
//!
//! C has one type for both, and the language has two. Pointers that may be assigned to one another
//! must agree, as in Steensgaard's analysis (1996): all that are connected to an array are arrays,
//! and an integer whose address is among them is kept in an array of one cell. A first translation
//! finds the connections, and a second uses them.

use rustc_hash::{FxHashMap, FxHashSet};

/// Stands for one `*` in a declaration, or for the address of one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Array,
    /// By its offset in the text, which both translations agree on.
    At(usize),
}

#[derive(Default)]
pub struct Pointers {
    links: FxHashMap<Class, Vec<Class>>,
    arrays: FxHashSet<Class>,
    address_taken: FxHashSet<Class>,
}

impl Pointers {
    pub fn connect(&mut self, a: Class, b: Class) {
        self.links.entry(a).or_default().push(b);
        self.links.entry(b).or_default().push(a);
    }

    pub fn take_address(&mut self, variable: Class) {
        self.address_taken.insert(variable);
    }

    pub fn is_address_taken(&self, variable: Option<Class>) -> bool {
        variable.is_some_and(|class| self.address_taken.contains(&class))
    }

    pub fn is_array(&self, class: Class) -> bool {
        class == Class::Array || self.arrays.contains(&class)
    }

    /// What a second translation should know, if the first met any pointer.
    pub fn learned(&mut self) -> Option<Pointers> {
        let mut known = std::mem::take(self);
        if known.links.is_empty() && known.address_taken.is_empty() {
            return None;
        }
        let mut pending = vec![Class::Array];
        while let Some(class) = pending.pop() {
            known.arrays.insert(class);
            pending.extend(known.links.remove(&class).unwrap_or_default());
        }
        Some(known)
    }
}

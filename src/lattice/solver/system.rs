//! Systems of equations.

use crate::lattice::wto::Graph;
use crate::lattice::{Lattice, Thresholds};

/// A system of equations over unknowns numbered from 0.
pub trait System {
    /// The lattice of the unknowns.
    type Value: Lattice;

    /// For each unknown, those whose equations read it.
    fn influences(&self) -> &Graph;

    /// The value from which every unknown starts.
    fn bottom(&self) -> Self::Value;

    /// The right-hand side of the equation of `unknown`.
    fn evaluate(&self, unknown: usize, values: &[Self::Value]) -> Self::Value;

    /// Whether `unknown` only names a part of other equations. It is kept up to date between
    /// rounds, and never takes a round of its own.
    fn is_auxiliary(&self, _unknown: usize) -> bool {
        false
    }

    /// Whether to widen at `head`, which cuts a cycle.
    fn widens_at(&self, _head: usize) -> bool {
        true
    }

    /// `old ∇ incoming`, which is widening number `_count` of its sequence, counted from 1.
    fn widen(
        &self,
        _unknown: usize,
        _count: usize,
        old: &Self::Value,
        incoming: &Self::Value,
        thresholds: &Thresholds,
    ) -> Self::Value {
        old.widen(incoming, thresholds)
    }

    /// Whether to take a step of narrowing. Only a planted fault answers otherwise.
    #[doc(hidden)]
    fn descends(&self, step: &Descent) -> bool {
        step.is_progress()
    }
}

/// A step of narrowing that the solver could take at a widening point.
#[derive(Clone, Copy, Debug)]
pub struct Descent {
    /// Whether this point has been narrowed less often than the options allow.
    pub within_budget: bool,
    /// Whether narrowing lowers the value.
    pub lowers: bool,
    /// Whether the value already equals the right-hand side of its equation.
    pub at_fixpoint: bool,
}

impl Descent {
    pub fn is_progress(&self) -> bool {
        self.within_budget && self.lowers
    }
}

/// A [`System`] that is made equation by equation.
pub struct Equations<'a, V> {
    bottom: V,
    right_sides: Vec<RightSide<'a, V>>,
    influences: Graph,
}

type RightSide<'a, V> = Box<dyn Fn(&[V]) -> V + 'a>;

impl<'a, V: Lattice> Equations<'a, V> {
    /// No equations yet, over the lattice with this least value.
    pub fn new(bottom: V) -> Self {
        Equations { bottom, right_sides: Vec::new(), influences: Graph::new() }
    }

    /// Adds the equation of the next unknown, and gives that unknown's number. `right_side` may read
    /// the unknowns in `reads` alone. One that gets no equation stays at ⊥.
    pub fn add(
        &mut self,
        reads: impl IntoIterator<Item = usize>,
        right_side: impl Fn(&[V]) -> V + 'a,
    ) -> usize {
        let (unknown, reads) = (self.right_sides.len(), Vec::from_iter(reads));
        let size =
            reads.iter().chain([&unknown]).fold(self.influences.len(), |n, it| n.max(it + 1));
        self.influences.resize(size, Default::default());
        reads.into_iter().for_each(|read| self.influences[read].push(unknown));
        self.right_sides.push(Box::new(right_side));
        unknown
    }
}

impl<V: Lattice> System for Equations<'_, V> {
    type Value = V;

    fn influences(&self) -> &Graph {
        &self.influences
    }

    fn bottom(&self) -> V {
        self.bottom.clone()
    }

    fn evaluate(&self, unknown: usize, values: &[V]) -> V {
        self.right_sides.get(unknown).map_or_else(|| self.bottom(), |side| side(values))
    }
}

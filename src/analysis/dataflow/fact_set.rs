//! The lattice of a kill/gen analysis.

use super::kill_gen::Paths;
use crate::index::index_type;
use crate::lattice::{Lattice, Lifted, Powerset};

index_type!(
    /// A fact, by its place among all the facts of a program in ascending order.
    FactId
);

/// A set of facts, ordered by ⊆ for a "may" analysis and by ⊇ for a "must" analysis.
#[derive(Clone, Debug)]
pub struct FactSet {
    /// ⊥ at a point that a forward analysis has not reached.
    pub(super) members: Lifted<Powerset<FactId>>,
    pub(super) paths: Paths,
    /// For a backward analysis, whose ⊥ is a set like any other, the size of that set.
    pub(super) size_of_bottom: Option<usize>,
}

impl FactSet {
    /// `None` if the point is not reached.
    pub fn members(&self) -> Option<&Powerset<FactId>> {
        if let Lifted::Above(members) = &self.members { Some(members) } else { None }
    }

    pub(super) fn members_mut(&mut self) -> Option<&mut Powerset<FactId>> {
        if let Lifted::Above(members) = &mut self.members { Some(members) } else { None }
    }

    pub fn iter(&self) -> impl Iterator<Item = FactId> {
        self.members().into_iter().flat_map(Powerset::iter).copied()
    }

    pub fn contains(&self, fact: FactId) -> bool {
        self.members().is_some_and(|members| members.contains(&fact))
    }

    pub fn insert(&mut self, fact: FactId) {
        self.members_mut().into_iter().for_each(|members| members.insert(fact));
    }

    pub fn retain(&mut self, keep: impl Fn(FactId) -> bool) {
        self.members_mut().into_iter().for_each(|members| members.retain(|&fact| keep(fact)));
    }

    fn with(&self, members: Lifted<Powerset<FactId>>) -> FactSet {
        FactSet { members, ..*self }
    }

    /// Both sets, if ⊇ orders them. In every other case the order is that of `members`.
    fn reversed<'a>(&'a self, other: &'a FactSet) -> Option<[&'a Powerset<FactId>; 2]> {
        (self.paths == Paths::All).then_some([self.members()?, other.members()?])
    }
}

impl Lattice for FactSet {
    fn is_bottom(&self) -> bool {
        self.members().map(Powerset::len) == self.size_of_bottom
    }

    fn leq(&self, other: &FactSet) -> bool {
        self.reversed(other).map_or_else(|| self.members.leq(&other.members), |[a, b]| b.leq(a))
    }

    fn join(&self, other: &FactSet) -> FactSet {
        let intersection = self.reversed(other).map(|[a, b]| Lifted::Above(a.meet(b)));
        self.with(intersection.unwrap_or_else(|| self.members.join(&other.members)))
    }

    fn meet(&self, other: &FactSet) -> FactSet {
        let union = self.reversed(other).map(|[a, b]| Lifted::Above(a.join(b)));
        self.with(union.unwrap_or_else(|| self.members.meet(&other.members)))
    }
}

//! α of the concrete states at a point: the best that an analysis could say there.

use std::rc::Rc;

use smallvec::SmallVec;

use super::forward::Semantics;
use super::invariant::{Fact, Invariant};
use super::layout::NameId;
use super::live::Live;
use super::snapshot::Snapshot;
use super::state::State;
use crate::domains::StateDomain;
use crate::expr::Var;
use crate::int::Int;
use crate::state::Cell;
use crate::syntax::{PointId, Sort};

/// Takes concrete states one at a time.
pub struct Abstraction {
    semantics: Rc<Semantics>,
    point: PointId,
    integers: SmallVec<[Var; 8]>,
    /// The values of `integers` in each state, end to end.
    table: Vec<Option<Int>>,
    rows: usize,
    /// All but the numbers.
    state: State,
}

impl Abstraction {
    pub(super) fn new(semantics: &Rc<Semantics>, point: PointId, states: usize) -> Abstraction {
        let (cfg, visible) = (&semantics.cfg, semantics.cfg.visible(point));
        let integers: SmallVec<_> =
            visible.iter().copied().filter(|&var| cfg.var(var).sort == Sort::Int).collect();
        let (table, state) =
            (Vec::with_capacity(states * integers.len()), semantics.bottom.clone());
        Abstraction { semantics: semantics.clone(), point, integers, table, rows: 0, state }
    }

    pub fn add(&mut self, memory: &Snapshot) {
        let Snapshot { semantics: Semantics { cfg, layout, kind, .. }, state: concrete, .. } =
            *memory;
        self.table.extend(self.integers.iter().map(|&var| concrete.integer(cfg, var).cloned()));
        self.rows += 1;
        if !memory.has_structure || !memory.is_named {
            return;
        }
        let (visible, mut reached) = (cfg.visible(self.point), SmallVec::<[NameId; 8]>::new());
        let mut add_edge = |place: Var, cell: &Cell, reached: &mut SmallVec<_>| {
            let Some(target) = memory.target(&cell.value) else { return };
            insert(&mut self.state.targets, place, target);
            if let Some(name) = target.name().filter(|name| !reached.contains(name)) {
                reached.push(name);
            }
        };
        for (var, cell) in visible.iter().filter_map(|&var| Some((var, concrete.cell(cfg, var)?))) {
            add_edge(var, cell, &mut reached);
            if kind.tracks_definitions() {
                insert(&mut self.state.definitions, var, kind.definition(cell.assigned));
            }
        }
        // A point shows only the memory that its variables lead to, in each state by itself.
        let mut followed = 0;
        while let Some(&name) = reached.get(followed) {
            for (place, cell) in &memory.cells {
                if layout.owner(*place) == Some(name) && visible.binary_search(place).is_err() {
                    add_edge(*place, cell, &mut reached);
                }
            }
            followed += 1;
        }
    }

    pub fn finish(mut self) -> Invariant {
        if self.rows > 0 {
            let width = self.integers.len();
            let mut rows =
                Vec::from_iter((0..self.rows).map(|row| &self.table[row * width..][..width]));
            rows.dedup();
            self.state.numbers = self.semantics.top.alpha(&self.integers, &rows);
        }
        match self.semantics.uses_memory {
            true => Invariant::new(&self.semantics, self.point, [&Fact::State(self.state)]),
            // Only memory can bring in what the point does not show.
            false => Invariant::of(&self.semantics, self.point, self.state, Live::default()),
        }
    }
}

fn insert<T: Ord + Clone>(
    sets: &mut crate::persistent::Map<Var, std::collections::BTreeSet<T>>,
    key: Var,
    member: T,
) {
    if sets.get(&key).is_some_and(|set| set.contains(&member)) {
        return;
    }
    match sets.get_mut(&key) {
        Some(set) => drop(set.insert(member)),
        None => sets.insert(key, [member].into()),
    }
}

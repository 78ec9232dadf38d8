//! α of the concrete states at a point: the best that an analysis could say there.

use std::rc::Rc;

use smallvec::SmallVec;

use super::forward::Semantics;
use super::invariant::{Fact, Invariant};
use super::live::Live;
use super::snapshot::Snapshot;
use super::state::State;
use crate::domains::StateDomain;
use crate::int::Int;
use crate::syntax::{PointId, Sort, Var};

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
        let visible = cfg.visible(self.point);
        let variables = visible.iter().filter_map(|&var| Some((var, concrete.cell(cfg, var)?)));
        let in_memory = memory.cells.iter().map(|(place, cell)| (*place, cell));
        let hidden = in_memory.filter(|(place, _)| visible.binary_search(place).is_err());
        for (place, cell) in variables.chain(hidden) {
            if let Some(target) = memory.target(&cell.value) {
                insert(&mut self.state.targets, place, target);
            }
            if kind.tracks_definitions() && layout.is_variable(place) {
                insert(&mut self.state.definitions, place, kind.definition(cell.assigned));
            }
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

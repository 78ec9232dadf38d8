//! α of the concrete states at a point: the best that an analysis could say there.

use std::rc::Rc;

use smallvec::SmallVec;

use super::snapshot::Snapshot;
use crate::analysis::dataflow::FactSet;
use crate::analysis::instance::Instance;
use crate::analysis::invariant::Invariant;
use crate::analysis::memory::layout::NameId;
use crate::analysis::semantics::Semantics;
use crate::analysis::state::State;
use crate::domains::StateDomain;
use crate::expr::Var;
use crate::int::Int;
use crate::state::Cell;
use crate::syntax::{PointId, Sort};

/// Takes concrete states one at a time.
pub struct Abstraction {
    instance: Rc<Instance>,
    point: PointId,
    integers: SmallVec<[Var; 8]>,
    /// The values of `integers` in each state, end to end.
    table: Vec<Option<Int>>,
    rows: usize,
    /// All but the numbers.
    state: State,
    /// For a dataflow analysis, the facts that the states show.
    facts: Option<FactSet>,
}

impl Abstraction {
    pub(in crate::analysis) fn new(
        instance: &Rc<Instance>,
        point: PointId,
        states: usize,
    ) -> Abstraction {
        let semantics = &instance.semantics;
        let (cfg, visible) = (&semantics.cfg, semantics.cfg.visible(point));
        let integers: SmallVec<_> =
            visible.iter().copied().filter(|&var| cfg.var(var).sort == Sort::Int).collect();
        let (table, state) =
            (Vec::with_capacity(states * integers.len()), semantics.bottom.clone());
        let facts = instance.facts.as_ref().map(|table| table.set_of([]));
        Abstraction { instance: instance.clone(), point, integers, table, rows: 0, state, facts }
    }

    pub fn add(&mut self, memory: &Snapshot) {
        let Snapshot {
            semantics: Semantics { cfg, layout, uses_memory, .. }, state: concrete, ..
        } = *memory;
        self.table.extend(self.integers.iter().map(|&var| concrete.integer(cfg, var).cloned()));
        self.rows += 1;
        if let Some((table, facts)) = self.instance.facts.as_ref().zip(self.facts.as_mut()) {
            table
                .shown_by(concrete)
                .filter_map(|(_, fact)| fact)
                .for_each(|fact| facts.insert(fact));
        }
        if !uses_memory || !memory.is_named {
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
            self.state.numbers = self.instance.semantics.top.alpha(&self.integers, &rows);
        }
        // Only memory can bring in what the point does not show.
        let Abstraction { instance, point, mut state, facts, .. } = self;
        if instance.semantics.uses_memory {
            state = instance.shown(point, &state);
        }
        Invariant::of(&instance, point, state, facts)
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

//! From the state that the solver holds to the part of it that a point shows.

use std::collections::BTreeSet;

use crate::analysis::instance::Instance;
use crate::analysis::semantics::Semantics;
use crate::analysis::state::{Contents, State, Target};
use crate::domains::StateDomain;
use crate::expr::Var;
use crate::lattice::Lattice;
use crate::syntax::{PointId, Sort};

/// `state` without hidden variables, and without the objects that nothing shown leads to.
pub fn restrict(semantics: &Semantics, state: &State, is_visible: impl Fn(Var) -> bool) -> State {
    let Semantics { cfg, layout, .. } = semantics;
    let mut state = state.clone();
    if !semantics.uses_memory {
        state.numbers.retain(&is_visible);
        return state;
    }
    let mut reached = BTreeSet::new();
    loop {
        let holds = |cell: Var| {
            is_visible(cell) || layout.owner(cell).is_some_and(|n| reached.contains(&n))
        };
        let edges = state.targets.iter().filter(|(cell, _)| holds(**cell));
        let next: BTreeSet<_> = edges.flat_map(|(_, to)| to).filter_map(|to| to.name()).collect();
        if next.len() == reached.len() {
            break;
        }
        reached = next;
    }
    let in_heap = |cell| layout.member(cell).is_some_and(|(name, _)| reached.contains(&name));
    for (cell, contents) in state.contents.clone().iter().filter(|(cell, _)| in_heap(**cell)) {
        // A guard refines only the dimension of a single cell.
        if layout.owner(*cell).is_some_and(|name| !state.is_many(name)) {
            let refined = contents.0.meet(&semantics.project(&state.numbers, *cell));
            state.contents.insert(*cell, Contents(refined));
        }
    }
    let has_number = |var| match cfg.var(var).sort {
        Sort::Array => state.targets.get(&var).is_some_and(|to| !to.contains(&Target::Null)),
        sort => sort == Sort::Int,
    };
    state.numbers.retain(&|var| is_visible(var) && has_number(var));
    state.counts.retain(|name, _| reached.contains(name));
    let is_reached = |cell| layout.owner(cell).is_some_and(|name| reached.contains(&name));
    state.targets.retain(|&cell, _| is_visible(cell) || is_reached(cell));
    state.contents.retain(|&cell, _| in_heap(cell));
    state
}

impl Instance {
    /// The part of `state` that `point` shows.
    pub(in crate::analysis) fn shown(&self, point: PointId, state: &State) -> State {
        let Semantics { cfg, plain, .. } = &self.semantics;
        let is_in_main =
            cfg.program.point(point).function.is_none_or(|f| Some(f) == cfg.program.entry);
        if state.is_bottom() || *plain && is_in_main {
            return state.clone();
        }
        restrict(&self.semantics, state, |var| cfg.visible(point).binary_search(&var).is_ok())
    }
}

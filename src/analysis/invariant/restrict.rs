//! From the state that the solver holds to the part of it that a point shows.

use std::collections::BTreeSet;

use crate::analysis::Kind;
use crate::analysis::forward::Semantics;
use crate::analysis::state::{Contents, State, Target};
use crate::cfg::{Cfg, Init, RoutineId};
use crate::domains::StateDomain;
use crate::expr::Var;
use crate::lattice::Lattice;
use crate::syntax::{Owner, PointId, Sort};

/// `state` without hidden variables, and without the objects that nothing shown leads to.
pub fn restrict(semantics: &Semantics, state: &State, is_visible: impl Fn(Var) -> bool) -> State {
    let Semantics { cfg, layout, .. } = semantics;
    let mut state = state.clone();
    state.definitions.retain(|&var, _| is_visible(var));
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

impl Semantics {
    /// Whether a state at `point` mentions only what the point shows, which saves restricting it.
    pub(super) fn shows_everything(&self, point: PointId) -> bool {
        let program = &self.cfg.program;
        self.plain && program.point(point).function.is_none_or(|f| Some(f) == program.entry)
    }
}

/// Whether the states of the main routine hold only integers that are in scope and not shadowed.
pub fn is_plain(cfg: &Cfg, kind: Kind, has_starts: bool) -> bool {
    let variables = &cfg.program.variables;
    let mut names = rustc_hash::FxHashSet::default();
    let all_global = variables.iter().all(|variable| variable.owner == Owner::Global);
    // The entry function's locals exist before they are in scope.
    let blank = cfg.init == Init::Any && !has_starts && kind == Kind::Numeric;
    let entered_once =
        cfg.routines[1..].iter().all(|r| r.function != cfg.routine(RoutineId::MAIN).function);
    !cfg.uses_memory()
        && entered_once
        && (all_global || blank && variables.iter().all(|variable| names.insert(&variable.name)))
}

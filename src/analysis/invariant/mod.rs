//! What an analysis says at one point, in the terms of the source.

mod restrict;
mod words;

use std::rc::Rc;

pub use restrict::is_plain;

use super::Kind;
use super::forward::Semantics;
use super::live::Live;
use super::state::{Definitions, State, Target, Targets, below};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{Expr, Var};
use crate::lattice::Lattice;
use crate::syntax::{PointId, Sort};
use restrict::restrict;

/// A value of the solver: a state for a forward analysis, or the live variables.
#[derive(Clone, Debug)]
pub enum Fact {
    State(State),
    Live(Live),
}

impl Fact {
    pub(super) fn state(&self) -> Option<&State> {
        if let Fact::State(state) = self { Some(state) } else { None }
    }

    pub fn leq(&self, other: &Fact) -> bool {
        match (self, other) {
            (Fact::State(a), Fact::State(b)) => a.leq(b),
            (Fact::Live(a), Fact::Live(b)) => a.leq(b),
            _ => false,
        }
    }
}

#[derive(Clone)]
pub struct Invariant {
    semantics: Rc<Semantics>,
    point: PointId,
    /// Only the variables that the point shows, and the heap.
    state: State,
    /// The numbers of `state` without the lengths of arrays.
    integers: Numeric,
    live: Live,
}

/// Two pointers that may refer to one object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alias {
    pub left: Var,
    pub right: Var,
    /// Whether they always do.
    pub must: bool,
}

impl Invariant {
    /// The join of `facts`, as `point` shows it.
    pub(super) fn new<'a>(
        semantics: &Rc<Semantics>,
        point: PointId,
        facts: impl IntoIterator<Item = &'a Fact>,
    ) -> Invariant {
        let mut state = match semantics.kind {
            Kind::Live => State::new(semantics.top.clone()),
            _ => semantics.bottom.clone(),
        };
        let mut live = Live::default();
        let is_visible = |var: Var| semantics.cfg.visible(point).binary_search(&var).is_ok();
        for fact in facts {
            match fact {
                Fact::State(one) if one.is_bottom() || semantics.shows_everything(point) => {
                    state = state.join(one);
                }
                Fact::State(one) => state = state.join(&restrict(semantics, one, is_visible)),
                Fact::Live(one) => live = live.join(&one.filtered(is_visible)),
            }
        }
        Invariant::of(semantics, point, state, live)
    }

    /// The join of `facts`, with all that `point` hides still in it.
    pub(super) fn unrestricted<'a>(
        semantics: &Rc<Semantics>,
        point: PointId,
        facts: impl IntoIterator<Item = &'a Fact>,
    ) -> Invariant {
        let mut all = Invariant::new(semantics, point, []);
        for fact in facts {
            match fact {
                Fact::State(one) => all.state = all.state.join(one),
                Fact::Live(one) => all.live = all.live.join(one),
            }
        }
        Invariant { integers: all.state.numbers.clone(), ..all }
    }

    pub(super) fn of(
        semantics: &Rc<Semantics>,
        point: PointId,
        state: State,
        live: Live,
    ) -> Invariant {
        let mut integers = state.numbers.clone();
        if semantics.uses_memory {
            let Semantics { cfg, layout, .. } = &**semantics;
            integers.retain(&|var| layout.is_variable(var) && cfg.var(var).sort == Sort::Int);
        }
        Invariant { semantics: semantics.clone(), point, state, integers, live }
    }

    pub fn point(&self) -> PointId {
        self.point
    }

    /// What it says of the variables `vars` alone, and of the memory that they lead to.
    pub fn only(&self, vars: &[Var]) -> Invariant {
        let keep = |var| vars.contains(&var);
        let state = restrict(&self.semantics, &self.state, keep);
        Invariant::of(&self.semantics, self.point, state, self.live.filtered(keep))
    }

    pub fn is_bottom(&self) -> bool {
        self.state.is_bottom()
    }

    /// The order on what a point shows: the integers, the points-to graph, and the analysis's own facts.
    pub fn leq(&self, other: &Invariant) -> bool {
        let (mine, theirs) = (&self.state, &other.state);
        let covered = |(cell, targets): (Var, &Targets)| {
            theirs.targets.get(&cell).is_some_and(|all| targets.is_subset(all))
        };
        mine.is_bottom()
            || self.integers.leq(&other.integers)
                && self.edges().all(covered)
                && below(&mine.definitions, &theirs.definitions, Definitions::is_subset)
                && self.live.leq(&other.live)
    }

    /// The state of the integer variables that the point shows.
    pub fn numbers(&self) -> &Numeric {
        &self.integers
    }

    pub fn condition(&self) -> Expr {
        if self.is_bottom() { Expr::FALSE } else { self.numbers().condition() }
    }

    /// The condition in the canonical notation.
    pub fn condition_text(&self) -> String {
        self.condition().to_condition(&|var| self.semantics.cfg.name(var))
    }

    /// For `defined` and `reaching-defs`: where each variable may have got its value.
    pub fn definitions(&self) -> impl Iterator<Item = (Var, &Definitions)> {
        let all = self.state.definitions.iter().filter(|_| !self.is_bottom());
        all.map(|(var, definitions)| (*var, definitions))
    }

    /// For `live`: the live variables, ascending.
    pub fn live(&self) -> impl Iterator<Item = Var> {
        self.live.vars()
    }

    /// The pointers in variables, and the fields that may be other than `null`.
    fn edges(&self) -> impl Iterator<Item = (Var, &Targets)> {
        let shown = |(cell, targets): &(&Var, &Targets)| {
            let is_field = self.semantics.layout.member(**cell).is_some();
            !self.is_bottom() && (!is_field || targets.iter().any(|&target| target != Target::Null))
        };
        self.state.targets.iter().filter(shown).map(|(cell, targets)| (*cell, targets))
    }

    /// The pairs of variables that may refer to one object.
    pub fn aliases(&self) -> Vec<Alias> {
        let visible = self.semantics.cfg.visible(self.point);
        let is_visible = |(cell, _): &(Var, &Targets)| visible.binary_search(cell).is_ok();
        let pointers: Vec<(Var, &Targets)> = self.edges().filter(is_visible).collect();
        let mut aliases = Vec::new();
        for (index, &(left, mine)) in pointers.iter().enumerate() {
            for &(right, theirs) in &pointers[index + 1..] {
                if let Some(name) = mine.intersection(theirs).find_map(|target| target.name()) {
                    let must = mine.len() == 1 && theirs.len() == 1 && !self.state.is_many(name);
                    aliases.push(Alias { left, right, must });
                }
            }
        }
        aliases
    }
}

//! What an analysis says at one point, in the terms of the source.

mod restrict;
mod words;

use std::rc::Rc;

use super::dataflow::FactSet;
use super::instance::{Fact, Instance};
use super::semantics::{Semantics, Subject};
use super::state::{State, Target, Targets};
use crate::domains::value::Interval;
use crate::domains::{Numeric, StateDomain};
use crate::expr::{Expr, Var};
use crate::lattice::{Lattice, Thresholds};
use crate::syntax::{PointId, Sort};
use restrict::restrict;

/// What an analysis says of the states at one point. It displays as it does in `analyze`.
#[derive(Clone)]
pub struct Invariant {
    instance: Rc<Instance>,
    point: PointId,
    /// Only the variables that the point shows, and the heap.
    state: State,
    /// The numbers of `state` without the lengths of arrays.
    integers: Numeric,
    /// For a dataflow analysis.
    facts: Option<FactSet>,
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
    /// The join of `values`, as `point` shows it. A dataflow analysis shows the pointers of the
    /// point's `locations` beside its facts.
    pub(super) fn new<'a>(
        instance: &Rc<Instance>,
        point: PointId,
        locations: &[usize],
        values: impl IntoIterator<Item = &'a Fact>,
    ) -> Invariant {
        let (states, facts) = instance.split(locations, values);
        let shown = states.into_iter().map(|state| instance.shown(point, &state));
        let state = shown.fold(instance.semantics.bottom.clone(), |all, one| all.join(&one));
        Invariant::of(instance, point, state, facts)
    }

    /// As [`Invariant::new`], with all that `point` hides still in it.
    pub(super) fn unrestricted<'a>(
        instance: &Rc<Instance>,
        point: PointId,
        locations: &[usize],
        values: impl IntoIterator<Item = &'a Fact>,
    ) -> Invariant {
        let (states, facts) = instance.split(locations, values);
        let state = states.iter().fold(instance.semantics.bottom.clone(), |all, one| all.join(one));
        Invariant {
            instance: instance.clone(),
            point,
            integers: state.numbers.clone(),
            state,
            facts,
        }
    }

    /// `state` must hold only what `point` shows.
    pub(super) fn of(
        instance: &Rc<Instance>,
        point: PointId,
        state: State,
        facts: Option<FactSet>,
    ) -> Invariant {
        let Semantics { cfg, layout, uses_memory, .. } = &instance.semantics;
        let mut integers = state.numbers.clone();
        if *uses_memory {
            integers.retain(&|var| layout.is_variable(var) && cfg.var(var).sort == Sort::Int);
        }
        let is_visible = |var| cfg.visible(point).binary_search(&var).is_ok();
        let facts =
            instance.facts.as_ref().zip(facts).map(|(all, it)| all.restrict(&it, is_visible));
        Invariant { instance: instance.clone(), point, state, integers, facts }
    }

    fn semantics(&self) -> &Semantics {
        &self.instance.semantics
    }

    pub(crate) fn point(&self) -> PointId {
        self.point
    }

    /// The solver's value that says as much.
    pub(crate) fn value(&self) -> Fact {
        self.facts.clone().map_or_else(|| Fact::State(self.state.clone()), Fact::Set)
    }

    /// What it says of the variables `vars` alone, and of the memory that they lead to.
    pub(crate) fn only(&self, vars: &[Var]) -> Invariant {
        let state = restrict(self.semantics(), &self.state, |var| vars.contains(&var));
        let mut facts = self.facts.clone();
        if let Some((table, facts)) = self.instance.facts.as_ref().zip(facts.as_mut()) {
            facts.retain(|fact| table.variables_of(fact).iter().any(|var| vars.contains(var)));
        }
        Invariant::of(&self.instance, self.point, state, facts)
    }

    /// Whether it says that no run reaches the point.
    pub fn is_bottom(&self) -> bool {
        self.state.is_bottom() || self.facts.as_ref().is_some_and(|set| set.members().is_none())
    }

    /// `self ⊑ other`, on what a point shows: the integers, the points-to graph and the facts. Both
    /// must come from one result.
    pub fn leq(&self, other: &Invariant) -> bool {
        let covered = |(cell, targets): (Var, &Targets)| {
            other.state.targets.get(&cell).is_some_and(|all| targets.is_subset(all))
        };
        self.is_bottom()
            || self.integers.leq(&other.integers)
                && self.edges().all(covered)
                && self.facts.iter().zip(&other.facts).all(|(mine, theirs)| mine.leq(theirs))
    }

    /// As [`Invariant::leq`], on what the analysis is about: some follow pointers only as a means.
    pub(crate) fn is_as_precise_as(&self, other: &Invariant) -> bool {
        match self.semantics().subject {
            Subject::Numbers | Subject::Pointers => self.leq(other),
            Subject::Reachability | Subject::Facts => {
                self.is_bottom()
                    || !other.is_bottom()
                        && self.facts.iter().zip(&other.facts).all(|(a, b)| a.leq(b))
            }
        }
    }

    pub(crate) fn join(&self, other: &Invariant) -> Invariant {
        self.combine(other, State::join, FactSet::join)
    }

    pub(crate) fn widen(&self, next: &Invariant, thresholds: &Thresholds) -> Invariant {
        self.combine(next, |old, next| old.widen(next, thresholds), FactSet::join)
    }

    pub(crate) fn narrow(&self, next: &Invariant) -> Invariant {
        self.combine(next, State::narrow, FactSet::meet)
    }

    fn combine(
        &self,
        other: &Invariant,
        on_states: impl Fn(&State, &State) -> State,
        on_sets: impl Fn(&FactSet, &FactSet) -> FactSet,
    ) -> Invariant {
        let facts = self.facts.as_ref().zip(other.facts.as_ref()).map(|(a, b)| on_sets(a, b));
        Invariant::of(&self.instance, self.point, on_states(&self.state, &other.state), facts)
    }

    /// The abstract state of the integer variables in scope.
    pub fn numbers(&self) -> &Numeric {
        &self.integers
    }

    /// Bounds on an integer variable.
    pub fn range(&self, var: Var) -> Interval {
        self.integers.range(&var.into())
    }

    /// A condition on the integer variables in scope that holds in every state.
    pub fn condition(&self) -> Expr {
        if self.is_bottom() { Expr::FALSE } else { self.numbers().condition() }
    }

    /// The condition in the canonical notation.
    pub(crate) fn condition_text(&self) -> String {
        self.condition().to_condition(&|var| self.semantics().cfg.name(var))
    }

    /// The pointers in variables, and the fields that may be other than `null`.
    fn edges(&self) -> impl Iterator<Item = (Var, &Targets)> {
        let shown = |(cell, targets): &(&Var, &Targets)| {
            let is_field = self.semantics().layout.member(**cell).is_some();
            !self.is_bottom() && (!is_field || targets.iter().any(|&target| target != Target::Null))
        };
        self.state.targets.iter().filter(shown).map(|(cell, targets)| (*cell, targets))
    }

    /// The pairs of variables that may refer to one object.
    pub(crate) fn aliases(&self) -> Vec<Alias> {
        let visible = self.semantics().cfg.visible(self.point);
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

impl Instance {
    /// The states among `values`, or for sets of facts their join and the states that go with it.
    fn split<'a>(
        &self,
        locations: &[usize],
        values: impl IntoIterator<Item = &'a Fact>,
    ) -> (Vec<State>, Option<FactSet>) {
        let values = values.into_iter();
        let Some(table) = &self.facts else {
            return (values.filter_map(Fact::state).cloned().collect(), None);
        };
        let joined = values.filter_map(Fact::set).cloned().reduce(|all, one| all.join(&one));
        let states = match (self.is_backward(), joined.as_ref().and_then(FactSet::members)) {
            (true, _) => vec![State::new(self.semantics.top.clone())],
            (false, Some(_)) => {
                locations.iter().filter_map(|&it| self.pointers[it].state()).cloned().collect()
            }
            (false, None) => Vec::new(),
        };
        (states, Some(joined.unwrap_or_else(|| table.set_of([]))))
    }
}

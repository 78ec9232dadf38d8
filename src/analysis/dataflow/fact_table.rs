//! A kill/gen analysis of one program, as an instance of the general framework.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::equations::Equations;
use super::event::Event;
use super::event_graph::EventGraph;
use super::fact_set::{FactId, FactSet};
use super::framework::{Callee, Dataflow, Direction};
use super::kill_gen::Paths;
use super::rules::{Definition, Rules};
use crate::analysis::calls::effects::inherit;
use crate::analysis::semantics::Semantics;
use crate::analysis::state::State;
use crate::cfg::{Cfg, RoutineId};
use crate::expr::Var;
use crate::lattice::{Lattice, Lifted, Powerset};
use crate::program::Program;

/// Every fact of a program, and what its events do to them.
pub struct FactTable {
    pub definition: Definition,
    pub rules: Box<dyn Rules>,
    pub(super) cfg: Arc<Cfg>,
    pub(super) events: EventGraph,
    /// The variables of each fact.
    variables: Vec<Vec<Var>>,
    /// The facts of each variable, ascending.
    facts: Vec<Vec<FactId>>,
    all: Powerset<FactId>,
    /// For each routine.
    footprints: Vec<Footprint>,
}

/// What a routine may do to the facts of its callers, itself or through further calls.
#[derive(Clone, Default)]
struct Footprint {
    killed: BTreeSet<Var>,
    generated: BTreeSet<FactId>,
}

impl FactTable {
    /// `pointers` is the result of a points-to analysis at each location.
    pub fn new(definition: Definition, semantics: &Semantics, pointers: &[State]) -> FactTable {
        let cfg = semantics.cfg.clone();
        let events = EventGraph::new(semantics, definition.uses_points_to.then_some(pointers));
        // A read of every variable counts too, so that a check can name one that the graph misses.
        let vars = (0..cfg.program.variables.len() as u32).map(Var::new);
        let reads = Vec::from_iter(vars.map(|var| Event::Read { var, is_certain: true }));
        let mut possible = events.incoming.iter().flatten().flat_map(|it| it.iter()).chain(&reads);
        let rules = (definition.rules)(Program(cfg.clone()), &mut possible);
        drop(possible);
        let all = Powerset::from_iter((0..rules.count() as u32).map(FactId::new));
        let variables = Vec::from_iter(all.iter().map(|&fact| rules.variables(fact)));
        let mut facts = vec![Vec::new(); reads.len()];
        for (&fact, vars) in all.iter().zip(&variables) {
            BTreeSet::from_iter(vars).into_iter().for_each(|var| facts[var.index()].push(fact));
        }
        let footprints = Vec::new();
        let table = FactTable { definition, rules, cfg, events, variables, facts, all, footprints };
        FactTable { footprints: table.footprints(semantics), ..table }
    }

    fn footprints(&self, semantics: &Semantics) -> Vec<Footprint> {
        let mut footprints = vec![Footprint::default(); self.cfg.routines.len()];
        if semantics.policy.survives_call(true) {
            return footprints;
        }
        for (to, flows) in self.events.incoming.iter().enumerate() {
            for (flow, events) in semantics.graph.incoming[to].iter().zip(flows) {
                let routine = |location| semantics.node_at(location).routine;
                let caller = flow.sources().next().map_or(RoutineId::MAIN, routine);
                let callee = routine(flow.sources().nth(1).unwrap_or(to));
                let outside = events.own.iter().chain(&events.on_return).map(|it| (caller, it));
                let inside = events.in_callee.iter().map(|event| (callee, event));
                for (routine, event) in outside.chain(inside).filter(|it| it.0 != RoutineId::MAIN) {
                    let Footprint { killed, generated } = &mut footprints[routine.index()];
                    let is_shared = |&var: &Var| self.cfg.is_shared(var);
                    killed.extend((self.definition.kills)(event).filter(is_shared));
                    generated.extend(self.rules.generates(event).filter(|&it| self.is_shared(it)));
                }
            }
        }
        inherit(&self.cfg, &mut footprints, |caller, callee| {
            let before = (caller.killed.len(), caller.generated.len());
            caller.killed.extend(&callee.killed);
            caller.generated.extend(&callee.generated);
            before != (caller.killed.len(), caller.generated.len())
        });
        footprints
    }

    pub fn equations<'a>(&'a self, semantics: &'a Semantics) -> Equations<'a, FactTable> {
        Equations { semantics, events: &self.events, analysis: self }
    }

    pub fn all(&self) -> impl Iterator<Item = FactId> {
        self.all.iter().copied()
    }

    pub fn variables_of(&self, fact: FactId) -> &[Var] {
        &self.variables[fact.index()]
    }

    pub fn facts_of(&self, var: Var) -> &[FactId] {
        self.facts.get(var.index()).map_or(&[], |facts| facts)
    }

    /// The members of `set` that are about `var`, found by walking the shorter of the two lists.
    pub fn about(&self, var: Var, set: &FactSet) -> Vec<FactId> {
        match set.members().is_some_and(|members| members.len() > self.facts_of(var).len()) {
            true => self.facts_of(var).iter().copied().filter(|&it| set.contains(it)).collect(),
            false => set.iter().filter(|&fact| self.variables_of(fact).contains(&var)).collect(),
        }
    }

    /// `set` without the facts that are about other variables than these.
    pub fn restrict(&self, set: &FactSet, keep: impl Fn(Var) -> bool) -> FactSet {
        let mut set = set.clone();
        set.retain(|fact| self.variables_of(fact).iter().all(|&var| keep(var)));
        set
    }

    pub fn set_of(&self, facts: impl IntoIterator<Item = FactId>) -> FactSet {
        FactSet { members: Lifted::Above(facts.into_iter().collect()), ..self.bottom() }
    }

    /// Whether a callee can see all the variables of `fact`.
    fn is_shared(&self, fact: FactId) -> bool {
        self.variables_of(fact).iter().all(|&var| self.cfg.is_shared(var))
    }
}

impl Dataflow for FactTable {
    type Value = FactSet;

    fn direction(&self) -> Direction {
        self.definition.direction
    }

    fn bottom(&self) -> FactSet {
        let paths = self.definition.paths;
        let least = match (self.direction(), paths) {
            (Direction::Forward, _) => None,
            (Direction::Backward, Paths::Some) => Some(Powerset::new()),
            (Direction::Backward, Paths::All) => Some(self.all.clone()),
        };
        let size_of_bottom = least.as_ref().map(Powerset::len);
        FactSet { members: least.map_or(Lifted::Bottom, Lifted::Above), paths, size_of_bottom }
    }

    fn boundary(&self) -> FactSet {
        self.set_of([])
    }

    /// `(set ∖ kill) ∪ gen`
    fn transfer(&self, event: &Event, set: &mut FactSet) {
        let killed = (self.definition.kills)(event).map_or(Vec::new(), |var| self.about(var, set));
        if let Some(members) = set.members_mut() {
            killed.iter().for_each(|fact| members.remove(fact));
            self.rules.generates(event).into_iter().for_each(|fact| members.insert(fact));
        }
    }

    fn enter_callee(&self, set: &mut FactSet) {
        set.retain(|fact| self.is_shared(fact));
    }

    /// A fact that the callee leaves alone goes around it. So it is not mixed up with the facts of
    /// other callers, which the callee's value holds too.
    fn across_call(&self, Callee(callee): Callee, around: &FactSet, through: &FactSet) -> FactSet {
        let (Some(mut kept), Some(mut returned)) =
            (around.members().cloned(), through.members().cloned())
        else {
            return self.bottom();
        };
        let Footprint { killed, generated } = &self.footprints[callee.index()];
        let may_be_killed = |fact| self.variables_of(fact).iter().any(|var| killed.contains(var));
        // The callee cannot tell whether it has killed a fact that is also about the caller's locals.
        let is_may = self.definition.paths == Paths::Some;
        kept.retain(|&fact| !may_be_killed(fact) || is_may && !self.is_shared(fact));
        returned.retain(|&fact| generated.contains(&fact) || may_be_killed(fact));
        returned.retain(|&fact| self.is_shared(fact));
        FactSet { members: Lifted::Above(kept.join(&returned)), ..*around }
    }
}

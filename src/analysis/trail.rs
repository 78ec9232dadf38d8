//! The abstract state carried along one path, with no join: what the invariant would be if this
//! were the only way to get here.

use std::rc::Rc;

use super::calls::supergraph::Flow;
use super::dataflow::{FactSet, FlowEvents, flow_forward};
use super::instance::{Fact, Instance};
use super::invariant::Invariant;
use super::meaning::membership::covers_innermost;
use super::state::State;
use crate::cfg::NodeId;
use crate::lattice::Lattice;
use crate::persistent::Map;
use crate::syntax::PointId;

/// Copies are cheap.
#[derive(Clone)]
pub struct Trail {
    instance: Rc<Instance>,
    now: Visit,
    /// By depth, the visit to each call that has not returned.
    callers: Map<usize, Visit>,
}

#[derive(Clone)]
struct Visit {
    location: usize,
    state: State,
    /// For a forward dataflow analysis.
    facts: Option<FactSet>,
}

impl Trail {
    pub(super) fn new(instance: &Rc<Instance>, state: State) -> Trail {
        let before = Visit { location: 0, state, facts: None };
        let now =
            Visit { facts: facts_along(instance, Flow::Start, |_| &before), ..before.clone() };
        Trail { instance: instance.clone(), now, callers: Map::new() }
    }

    /// Follows the run to the next node that it visits: every one, helpers too.
    pub fn advance(&mut self, node: NodeId) {
        let instance = self.instance.clone();
        let (semantics, here) = (&instance.semantics, self.now.location);
        let graph = &semantics.graph;
        let caller = self.callers.get(&self.callers.len().wrapping_sub(1)).cloned();
        let is_taken = |flow: &&Flow| match **flow {
            Flow::Start => false,
            Flow::Local { from, .. } | Flow::Call { from, .. } => from == here,
            Flow::Return { from, exit, .. } => {
                exit == here && caller.as_ref().is_some_and(|caller| caller.location == from)
            }
        };
        let leads_on = |to: &&usize| {
            graph.locations[**to].node == node && graph.incoming[**to].iter().any(|f| is_taken(&f))
        };
        let Some(&location) = graph.successors[here].iter().find(leads_on) else { return };
        let at = |source| caller.as_ref().filter(|_| source != here).unwrap_or(&self.now);
        let mut next = Visit { location, state: semantics.bottom.clone(), facts: None };
        let mut last = Flow::Start;
        for &flow in graph.incoming[location].iter().filter(is_taken) {
            next.state = next.state.join(&semantics.along(flow, |source| &at(source).state));
            let both = next.facts.into_iter().chain(facts_along(&instance, flow, at));
            (next.facts, last) = (both.reduce(|a, b| a.join(&b)), flow);
        }
        let before = std::mem::replace(&mut self.now, next);
        match last {
            Flow::Call { .. } => self.callers.insert(self.callers.len(), before),
            Flow::Return { .. } => drop(self.callers.remove(&(self.callers.len() - 1))),
            Flow::Start | Flow::Local { .. } => {}
        }
    }

    /// Whether the innermost frame and the heap of `concrete`, which has no garbage, are in γ.
    pub fn covers(&self, concrete: &crate::state::State) -> bool {
        let facts = self.instance.facts.as_ref().zip(self.now.facts.as_ref());
        covers_innermost(&self.instance.semantics, &self.now.state, concrete)
            && facts.is_none_or(|(table, set)| table.missing(set, concrete).is_none())
    }

    /// The location that it has come to, and the analysis's value there.
    pub(super) fn visit(&self) -> (usize, Fact) {
        let Visit { location, state, facts } = self.now.clone();
        (location, facts.map_or(Fact::State(state), Fact::Set))
    }

    pub fn invariant(&self, point: PointId) -> Invariant {
        let state = self.instance.shown(point, &self.now.state);
        Invariant::of(&self.instance, point, state, self.now.facts.clone())
    }
}

/// The facts after `flow`, with pointers resolved by the states of this path alone.
fn facts_along<'v>(
    instance: &Instance,
    flow: Flow,
    at: impl Fn(usize) -> &'v Visit,
) -> Option<FactSet> {
    let table = instance.facts.as_ref().filter(|_| !instance.is_backward())?;
    let pointers = table.definition.uses_points_to.then_some(|source| &at(source).state);
    let events = FlowEvents::new(&instance.semantics, flow, pointers);
    let facts = |source| at(source).facts.as_ref().expect("every visit has facts");
    Some(flow_forward(&instance.semantics, table, (flow, &events), facts))
}

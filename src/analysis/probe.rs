//! One abstract state of a solved analysis, from which single steps can be taken again.
//!
//! The harness uses it to find the step that lost a concrete state.

use super::calls::supergraph::Flow;
use super::instance::Fact;
use super::meaning::membership::covers_innermost;
use super::semantics::Semantics;
use super::state::State;
use super::transfer::Transfer;
use crate::cfg::{Action, NodeId};
use crate::domains::Numeric;
use crate::lattice::Lattice;

#[derive(Clone)]
pub struct Probe<'a> {
    step: Transfer<'a>,
    /// The result at each location.
    values: &'a [Fact],
}

impl<'a> Probe<'a> {
    /// The result at `location`; `None` if the values are sets of facts.
    pub(super) fn new(
        semantics: &'a Semantics,
        values: &'a [Fact],
        location: usize,
    ) -> Option<Self> {
        let state = values[location].state()?.clone();
        Some(Probe { step: Transfer::new(semantics, location, state), values })
    }

    fn with(&self, location: usize, state: State) -> Probe<'a> {
        Probe { step: Transfer::new(self.step.semantics, location, state), values: self.values }
    }

    pub fn location(&self) -> usize {
        self.step.location
    }

    pub fn numbers(&self) -> &Numeric {
        &self.step.state.numbers
    }

    pub fn fact(&self) -> Fact {
        Fact::State(self.step.state.clone())
    }

    /// Another value at the same location.
    pub fn holding(&self, value: &Fact) -> Option<Probe<'a>> {
        Some(self.with(self.location(), value.state()?.clone()))
    }

    /// Whether the innermost frame and the heap of `concrete`, which has no garbage, are in γ.
    pub fn covers(&self, concrete: &crate::state::State) -> bool {
        !self.step.state.is_bottom()
            && covers_innermost(self.step.semantics, &self.step.state, concrete)
    }

    pub fn after(&self, action: &Action) -> Probe<'a> {
        let mut next = self.clone();
        next.step.perform(std::slice::from_ref(action));
        next
    }

    pub fn join(&self, other: &Probe) -> Probe<'a> {
        self.with(self.location(), self.step.state.join(&other.step.state))
    }

    /// What each way into this location makes of the results at its sources.
    pub fn inflows(&self) -> Vec<Probe<'a>> {
        let flows = self.step.semantics.graph.incoming[self.location()].iter();
        flows.map(|&flow| self.along(flow, self.location())).collect()
    }

    /// The same for the ways from this location to a copy of `node`. A return goes back to the
    /// call at the location `caller`.
    pub fn outflows(&self, node: NodeId, caller: Option<usize>) -> Vec<Probe<'a>> {
        let (graph, here) = (&self.step.semantics.graph, self.location());
        let is_taken = |flow: &&Flow| match **flow {
            Flow::Start => false,
            Flow::Local { from, .. } | Flow::Call { from, .. } => from == here,
            Flow::Return { from, exit, .. } => exit == here && Some(from) == caller,
        };
        let targets = graph.successors[here].iter().filter(|&&to| graph.locations[to].node == node);
        let ways =
            |&to: &usize| graph.incoming[to].iter().filter(is_taken).map(move |&it| (it, to));
        targets.flat_map(ways).map(|(flow, to)| self.along(flow, to)).collect()
    }

    fn along(&self, flow: Flow, to: usize) -> Probe<'a> {
        let semantics = self.step.semantics;
        let at = |source: usize| self.values[source].state().unwrap_or(&semantics.bottom);
        self.with(to, semantics.along(flow, at))
    }
}

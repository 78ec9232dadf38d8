//! The abstract state carried along one path, with no join: what the invariant would be if this
//! were the only way to get here.

use std::rc::Rc;

use super::forward::Semantics;
use super::invariant::{Fact, Invariant};
use super::membership::covers_innermost;
use super::state::State;
use super::supergraph::Flow;
use crate::cfg::NodeId;
use crate::lattice::Lattice;
use crate::persistent::Map;
use crate::syntax::PointId;

/// Copies are cheap.
#[derive(Clone)]
pub struct Trail {
    semantics: Rc<Semantics>,
    location: usize,
    state: State,
    /// By depth, the location and state of each call that has not returned.
    callers: Map<usize, (usize, State)>,
}

impl Trail {
    pub(super) fn new(semantics: &Rc<Semantics>, state: State) -> Trail {
        Trail { semantics: semantics.clone(), location: 0, state, callers: Map::new() }
    }

    /// Follows the run to the next node that it visits: every one, helpers too.
    pub fn advance(&mut self, node: NodeId) {
        let semantics = self.semantics.clone();
        let (graph, here) = (&semantics.graph, self.location);
        let caller = self.callers.get(&self.callers.len().wrapping_sub(1)).cloned();
        let is_taken = |flow: &&Flow| match **flow {
            Flow::Start => false,
            Flow::Local { from, .. } | Flow::Call { from, .. } => from == here,
            Flow::Return { from, exit, .. } => {
                exit == here && caller.as_ref().is_some_and(|c| c.0 == from)
            }
        };
        let leads_on = |to: &&usize| {
            graph.locations[**to].node == node && graph.incoming[**to].iter().any(|f| is_taken(&f))
        };
        let Some(&next) = graph.successors[here].iter().find(leads_on) else { return };
        let at =
            |location| caller.as_ref().filter(|_| location != here).map_or(&self.state, |c| &c.1);
        let mut state = semantics.bottom.clone();
        let mut last = Flow::Start;
        for &flow in graph.incoming[next].iter().filter(is_taken) {
            (state, last) = (state.join(&semantics.along(flow, at)), flow);
        }
        let before = std::mem::replace(&mut self.state, state);
        match last {
            Flow::Call { .. } => self.callers.insert(self.callers.len(), (here, before)),
            Flow::Return { .. } => drop(self.callers.remove(&(self.callers.len() - 1))),
            Flow::Start | Flow::Local { .. } => {}
        }
        self.location = next;
    }

    /// Whether the innermost frame and the heap of `concrete`, which has no garbage, are in γ.
    pub fn covers(&self, concrete: &crate::state::State) -> bool {
        covers_innermost(&self.semantics, &self.state, concrete)
    }

    /// The location that it has come to, and its state there.
    pub(super) fn place(&self) -> (usize, State) {
        (self.location, self.state.clone())
    }

    pub fn invariant(&self, point: PointId) -> Invariant {
        Invariant::new(&self.semantics, point, [&Fact::State(self.state.clone())])
    }
}

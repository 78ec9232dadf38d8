//! A dataflow analysis of one program, as a system of equations for the solver.
//!
//! Forward, the value at a location is the join over the flows into it. Backward, it is the join
//! over the flows out of it. Either way it holds just before the location's statement.

use super::event::Event;
use super::event_graph::{EventGraph, FlowEvents};
use super::framework::{Callee, Dataflow, Direction};
use crate::analysis::calls::supergraph::Flow;
use crate::analysis::semantics::Semantics;
use crate::cfg::Exit;
use crate::lattice::Lattice;
use crate::lattice::solver::{Graph, System};

pub struct Equations<'a, A> {
    pub semantics: &'a Semantics,
    pub events: &'a EventGraph,
    pub analysis: &'a A,
}

/// `value` carried over `events`, in the direction of the analysis.
fn over<A: Dataflow>(analysis: &A, events: &[Event], mut value: A::Value) -> A::Value {
    let transfer = |event| analysis.transfer(event, &mut value);
    match analysis.direction() {
        Direction::Forward => events.iter().for_each(transfer),
        Direction::Backward => events.iter().rev().for_each(transfer),
    }
    value
}

/// `value` carried into a callee, and over the `events` on its threshold.
fn into_callee<A: Dataflow>(analysis: &A, events: &[Event], mut value: A::Value) -> A::Value {
    analysis.enter_callee(&mut value);
    over(analysis, events, value)
}

/// What a forward analysis sends along `flow`, where `at` gives the value at each of its sources.
pub fn flow_forward<'v, A: Dataflow<Value: 'v>>(
    semantics: &Semantics,
    analysis: &A,
    (flow, events): (Flow, &FlowEvents),
    at: impl Fn(usize) -> &'v A::Value,
) -> A::Value {
    let leaving = |from| over(analysis, &events.own, at(from).clone());
    match flow {
        _ if events.is_dead => analysis.bottom(),
        Flow::Start => over(analysis, &events.own, analysis.boundary()),
        Flow::Local { from, .. } => leaving(from),
        Flow::Call { from, .. } => into_callee(analysis, &events.in_callee, leaving(from)),
        Flow::Return { from, call, exit } => {
            let through = over(analysis, &events.in_callee, at(exit).clone());
            let callee = Callee(semantics.cfg.call(call).callee);
            over(
                analysis,
                &events.on_return,
                analysis.across_call(callee, &leaving(from), &through),
            )
        }
    }
}

impl<A: Dataflow> Equations<'_, A> {
    /// The right-hand side of the equation of `location`.
    pub fn right_side<'v>(&self, location: usize, at: impl Fn(usize) -> &'v A::Value) -> A::Value
    where
        A::Value: 'v,
    {
        let Equations { semantics, events, analysis } = *self;
        let join = |all: A::Value, one: A::Value| all.join(&one);
        match analysis.direction() {
            Direction::Forward => {
                let flows = semantics.graph.incoming[location].iter().copied();
                let each = flows.zip(&events.incoming[location]);
                let arriving = each.map(|flow| flow_forward(semantics, analysis, flow, &at));
                arriving.reduce(join).unwrap_or_else(|| analysis.bottom())
            }
            Direction::Backward => {
                let leaving = events.outgoing(semantics, location);
                let each = leaving.filter_map(|flow| self.flow_backward(location, flow, &at));
                each.reduce(join).unwrap_or_else(|| analysis.boundary())
            }
        }
    }

    /// What a backward analysis brings to `location` against one flow out of it. A call is taken
    /// together with its return.
    pub fn flow_backward<'v>(
        &self,
        location: usize,
        (flow, events, to): (Flow, &FlowEvents, usize),
        at: impl Fn(usize) -> &'v A::Value,
    ) -> Option<A::Value>
    where
        A::Value: 'v,
    {
        let analysis = self.analysis;
        let after = || over(analysis, &events.on_return, at(to).clone());
        Some(match flow {
            Flow::Start | Flow::Call { .. } => return None,
            Flow::Local { .. } => over(analysis, &events.own, after()),
            Flow::Return { exit, .. } if exit == location => {
                into_callee(analysis, &events.in_callee, after())
            }
            Flow::Return { call, .. } => {
                let mut leaving = self.events.outgoing(self.semantics, location);
                let (_, entering, entry) = leaving.find(|it| matches!(it.0, Flow::Call { .. }))?;
                let through = over(analysis, &entering.in_callee, at(entry).clone());
                let callee = Callee(self.semantics.cfg.call(call).callee);
                over(analysis, &events.own, analysis.across_call(callee, &after(), &through))
            }
        })
    }

    /// For a backward analysis, the value at each location of one path, were that the only path.
    pub fn along(&self, path: &[usize]) -> Vec<A::Value> {
        let bottom = self.analysis.bottom();
        let mut values = vec![bottom.clone(); path.len()];
        // For each call that is being retraced, the value just after its return.
        let mut returns = Vec::new();
        for step in (1..path.len()).rev() {
            let (here, next, after) = (path[step - 1], path[step], values[step].clone());
            let leaving = || self.events.outgoing(self.semantics, here);
            let is_call = leaving().any(|(flow, ..)| matches!(flow, Flow::Call { .. }));
            if matches!(self.semantics.node_at(here).exit, Exit::Return) {
                returns.push(after.clone());
            }
            let returned = is_call.then(|| returns.pop()).flatten().unwrap_or(bottom.clone());
            let at = |location| if location == next { &after } else { &returned };
            let taken = leaving().filter(|&(_, _, to)| is_call || to == next);
            let each = taken.filter_map(|flow| self.flow_backward(here, flow, at));
            values[step - 1] = each.fold(bottom.clone(), |all, one| all.join(&one));
        }
        values
    }
}

impl<A: Dataflow> System for Equations<'_, A> {
    type Value = A::Value;

    fn influences(&self) -> &Graph {
        match self.analysis.direction() {
            Direction::Forward => &self.semantics.graph.successors,
            Direction::Backward => &self.events.reversed.predecessors,
        }
    }

    fn bottom(&self) -> A::Value {
        self.analysis.bottom()
    }

    fn evaluate(&self, location: usize, values: &[A::Value]) -> A::Value {
        self.right_side(location, |source| &values[source])
    }

    fn is_auxiliary(&self, location: usize) -> bool {
        self.semantics.is_auxiliary(location)
    }
}

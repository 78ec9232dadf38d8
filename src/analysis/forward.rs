//! A program as a system of equations: each location is the join of what flows into it.

use std::sync::Arc;

use super::calls::effects::Effects;
use super::calls::supergraph::{Flow, Supergraph, local_edge};
use super::memory::layout::Layout;
use super::numeric::guards::Guards;
use super::options::{Options, Widening};
use super::pointers::{andersen, steensgaard};
use super::semantics::{Semantics, Subject, is_plain};
use super::state::State;
use super::transfer::Transfer;
use crate::cfg::{Cfg, Init, Start};
use crate::domains::{Domain, StateDomain};
use crate::int::Int;
use crate::lattice::solver::{Descent, Graph, System};
use crate::lattice::{Lattice, Thresholds};
use crate::syntax::Sort;

impl Semantics {
    pub fn new(cfg: &Arc<Cfg>, subject: Subject, domain: &Domain, options: &Options) -> Semantics {
        let graph = Supergraph::new(cfg, options);
        let layout = Layout::new(cfg, &graph);
        let insensitive = options.flow_insensitive || subject == Subject::Reachability;
        let fixed_targets = match options.unify {
            true => Some(steensgaard::points_to(cfg, &graph, &layout)),
            false => insensitive.then(|| andersen::points_to(cfg, &graph, &layout)),
        };
        let bottom = State::new(domain.bottom());
        let mut semantics = Semantics {
            cfg: cfg.clone(),
            subject,
            uses_memory: cfg.uses_memory(),
            plain: is_plain(cfg, subject, !options.starts.is_empty()),
            effects: Effects::of_routines(cfg, &*options.policy),
            top: domain.top(),
            fixed_targets,
            policy: options.policy.clone(),
            guards: if options.widening == Widening::Guards {
                Guards::of(cfg)
            } else {
                Guards::default()
            },
            initial: bottom.clone(),
            bottom,
            graph,
            layout,
        };
        semantics.initial = semantics.start_from(&options.starts);
        semantics
    }

    /// The state in which a run starts: α of `starts`, or nothing assigned if there are none.
    pub fn start_from(&self, starts: &[Start]) -> State {
        let cfg = &self.cfg;
        let mut state = State::new(self.top.clone());
        state.targets = self.fixed_targets.clone().unwrap_or_default();
        let mut step = Transfer::new(self, 0, state);
        cfg.inputs.iter().for_each(|&var| step.declare(var));
        if !starts.is_empty() {
            let vars = Vec::from_iter(
                cfg.inputs.iter().copied().filter(|&v| cfg.var(v).sort == Sort::Int),
            );
            let unassigned = (cfg.init == Init::Zero).then_some(Int::ZERO);
            let row = |start: &Start| -> Vec<Option<Int>> {
                let given =
                    |var| start.iter().rfind(|(v, _)| v == var).map(|(_, value)| value.clone());
                vars.iter().map(|var| given(var).or_else(|| unassigned.clone())).collect()
            };
            let rows: Vec<_> = starts.iter().map(row).collect();
            step.state.numbers =
                self.top.alpha(&vars, &Vec::from_iter(rows.iter().map(Vec::as_slice)));
            vars.iter().for_each(|&var| step.summarise(var));
        }
        step.state
    }

    /// `state` at `location`, after the node's actions.
    pub fn act(&self, location: usize, state: &State) -> Transfer<'_> {
        let mut step = Transfer::new(self, location, state.clone());
        step.perform(self.actions(location));
        step
    }

    /// The equation of `location`: the join of what flows into it.
    pub fn right_side<'s>(&self, location: usize, at: impl Fn(usize) -> &'s State) -> State {
        let flows = self.graph.incoming[location].iter();
        let states = flows.map(|&flow| self.along(flow, &at));
        states.reduce(|all, state| all.join(&state)).unwrap_or_else(|| self.bottom.clone())
    }

    /// What flows along `flow`, where `at` gives the state at each location that it reads.
    pub fn along<'s>(&self, flow: Flow, at: impl Fn(usize) -> &'s State) -> State {
        if flow.sources().any(|source| at(source).is_bottom()) {
            return self.bottom.clone();
        }
        let step = match flow {
            Flow::Start => return self.initial.clone(),
            Flow::Local { from, holds } => {
                let mut step = self.act(from, at(from));
                let exit = &self.node_at(from).exit;
                if let Some((test, edge)) = local_edge(exit, holds) {
                    test.into_iter().for_each(|test| step.assume(test, holds));
                    step.perform(&edge.actions);
                }
                step
            }
            Flow::Call { from, call } => self.act(from, at(from)).enter(call),
            Flow::Return { from, call, exit } => {
                let mut step = self.act(from, at(from)).leave(call, at(exit));
                step.perform(&self.cfg.call(call).next.actions);
                step
            }
        };
        step.state
    }
}

impl System for Semantics {
    type Value = State;

    fn influences(&self) -> &Graph {
        &self.graph.successors
    }

    fn bottom(&self) -> State {
        self.bottom.clone()
    }

    fn evaluate(&self, location: usize, values: &[State]) -> State {
        self.right_side(location, |source| &values[source])
    }

    fn is_auxiliary(&self, location: usize) -> bool {
        self.node_at(location).point.is_none()
    }

    fn widens_at(&self, head: usize) -> bool {
        self.policy.widens_at(&self.cfg, self.graph.locations[head].node)
    }

    fn widen(
        &self,
        location: usize,
        count: usize,
        old: &State,
        incoming: &State,
        thresholds: &Thresholds,
    ) -> State {
        let mut widened = old.widen(incoming, thresholds);
        let routine = self.node_at(location).routine;
        self.guards.limit(routine, count, &mut widened.numbers, [&old.numbers, &incoming.numbers]);
        widened
    }

    fn descends(&self, step: &Descent) -> bool {
        self.policy.descends(step)
    }
}

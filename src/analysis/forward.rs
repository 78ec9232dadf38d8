//! A program as a system of equations: each location is the join of what flows into it.

use std::sync::Arc;

use super::calls::Effects;
use super::guards::Guards;
use super::invariant::is_plain;
use super::layout::Layout;
use super::options::{Options, Widening};
use super::policy::Policy;
use super::state::{State, Targets};
use super::supergraph::{Flow, Supergraph, local_edge};
use super::transfer::Transfer;
use super::{Kind, andersen};
use crate::cfg::{Action, Cfg, Init, Start};
use crate::domains::{Domain, Numeric, StateDomain};
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::lattice::solver::{Descent, System};
use crate::lattice::wto::Graph;
use crate::lattice::{Lattice, Thresholds};
use crate::persistent::Map;
use crate::syntax::Sort;

/// Everything that the abstract transformers need to know of a program.
pub struct Semantics {
    pub cfg: Arc<Cfg>,
    pub kind: Kind,
    pub graph: Supergraph,
    pub layout: Layout,
    /// For each routine.
    pub effects: Vec<Effects>,
    pub top: Numeric,
    pub bottom: State,
    /// The one points-to graph of a flow-insensitive analysis.
    pub fixed_targets: Option<Map<Var, Targets>>,
    pub policy: Arc<dyn Policy>,
    pub uses_memory: bool,
    /// See [`is_plain`].
    pub plain: bool,
    guards: Guards,
    initial: State,
}

impl Semantics {
    pub fn new(cfg: &Arc<Cfg>, kind: Kind, domain: &Domain, options: &Options) -> Semantics {
        let graph = Supergraph::new(cfg, options);
        let layout = Layout::new(cfg, &graph);
        let insensitive = options.flow_insensitive || kind == Kind::Reachability;
        let bottom = State::new(domain.bottom());
        let mut semantics = Semantics {
            cfg: cfg.clone(),
            kind,
            uses_memory: cfg.uses_memory(),
            plain: is_plain(cfg, kind, !options.starts.is_empty()),
            effects: Effects::of_routines(cfg, &*options.policy),
            top: domain.top(),
            fixed_targets: insensitive.then(|| andersen::points_to(cfg, &graph, &layout)),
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

    pub fn actions(&self, location: usize) -> &[Action] {
        &self.cfg.node(self.graph.locations[location].node).actions
    }

    /// `state` at `location`, after the node's actions.
    pub fn act(&self, location: usize, state: &State) -> Transfer<'_> {
        let mut step = Transfer::new(self, location, state.clone());
        step.perform(self.actions(location));
        step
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
                let exit = &self.cfg.node(self.graph.locations[from].node).exit;
                if let Some((test, edge)) = local_edge(exit, holds) {
                    test.into_iter().for_each(|test| step.assume(test, holds));
                    step.perform(&edge.actions);
                }
                step
            }
            Flow::Call { from, call } => self.act(from, at(from)).enter(call),
            Flow::Return { from, call, exit } => self.act(from, at(from)).resume(call, at(exit)),
        };
        step.state
    }

    /// The numeric state in which only `var` is known, and is called the scratch dimension.
    pub fn project(&self, numbers: &Numeric, var: Var) -> Numeric {
        let mut value = numbers.clone();
        value.retain(&|other| other == var);
        if var != self.layout.scratch() {
            value.rename(var, self.layout.scratch());
        }
        value
    }

    /// What an integer that was never assigned may be, as a state of the scratch dimension.
    pub fn unassigned(&self) -> Numeric {
        let mut value = self.top.clone();
        if self.cfg.init == Init::Zero {
            value.assign(self.layout.scratch(), &Expr::from(0));
        }
        value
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
        let flows = self.graph.incoming[location].iter();
        let states = flows.map(|&flow| self.along(flow, |source| &values[source]));
        states.reduce(|all, state| all.join(&state)).unwrap_or_else(|| self.bottom.clone())
    }

    fn is_auxiliary(&self, location: usize) -> bool {
        self.cfg.node(self.graph.locations[location].node).point.is_none()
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
        let routine = self.cfg.node(self.graph.locations[location].node).routine;
        self.guards.limit(routine, count, &mut widened.numbers, [&old.numbers, &incoming.numbers]);
        widened
    }

    fn descends(&self, step: &Descent) -> bool {
        self.policy.descends(step)
    }
}

//! From a failing check backward: what a state must satisfy to be on its way to that failure.
//!
//! A forward pass that is confined to those states may find that none is reachable, which proves
//! the check; if not, its result sharpens the next backward pass. Only integer variables whose
//! address is not taken are followed. A call is stepped over unless the failure lies inside it.
//!
//! Source: Cousot and Cousot, "Abstract interpretation and application to logic programs", 1992,
//! section 6; Bourdoncle, "Abstract debugging of higher-order imperative languages", 1993.

use crate::analysis::calls::supergraph::{Flow, Reversed, local_edge};
use crate::analysis::calls::transfer::recall_argument;
use crate::analysis::options::Options;
use crate::analysis::semantics::Semantics;
use crate::analysis::state::State;
use crate::analysis::transfer::Transfer;
use crate::analysis::verdict::{Occurrence, Verdict, judge_at};
use crate::cfg::{Action, CheckId, NodeId, Operand, RoutineId, Test};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{CompareOp, Expr, Var};
use crate::lattice::solver::{self, Graph, Stop, System};
use crate::lattice::{Lattice, Thresholds};
use crate::syntax::Sort;

/// Each occurrence of a check costs passes over the whole program, so only this many get them.
const MAX_GOALS: usize = 64;

/// What must hold just after an `input` of the main routine, if a goal is to fail later.
pub struct Necessary {
    pub node: NodeId,
    /// The place of the `input` among the node's actions.
    pub action: usize,
    pub after: Numeric,
}

/// Turns the verdicts that it can from "may fail" to "proved". Returns the checks that it settled.
pub fn prove(
    semantics: &Semantics,
    invariants: &[State],
    judged: &mut [(Occurrence, Verdict)],
    options: &Options,
) -> Vec<CheckId> {
    let (mut proved, mut lost) = (Vec::new(), Vec::new());
    let is_goal = |check| options.goals.as_ref().is_none_or(|goals| goals.contains(&check));
    let open = judged.iter_mut().filter(|(at, verdict)| !verdict.is_safe() && is_goal(at.check));
    for (goal, verdict) in open.take(if options.backward == 0 { 0 } else { MAX_GOALS }) {
        if lost.contains(&goal.check) {
            continue;
        }
        if refutes(semantics, invariants, *goal, options.backward, &for_solver(semantics, options))
        {
            *verdict = Verdict::Proved;
            proved.push(goal.check);
        } else {
            lost.push(goal.check);
        }
    }
    proved.retain(|check| !lost.contains(check));
    proved
}

fn for_solver(semantics: &Semantics, options: &Options) -> solver::Options {
    solver::Options { record: false, ..options.solver_among(&semantics.cfg.constants) }
}

/// Whether `rounds` of a backward and a forward pass show that `goal` never fails.
fn refutes(
    semantics: &Semantics,
    invariants: &[State],
    goal: Occurrence,
    rounds: usize,
    options: &solver::Options,
) -> bool {
    let mut invariants = invariants.to_vec();
    for _ in 0..rounds {
        let backward = solver::solve(&Backward::new(semantics, &invariants, &[goal]), options);
        if backward.stop != Stop::Stable {
            return false;
        }
        let forward = solver::solve(&Confined { semantics, within: &backward.values }, options);
        if forward.stop != Stop::Stable {
            return false;
        }
        let mut judged =
            judge_at(semantics, goal.location, &forward.values[goal.location]).into_iter();
        if judged.all(|(occurrence, verdict)| occurrence != goal || verdict.is_safe()) {
            return true;
        }
        if forward.values.iter().zip(&invariants).all(|(new, old)| old.leq(new)) {
            return false;
        }
        invariants = forward.values;
    }
    false
}

/// One entry for each copy of each `input` in the main routine; `None` if the pass did not end.
pub fn necessary_inputs(
    semantics: &Semantics,
    invariants: &[State],
    goals: &[Occurrence],
    options: &Options,
) -> Option<Vec<Necessary>> {
    let system = Backward::new(semantics, invariants, goals);
    let solution = solver::solve(&system, &for_solver(semantics, options));
    let mut found = Vec::new();
    for (location, at) in semantics.graph.locations.iter().enumerate() {
        if semantics.cfg.node(at.node).routine == RoutineId::MAIN {
            system.before_node(location, &solution.values, &mut |action, after| {
                found.push(Necessary { node: at.node, action, after: after.clone() });
            });
        }
    }
    (solution.stop == Stop::Stable).then_some(found)
}

/// For each location, the states there from which one of `goals` may fail.
pub fn preconditions(
    semantics: &Semantics,
    invariants: &[State],
    goals: &[Occurrence],
    options: &Options,
) -> Option<Vec<Numeric>> {
    let system = Backward::new(semantics, invariants, goals);
    let solution = solver::solve(&system, &for_solver(semantics, options));
    (solution.stop == Stop::Stable).then_some(solution.values)
}

struct Backward<'a> {
    semantics: &'a Semantics,
    goals: &'a [Occurrence],
    reversed: Reversed,
    /// For each location, the forward state before each action and after the last.
    reachable: Vec<Vec<Numeric>>,
}

impl<'a> Backward<'a> {
    fn new(
        semantics: &'a Semantics,
        invariants: &[State],
        goals: &'a [Occurrence],
    ) -> Backward<'a> {
        let followed = |step: &Transfer| {
            let mut numbers = step.state.numbers.clone();
            numbers.retain(&|var| is_followed(semantics, var));
            numbers
        };
        let between_actions = |(location, invariant): (usize, &State)| {
            let mut step = Transfer::new(semantics, location, invariant.clone());
            let mut states = vec![followed(&step)];
            for action in semantics.actions(location) {
                step.perform(std::slice::from_ref(action));
                states.push(followed(&step));
            }
            states
        };
        let reachable = invariants.iter().enumerate().map(between_actions).collect();
        Backward { semantics, goals, reversed: semantics.graph.reversed(), reachable }
    }

    /// The equation of `location`. It tells `at_input` what must hold after each `input`.
    fn before_node(
        &self,
        location: usize,
        values: &[Numeric],
        at_input: &mut dyn FnMut(usize, &Numeric),
    ) -> Numeric {
        let (actions, reachable) = (self.semantics.actions(location), &self.reachable[location]);
        let mut state = self.bottom();
        for &(index, to) in &self.reversed.outgoing[location] {
            let flow = self.semantics.graph.incoming[to][index];
            if !values[to].is_bottom() {
                let before = self.before_flow(location, flow, values[to].clone());
                state = state.join(&self.confine(before, &reachable[actions.len()]));
            }
        }
        for (index, action) in actions.iter().enumerate().rev() {
            if let Action::Input(..) = action {
                at_input(index, &state);
            }
            self.before_action(action, &mut state);
            state = self.confine(state, &reachable[index]);
            if let Action::Check(check, test) = action
                && self.goals.contains(&Occurrence { location, action: index, check: *check })
            {
                let mut failing = reachable[index].clone();
                assume(&mut failing, &test.negated());
                state = state.join(&self.confine(failing, &reachable[index]));
            }
        }
        state
    }

    fn confine(&self, mut state: Numeric, reachable: &Numeric) -> Numeric {
        state.retain(&|var| is_followed(self.semantics, var));
        state.meet(reachable)
    }

    fn before_flow(&self, location: usize, flow: Flow, mut state: Numeric) -> Numeric {
        let semantics = self.semantics;
        let Semantics { cfg, graph, layout, .. } = semantics;
        match flow {
            Flow::Local { holds, .. } => {
                if let Some((test, edge)) =
                    local_edge(&cfg.node(graph.locations[location].node).exit, holds)
                {
                    edge.actions
                        .iter()
                        .rev()
                        .for_each(|action| self.before_action(action, &mut state));
                    test.into_iter().for_each(|t| {
                        assume(&mut state, &if holds { t.clone() } else { t.negated() })
                    });
                }
            }
            Flow::Call { call, .. } => {
                let bindings = || semantics.bindings(cfg.call(call));
                bindings().for_each(|(param, _)| state.rename(param, layout.link(param)));
                state.retain(&|var| layout.is_link(var) || cfg.is_global(var));
                for (param, arg) in bindings() {
                    if let Operand::Int(arg) = arg {
                        recall_argument(&mut state, layout.link(param), arg);
                    }
                }
            }
            Flow::Return { from, call, .. } if from == location => {
                let call = cfg.call(call);
                call.next
                    .actions
                    .iter()
                    .rev()
                    .for_each(|action| self.before_action(action, &mut state));
                state.retain(&|var| Some(var) != call.result && !semantics.may_change(call, var));
            }
            Flow::Return { .. } | Flow::Start => return self.bottom(),
        }
        state
    }

    fn before_action(&self, action: &Action, state: &mut Numeric) {
        let after = self.semantics.layout.scratch();
        let compare = |op, value: &Expr| Expr::from(after).compare(op, value.clone());
        match action {
            _ if state.is_bottom() => {}
            Action::Assume(test) | Action::Check(_, test) => assume(state, test),
            Action::Assign(var, Operand::Int(value)) => {
                state.rename(*var, after);
                recall_argument(state, after, value);
                state.forget(after);
            }
            Action::Input(var, Some((low, high))) => {
                state.rename(*var, after);
                state.assume(&compare(CompareOp::Ge, low).and(compare(CompareOp::Le, high)));
                state.forget(after);
            }
            Action::Declare(var) | Action::Discard(var) => state.forget(*var),
            _ => action.target().into_iter().for_each(|var| state.forget(var)),
        }
    }
}

fn is_followed(semantics: &Semantics, var: Var) -> bool {
    let info = semantics.cfg.vars.get(var.index());
    info.is_some_and(|info| info.sort == Sort::Int && !info.address_taken)
}

fn assume(state: &mut Numeric, test: &Test) {
    if let Test::Int(condition) = test {
        state.assume(condition);
    }
}

impl System for Backward<'_> {
    type Value = Numeric;

    fn influences(&self) -> &Graph {
        &self.reversed.predecessors
    }

    fn bottom(&self) -> Numeric {
        self.semantics.bottom.numbers.clone()
    }

    fn evaluate(&self, location: usize, values: &[Numeric]) -> Numeric {
        self.before_node(location, values, &mut |_, _| {})
    }
}

/// The forward equations, kept `within` the result of a backward pass. In a callee that result
/// leaves out the runs that fail after returning, so only the main routine is confined.
struct Confined<'a> {
    semantics: &'a Semantics,
    within: &'a [Numeric],
}

impl System for Confined<'_> {
    type Value = State;

    fn influences(&self) -> &Graph {
        self.semantics.influences()
    }

    fn bottom(&self) -> State {
        self.semantics.bottom()
    }

    fn evaluate(&self, location: usize, values: &[State]) -> State {
        let Semantics { cfg, graph, .. } = self.semantics;
        let mut state = self.semantics.evaluate(location, values);
        if cfg.node(graph.locations[location].node).routine == RoutineId::MAIN {
            state.numbers = state.numbers.meet(&self.within[location]);
        }
        state
    }

    fn widen(
        &self,
        location: usize,
        count: usize,
        old: &State,
        next: &State,
        thresholds: &Thresholds,
    ) -> State {
        self.semantics.widen(location, count, old, next, thresholds)
    }
}

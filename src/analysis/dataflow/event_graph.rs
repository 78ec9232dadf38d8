//! The events on each flow of the supergraph. Here alone are pointers and temporaries dealt with.

use smallvec::SmallVec;

use super::event::Event;
use crate::analysis::calls::supergraph::{Flow, Reversed, local_edge};
use crate::analysis::semantics::Semantics;
use crate::analysis::state::State;
use crate::analysis::transfer::Transfer;
use crate::cfg::{Action, Call, Operand, Place, Test};
use crate::expr::{Expr, Var};
use crate::lattice::Lattice;
use crate::syntax::PointId;

pub struct EventGraph {
    /// For each location, the events of each flow into it.
    pub incoming: Vec<SmallVec<[FlowEvents; 1]>>,
    pub reversed: Reversed,
}

/// The events of one flow, in three parts that follow each other.
#[derive(Default)]
pub struct FlowEvents {
    /// Of the node that the flow leaves, or that made the call.
    pub own: Vec<Event>,
    /// On a call, the callee's parameters get their values. On a return, its locals go.
    pub in_callee: Vec<Event>,
    /// After a return, back in the caller.
    pub on_return: Vec<Event>,
    /// Whether the points-to analysis shows that no run takes this flow.
    pub is_dead: bool,
    /// How many of the first events a run can come to, even so.
    pub reached: usize,
}

impl EventGraph {
    /// `pointers` is the result of a points-to analysis at each location, if there is one.
    pub fn new(semantics: &Semantics, pointers: Option<&[State]>) -> EventGraph {
        let at = pointers.map(|states| move |location: usize| &states[location]);
        let of_flows = |flows: &SmallVec<[Flow; 2]>| {
            flows.iter().map(|&flow| FlowEvents::new(semantics, flow, at)).collect()
        };
        let incoming = semantics.graph.incoming.iter().map(of_flows).collect();
        EventGraph { incoming, reversed: semantics.graph.reversed() }
    }

    /// The flows that read `location`, each with its events and the location that it leads to.
    pub fn outgoing<'a>(
        &'a self,
        semantics: &'a Semantics,
        location: usize,
    ) -> impl Iterator<Item = (Flow, &'a FlowEvents, usize)> {
        self.reversed.outgoing[location].iter().map(move |&(index, to)| {
            (semantics.graph.incoming[to][index], &self.incoming[to][index], to)
        })
    }
}

impl FlowEvents {
    pub fn new<'s>(
        semantics: &Semantics,
        flow: Flow,
        pointers: Option<impl Fn(usize) -> &'s State>,
    ) -> FlowEvents {
        let cfg = &semantics.cfg;
        let Some(from) = flow.sources().next() else {
            let declare = |&var: &Var| Event::Declare { var, is_certain: true };
            return FlowEvents { own: cfg.inputs.iter().map(declare).collect(), ..<_>::default() };
        };
        let node = semantics.node_at(from);
        let step = pointers.as_ref().map(|at| Transfer::new(semantics, from, at(from).clone()));
        let mut log =
            Log { semantics, point: node.statement, step, events: Vec::new(), reached: 0 };
        let mut events = FlowEvents::default();
        log.actions(&node.actions);
        events.reached = if log.is_dead() { log.reached } else { usize::MAX };
        match flow {
            Flow::Start => {}
            Flow::Local { holds, .. } => {
                if let Some((test, edge)) = local_edge(&node.exit, holds) {
                    test.into_iter().for_each(|test| log.test(test, holds));
                    log.actions(&edge.actions);
                }
                events.own = log.take();
            }
            Flow::Call { call, .. } => {
                events.own = log.arguments(cfg.call(call));
                log.step = log.step.map(|step| step.enter(call));
                cfg.routine(cfg.call(call).callee)
                    .params
                    .iter()
                    .for_each(|&it| log.assign(it, None));
                events.in_callee = log.take();
            }
            Flow::Return { call, exit, .. } => {
                events.own = log.arguments(cfg.call(call));
                cfg.routine(cfg.call(call).callee).frame.iter().for_each(|&var| log.discard(var));
                events.in_callee = log.take();
                log.step = log.step.zip(pointers).map(|(step, at)| step.leave(call, at(exit)));
                log.actions(&cfg.call(call).next.actions);
                events.on_return = log.take();
            }
        }
        FlowEvents { is_dead: log.is_dead(), ..events }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Event> {
        self.own.iter().chain(&self.in_callee).chain(&self.on_return)
    }
}

/// Writes down events while it carries the points-to state through the same actions.
struct Log<'a> {
    semantics: &'a Semantics,
    point: PointId,
    step: Option<Transfer<'a>>,
    events: Vec<Event>,
    /// How many events come before the state is ⊥.
    reached: usize,
}

impl Log<'_> {
    fn is_dead(&self) -> bool {
        self.step.as_ref().is_some_and(|step| step.state.is_bottom())
    }

    fn take(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    fn arguments(&mut self, call: &Call) -> Vec<Event> {
        call.args.iter().for_each(|argument| self.operand(argument));
        self.take()
    }

    fn actions(&mut self, actions: &[Action]) {
        for action in actions {
            self.operands(action);
            if !self.is_dead() {
                self.reached = self.events.len();
            }
            if let Action::Store(place, value) = action {
                for (var, is_certain) in self.variables_at(place) {
                    let (point, value) = (self.point, self.value_of(value));
                    self.events.push(Event::Assign { var, point, value, is_certain });
                }
            }
            self.step.iter_mut().for_each(|step| step.perform(std::slice::from_ref(action)));
            match *action {
                Action::Declare(var) if self.is_named(var) => {
                    self.events.push(Event::Declare { var, is_certain: self.is_single(var) });
                }
                Action::Discard(var) => self.discard(var),
                Action::Assign(var, ref value) => self.assign(var, self.value_of(value)),
                _ => action.target().into_iter().for_each(|var| self.assign(var, None)),
            }
        }
    }

    /// What an action reads and computes, before it changes anything.
    fn operands(&mut self, action: &Action) {
        use Action::*;
        match action {
            Declare(_) | Discard(_) | Input(_, None) | AddressOf(..) | NewRecord(..) => {}
            Assign(_, value) => self.operand(value),
            Input(_, Some((low, high))) => [low, high].iter().for_each(|it| self.integer(it, None)),
            Read(value) | Print(value) | NewArray(_, _, value) => self.integer(value, None),
            Assume(test) | Check(_, test) => self.operands_of(test, true),
            Length(_, array) => self.read(*array, true),
            Load(target, place) => {
                self.place(place);
                let cfg = &self.semantics.cfg;
                for (var, is_certain) in self.variables_at(place) {
                    if cfg.var(var).sort == cfg.var(*target).sort {
                        self.read(var, is_certain);
                    }
                }
            }
            Store(place, value) => {
                self.place(place);
                self.operand(value);
            }
        }
    }

    fn test(&mut self, test: &Test, holds: bool) {
        self.operands_of(test, holds);
        self.step.iter_mut().for_each(|step| step.assume(test, holds));
    }

    fn operands_of(&mut self, test: &Test, holds: bool) {
        match test {
            Test::Int(condition) => self.integer(condition, Some(holds)),
            Test::Alias { .. } => test.for_each_read(&mut |var| self.read(var, true)),
        }
    }

    fn operand(&mut self, operand: &Operand) {
        match operand {
            Operand::Int(value) => self.integer(value, None),
            Operand::Reference(var) => var.iter().for_each(|&var| self.read(var, true)),
        }
    }

    fn place(&mut self, place: &Place) {
        self.read(place.base(), true);
        if let Place::Element(_, index) = place {
            self.integer(index, None);
        }
    }

    /// Computes `expr`, which is known to come out as `truth` if that is given.
    fn integer(&mut self, expr: &Expr, truth: Option<bool>) {
        let mut certain = Vec::new();
        surely_computed(expr, truth, &mut certain);
        let read = rustc_hash::FxHashSet::from_iter(
            certain.iter().filter_map(|it| if let Expr::Var(var) = it { Some(*var) } else { None }),
        );
        expr.vars()
            .into_iter()
            .filter(|var| !read.contains(var))
            .for_each(|var| self.read(var, false));
        for part in certain {
            match part {
                Expr::Var(var) => self.read(*var, true),
                Expr::Unary(_, operand) if operand.as_const().is_some() => {}
                Expr::Unary(..) | Expr::Binary(..) if self.is_over_variables(part) => {
                    self.events.push(Event::Evaluate(part.clone()));
                }
                _ => {}
            }
        }
    }

    fn read(&mut self, var: Var, is_certain: bool) {
        self.events.extend(self.is_named(var).then_some(Event::Read { var, is_certain }));
    }

    fn assign(&mut self, var: Var, value: Option<Expr>) {
        if self.is_named(var) {
            let (point, is_certain) = (self.point, self.is_single(var));
            self.events.push(Event::Assign { var, point, value, is_certain });
        }
    }

    fn discard(&mut self, var: Var) {
        let is_certain = !self.semantics.cfg.var(var).address_taken;
        self.events.extend(self.is_named(var).then_some(Event::Discard { var, is_certain }));
    }

    /// The variables that `place` may be, each with whether it surely is.
    fn variables_at(&self, place: &Place) -> Vec<(Var, bool)> {
        let Semantics { layout, policy, .. } = self.semantics;
        match (place, &self.step) {
            (Place::Deref(_), Some(step)) => {
                let cells = step.cells(place).into_iter();
                cells.map(|(var, access)| (var, policy.updates_strongly(&access))).collect()
            }
            (Place::Deref(_), None) => layout.addressed().map(|(_, var)| (var, false)).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether `var` has one instance, so that to assign it is to replace its only value.
    fn is_single(&self, var: Var) -> bool {
        let cfg = &self.semantics.cfg;
        let by_its_kind = cfg.is_global(var) || !cfg.var(var).address_taken;
        self.step.as_ref().map_or(by_its_kind, |step| step.is_single(var))
    }

    fn is_named(&self, var: Var) -> bool {
        !self.semantics.cfg.is_temporary(var)
    }

    fn is_over_variables(&self, expr: &Expr) -> bool {
        expr.vars().into_iter().all(|var| self.is_named(var))
    }

    fn value_of(&self, operand: &Operand) -> Option<Expr> {
        let Operand::Int(value) = operand else { return None };
        self.is_over_variables(value).then(|| value.clone())
    }
}

/// Lists the parts of `expr` that no `&&`, `||` or `?:` can skip, inner ones first.
fn surely_computed<'e>(expr: &'e Expr, truth: Option<bool>, parts: &mut Vec<&'e Expr>) {
    match expr {
        Expr::Not(inner) => surely_computed(inner, truth.map(|truth| !truth), parts),
        // A conjunction is true, or a disjunction false, only if all of its operands are.
        Expr::And(operands) | Expr::Or(operands) => {
            let of_each = truth.filter(|&truth| truth == matches!(expr, Expr::And(_)));
            let count = if of_each.is_some() { operands.len() } else { 1 };
            operands.iter().take(count).for_each(|it| surely_computed(it, of_each, parts));
        }
        Expr::Conditional(test, then, otherwise) => {
            surely_computed(test, None, parts);
            let [mut first, mut second] = [Vec::new(), Vec::new()];
            surely_computed(then, truth, &mut first);
            surely_computed(otherwise, truth, &mut second);
            let second = rustc_hash::FxHashSet::from_iter(second);
            parts.extend(first.into_iter().filter(|part| second.contains(part)));
        }
        _ => expr.operands().for_each(|operand| surely_computed(operand, None, parts)),
    }
    parts.push(expr);
}

//! The transformers of calls and returns.
//!
//! A callee sees the globals and the heap, and remembers the values that its parameters and the
//! globals it assigns had on entry. Its state at the exit therefore relates inputs to outputs. A
//! return meets that relation with the caller's state at the call, whose locals were never touched.
//!
//! Source: Jeannet and Serwe, "Abstracting call-stacks for interprocedural verification of
//! imperative programs", 2004.

use std::collections::BTreeSet;

use crate::analysis::memory::layout::NameId;
use crate::analysis::semantics::Semantics;
use crate::analysis::state::State;
use crate::analysis::transfer::{Transfer, assign_number};
use crate::cfg::{Call, CallId, Operand};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{CompareOp, Expr, Var};
use crate::lattice::Lattice;
use crate::persistent::Map;
use crate::syntax::Sort;

impl Semantics {
    /// Whether a callee can see `dimension`.
    fn is_shared(&self, dimension: Var) -> bool {
        match self.layout.is_variable(dimension) {
            true => self.cfg.is_shared(dimension),
            false => self.layout.member(dimension).is_some(),
        }
    }

    pub fn may_change(&self, call: &Call, dimension: Var) -> bool {
        let effects = &self.effects[call.callee.index()];
        effects.globals.contains(&dimension)
            || effects.memory && self.layout.owner(dimension).is_some()
    }

    /// Whether `state`'s dimension means the same to a caller and its callee. That of a variable
    /// with many instances does not: each frame has its own.
    fn passes(&self, state: &State, dimension: Var) -> bool {
        self.is_shared(dimension)
            && self.layout.owner(dimension).is_none_or(|name| !state.is_many(name))
    }

    /// The variables whose values on entry a callee remembers, each with where it keeps that value.
    fn remembered(&self, call: &Call) -> Vec<(Var, Var)> {
        let effects = &self.effects[call.callee.index()];
        let vars = self.cfg.routine(call.callee).params.iter().chain(&effects.globals);
        let keeper = |&var: &Var| {
            let changes = self.cfg.is_global(var) || effects.params.contains(&var);
            (var, if changes { self.layout.on_entry(var) } else { var })
        };
        vars.filter(|&&var| self.cfg.var(var).sort != Sort::Pointer).map(keeper).collect()
    }

    /// Each parameter of the callee with its argument.
    pub fn bindings<'a>(&'a self, call: &'a Call) -> impl Iterator<Item = (Var, &'a Operand)> {
        self.cfg.routine(call.callee).params.iter().copied().zip(&call.args)
    }
}

impl Transfer<'_> {
    /// Gives the link of each parameter the value of its argument.
    fn evaluate_arguments(&mut self, call: &Call) {
        let semantics = self.semantics;
        for (param, arg) in semantics.bindings(call) {
            assign_number(semantics, &mut self.state.numbers, semantics.layout.link(param), arg);
        }
    }

    /// From the state at a call to the state at the callee's entry.
    pub fn enter(mut self, call: CallId) -> Self {
        let semantics = self.semantics;
        let (call, layout) = (semantics.cfg.call(call), &semantics.layout);
        if !semantics.policy.enters(semantics.cfg.node(call.node).routine == call.callee) {
            self.state.make_bottom();
        }
        if self.state.is_bottom() {
            return self;
        }
        self.evaluate_arguments(call);
        let caller = self.state.clone();
        self.state.numbers.retain(&|d| layout.is_link(d) || semantics.passes(&caller, d));
        if semantics.fixed_targets.is_none() {
            self.state.targets.retain(|&cell, _| semantics.is_shared(cell));
        }
        for (param, arg) in semantics.bindings(call) {
            if let Some(name) = layout.name_of(param) {
                self.allocate(name);
            }
            self.state.numbers.rename(layout.link(param), param);
            if let Operand::Reference(source) = arg {
                self.point(param, caller.targets_of(*source));
            }
            self.summarise(param);
        }
        for (var, keeper) in semantics.remembered(call).into_iter().filter(|(var, k)| var != k) {
            self.state.numbers.assign(keeper, &Expr::from(var));
        }
        self
    }

    /// From the state at a call, and the state at the callee's `exit`, to the state after the call.
    pub fn leave(mut self, call: CallId, exit: &State) -> Self {
        let semantics = self.semantics;
        let call = semantics.cfg.call(call);
        if self.state.is_bottom() || exit.is_bottom() {
            self.state.make_bottom();
            return self;
        }
        self.loaded.clear();
        self.evaluate_arguments(call);
        self.resume_numbers(call, exit);
        if self.state.is_bottom() {
            return self;
        }
        let before = self.state.counts.clone();
        self.resume_memory(call, exit);
        if semantics.effects[call.callee.index()].memory {
            self.drop_unreachable(|name| before.get(&name).is_none());
            self.reload_instances(call);
        }
        self
    }

    fn resume_numbers(&mut self, call: &Call, exit: &State) {
        let semantics = self.semantics;
        let Semantics { cfg, layout, .. } = semantics;
        let mut outputs = semantics.remembered(call);
        let numbers = &mut self.state.numbers;
        for &(global, _) in outputs.iter().filter(|(var, _)| cfg.is_global(*var)) {
            numbers.rename(global, layout.link(global));
        }
        numbers.retain(&|dimension| !semantics.may_change(call, dimension));

        let result = call.result.zip(cfg.routine(call.callee).result);
        outputs.extend(result.map(|(_, returned)| (returned, returned)));
        let mut relation = exit.numbers.clone();
        relation
            .retain(&|d| semantics.passes(exit, d) || outputs.iter().any(|(_, kept)| *kept == d));
        outputs.iter().for_each(|&(var, keeper)| relation.rename(keeper, layout.link(var)));

        *numbers = numbers.meet(&relation);
        for (param, arg) in semantics.bindings(call) {
            if let Operand::Int(arg) = arg
                && !arg.vars().into_iter().any(|var| semantics.may_change(call, var))
            {
                recall_argument(numbers, layout.link(param), arg);
            }
        }
        if let Some((target, returned)) = result {
            numbers.rename(layout.link(returned), target);
        }
        numbers.retain(&|dimension| !layout.is_link(dimension));
    }

    fn resume_memory(&mut self, call: &Call, exit: &State) {
        let semantics = self.semantics;
        let changed = |cell| semantics.may_change(call, cell);
        let state = &mut self.state;
        state.targets = select(&state.targets, &exit.targets, changed);
        state.contents = select(&state.contents, &exit.contents, changed);
        if semantics.effects[call.callee.index()].memory {
            state.counts = exit.counts.clone();
        }
        let result = call.result.zip(semantics.cfg.routine(call.callee).result);
        if let Some((target, returned)) =
            result.filter(|(t, _)| semantics.cfg.var(*t).sort != Sort::Int)
        {
            self.point(target, exit.targets_of(Some(returned)));
        }
    }

    /// Frees the names that are `fresh` and that nothing else leads to. No caller can hold such an
    /// object, so the next one under its name is again the only one.
    fn drop_unreachable(&mut self, fresh: impl Fn(NameId) -> bool) {
        let (layout, state) = (&self.semantics.layout, &mut self.state);
        let names = state.counts.iter().map(|(name, _)| *name);
        let mut dead: BTreeSet<NameId> = names.filter(|&name| fresh(name)).collect();
        let is_dead =
            |dead: &BTreeSet<NameId>, cell| layout.owner(cell).is_some_and(|n| dead.contains(&n));
        loop {
            let holders = state.targets.iter().filter(|(cell, _)| !is_dead(&dead, **cell));
            let held = holders.flat_map(|(_, targets)| targets).filter_map(|target| target.name());
            let reached: BTreeSet<NameId> = held.filter(|name| dead.contains(name)).collect();
            if reached.is_empty() {
                break;
            }
            dead = &dead - &reached;
        }
        if dead.is_empty() {
            return;
        }
        state.counts.retain(|name, _| !dead.contains(name));
        state.numbers.retain(&|cell| !is_dead(&dead, cell));
        state.contents.retain(|&cell, _| !is_dead(&dead, cell));
        if self.semantics.fixed_targets.is_none() {
            state.targets.retain(|&cell, _| !is_dead(&dead, cell));
        }
    }

    /// The caller's instance of a variable with many is known only as one of them.
    fn reload_instances(&mut self, call: &Call) {
        let Semantics { cfg, layout, .. } = self.semantics;
        let frame = &cfg.routine(cfg.node(call.node).routine).frame;
        for (name, var) in layout.addressed() {
            if self.state.is_many(name) && cfg.var(var).sort == Sort::Int && frame.contains(&var) {
                let mut value = self.contents_of([var]);
                value.rename(layout.scratch(), var);
                self.state.numbers = self.state.numbers.meet(&value);
            }
        }
    }
}

/// Applies to an argument what the callee found of its parameter, so that a condition tested by a
/// helper such as `check(x < n)` holds afterwards.
pub fn recall_argument(numbers: &mut Numeric, param: Var, arg: &Expr) {
    if !arg.is_condition() {
        return numbers.assume(&Expr::from(param).compare(CompareOp::Eq, arg.clone()));
    }
    for (op, implied) in [(CompareOp::Eq, arg.clone()), (CompareOp::Ne, !arg)] {
        let mut otherwise = numbers.clone();
        otherwise.assume(&Expr::from(param).compare(op, Expr::FALSE));
        if otherwise.is_bottom() {
            return numbers.assume(&implied);
        }
    }
}

/// The callee's entries for the cells that it may have `changed`, and the caller's for the rest.
fn select<V: Clone + PartialEq>(
    caller: &Map<Var, V>,
    callee: &Map<Var, V>,
    changed: impl Fn(Var) -> bool,
) -> Map<Var, V> {
    caller.merge(callee, |&cell, before, after| if changed(cell) { after } else { before }.cloned())
}

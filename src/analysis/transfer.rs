//! What each action does to an abstract state. Memory and calls have modules of their own.

use super::semantics::Semantics;
use super::state::{State, Target, Targets};
use crate::cfg::{Action, Init, Operand, Test};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{CompareOp, Expr, Var};
use crate::lattice::Lattice;
use crate::syntax::Sort;

/// A state on its way through the actions of one location.
#[derive(Clone)]
pub struct Transfer<'a> {
    pub semantics: &'a Semantics,
    pub location: usize,
    pub state: State,
    /// Temporaries that still equal the single cell they were loaded from, which a guard on them
    /// therefore refines too.
    pub loaded: Vec<(Var, Var)>,
}

impl<'a> Transfer<'a> {
    pub fn new(semantics: &'a Semantics, location: usize, state: State) -> Transfer<'a> {
        Transfer { semantics, location, state, loaded: Vec::new() }
    }

    pub fn perform(&mut self, actions: &[Action]) {
        for action in actions {
            if self.state.is_bottom() {
                return;
            }
            self.action(action);
        }
    }

    fn action(&mut self, action: &Action) {
        if !matches!(
            action,
            Action::Load(..) | Action::Assume(_) | Action::Check(..) | Action::Read(_)
        ) {
            self.loaded.clear();
        }
        match action {
            Action::Read(_) | Action::Print(_) => {}
            Action::Check(_, Test::Int(condition)) if *condition == Expr::TRUE => {}
            Action::Declare(var) => self.declare(*var),
            Action::Discard(var) => self.discard(*var),
            Action::Assign(var, value) => self.assign(*var, value),
            Action::Input(var, range) => self.input(*var, range.as_ref()),
            Action::Assume(test) | Action::Check(_, test) => self.assume(test, true),
            Action::AddressOf(pointer, var) => {
                let name = self.semantics.layout.name_of(*var);
                self.point(*pointer, name.map(Target::Object).into_iter().collect());
            }
            Action::NewRecord(pointer, site) => self.new_record(*pointer, *site),
            Action::NewArray(array, site, length) => self.new_array(*array, *site, length),
            Action::Length(var, array) => self.length(*var, *array),
            Action::Load(var, place) => self.load(*var, place),
            Action::Store(place, value) => self.store(place, value),
        }
        if let Some(var) = action.target() {
            self.summarise(var);
        }
    }

    pub fn declare(&mut self, var: Var) {
        let Semantics { cfg, layout, .. } = self.semantics;
        if let Some(name) = layout.name_of(var) {
            self.allocate(name);
        }
        match (cfg.var(var).sort, cfg.init) {
            (Sort::Int, Init::Zero) => self.state.numbers.assign(var, &Expr::from(0)),
            (Sort::Int, Init::Any) => self.state.numbers.forget(var),
            _ => self.assign(var, &Operand::Reference(None)),
        }
        self.summarise(var);
    }

    fn discard(&mut self, var: Var) {
        // A cell outlives its variable, and while it is the only one the dimension stands for it.
        let addressed = self.semantics.cfg.var(var).address_taken;
        if !addressed || !self.is_single(var) {
            self.state.numbers.forget(var);
        }
        if !addressed && self.semantics.fixed_targets.is_none() {
            self.state.targets.remove(&var);
        }
    }

    pub fn assign(&mut self, var: Var, value: &Operand) {
        assign_number(self.semantics, &mut self.state.numbers, var, value);
        if let Operand::Reference(source) = value {
            self.point(var, self.state.targets_of(*source));
        }
    }

    fn input(&mut self, var: Var, range: Option<&(Expr, Expr)>) {
        let numbers = &mut self.state.numbers;
        let Some((low, high)) = range else { return numbers.forget(var) };
        let mentioned = [low, high].iter().any(|bound| bound.vars().contains(&var));
        let chosen = if mentioned { self.semantics.layout.scratch() } else { var };
        let compare = |op, bound: &Expr| Expr::from(chosen).compare(op, bound.clone());
        numbers.forget(chosen);
        numbers.assume(&low.clone().compare(CompareOp::Le, high.clone()));
        if low == high {
            numbers.assign(chosen, low);
        }
        numbers.assume(&compare(CompareOp::Ge, low).and(compare(CompareOp::Le, high)));
        if mentioned {
            numbers.rename(chosen, var);
        }
    }

    /// Keeps the states in which `test` comes out as `holds`.
    pub fn assume(&mut self, test: &Test, holds: bool) {
        if self.state.is_bottom() {
            return;
        }
        match test {
            Test::Int(condition) if holds => self.state.numbers.assume(condition),
            Test::Int(condition) => self.state.numbers.assume(&!condition),
            &Test::Alias { left, right, same } => self.assume_alias(left, right, same == holds),
        }
        self.refine_loaded_cells();
    }

    /// Whether `var` has just one instance, as any variable has whose address is not taken.
    pub fn is_single(&self, var: Var) -> bool {
        self.semantics.layout.name_of(var).is_none_or(|name| !self.state.is_many(name))
    }

    /// Makes a pointer or array variable refer to `targets`.
    pub fn point(&mut self, var: Var, targets: Targets) {
        self.set_targets(var, targets, self.is_single(var));
    }
}

/// The numeric part of `dimension = value`: an integer's value, or an array's length.
pub fn assign_number(
    semantics: &Semantics,
    numbers: &mut Numeric,
    dimension: Var,
    value: &Operand,
) {
    match value {
        Operand::Int(value) if value.is_condition() => {
            let [yes, no] = [(value.clone(), 1), (!value, 0)].map(|(case, truth)| {
                let mut numbers = numbers.clone();
                numbers.assume(&case);
                numbers.assign(dimension, &Expr::from(truth));
                numbers
            });
            *numbers = yes.join(&no);
        }
        Operand::Int(value) => numbers.assign(dimension, value),
        &Operand::Reference(Some(array)) if semantics.cfg.var(array).sort == Sort::Array => {
            numbers.assign(dimension, &Expr::from(array));
        }
        Operand::Reference(_) => numbers.forget(dimension),
    }
}

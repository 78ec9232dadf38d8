//! Any shape as a domain of states.

use std::rc::Rc;

use super::shape::{Empty, Points, Shape, Widened};
use super::{describe, transfer};
use crate::domains::StateDomain;
use crate::domains::cases::Splits;
use crate::domains::value::{Congruence, Interval};
use crate::expr::linear::Constraint;
use crate::expr::{Expr, Names, Var};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};

#[derive(Clone, Debug)]
pub struct Relational<S> {
    /// `None` is ⊥.
    shape: Option<S>,
    origin: Origin<S>,
    /// How many times in a row Δ takes the smaller value. Refining only the infinite bounds would
    /// gain little here, since a relation to a bounded variable makes every bound finite.
    narrowings: usize,
    /// Whether an expression that led here was too large to be followed in full.
    approximated: bool,
}

/// What a value must remember for its sequence to stabilise. It has no bearing on γ.
#[derive(Clone, Debug)]
enum Origin<S> {
    Other,
    Widening { seed: Rc<S> },
    Narrowing { steps: usize },
}

impl<S: Shape> Relational<S> {
    pub fn top(narrowings: usize) -> Self {
        Relational { shape: Some(S::top()), origin: Origin::Other, narrowings, approximated: false }
    }

    pub fn shape(&self) -> Option<&S> {
        self.shape.as_ref()
    }

    /// Gives the shape, with its budget of work renewed.
    fn begin_operation(&self) -> Option<&S> {
        self.shape.as_ref().inspect(|shape| shape.begin_operation())
    }

    /// The result of an operation on `self` and `other`.
    fn result(&self, other: &Self, shape: Option<S>, origin: Origin<S>) -> Self {
        let approximated = self.approximated || other.approximated;
        Relational { shape, origin, narrowings: self.narrowings, approximated }
    }

    fn transform(&mut self, transform: impl FnOnce(&mut S, &mut Splits) -> Result<(), Empty>) {
        let mut splits = Splits::new();
        self.change(|shape| transform(shape, &mut splits));
        self.approximated |= splits.ran_out;
    }

    fn change(&mut self, change: impl FnOnce(&mut S) -> Result<(), Empty>) {
        self.origin = Origin::Other;
        self.begin_operation();
        if self.shape.as_mut().is_some_and(|shape| change(shape).is_err()) {
            self.shape = None;
        }
    }

    fn project(&mut self, project: impl FnOnce(&mut S)) {
        self.origin = Origin::Other;
        self.begin_operation();
        self.shape.as_mut().map(project);
    }
}

impl<S: Shape> Lattice for Relational<S> {
    fn is_bottom(&self) -> bool {
        self.shape.is_none()
    }

    fn leq(&self, other: &Self) -> bool {
        self.shape.as_ref().is_none_or(|a| other.shape.as_ref().is_some_and(|b| a.leq(b)))
    }

    fn join(&self, other: &Self) -> Self {
        let shape = match (self.begin_operation(), other.begin_operation()) {
            (Some(a), Some(b)) => Some(a.join(b)),
            (a, b) => a.or(b).cloned(),
        };
        self.result(other, shape, Origin::Other)
    }

    fn meet(&self, other: &Self) -> Self {
        let mut both = self.clone();
        both.change(|a| a.meet(other.shape.as_ref().ok_or(Empty)?));
        both.approximated |= other.approximated;
        both
    }

    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        if next.leq(self) {
            return self.clone();
        }
        let (Some(old), Some(new)) = (self.begin_operation(), next.begin_operation()) else {
            return self.join(next);
        };
        let start = if let Origin::Widening { seed } = &self.origin { &**seed } else { old };
        let Widened { value, seed } = start.widen(&old.join(new), thresholds);
        self.result(next, Some(value), Origin::Widening { seed: Rc::new(seed) })
    }

    fn narrow(&self, next: &Self) -> Self {
        let steps = if let Origin::Narrowing { steps } = self.origin { steps } else { 0 };
        if steps >= self.narrowings || self.leq(next) {
            return self.clone();
        }
        let shape = if next.leq(self) { next.shape.clone() } else { self.meet(next).shape };
        self.result(next, shape, Origin::Narrowing { steps: steps + 1 })
    }
}

impl<S: Shape> StateDomain for Relational<S> {
    fn assign(&mut self, var: Var, value: &Expr) {
        self.transform(|shape, splits| transfer::assign(shape, var, value, splits));
    }

    fn assume(&mut self, condition: &Expr) {
        self.transform(|shape, splits| transfer::assume(shape, condition, splits));
    }

    fn forget(&mut self, var: Var) {
        if self.shape.as_ref().is_some_and(|shape| shape.mentions(var)) {
            self.project(|shape| shape.forget(var));
        }
    }

    fn variables(&self) -> Vec<Var> {
        self.shape.as_ref().map_or_else(Vec::new, S::vars)
    }

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool {
        self.shape.as_ref().is_some_and(|shape| shape.contains(state))
    }

    fn condition(&self) -> Expr {
        self.shape
            .as_ref()
            .map_or(Expr::FALSE, |shape| describe::condition(shape.minimal_constraints()))
    }

    fn alpha(&self, vars: &[Var], rows: &[&[Option<Int>]]) -> Self {
        let hull = (!rows.is_empty()).then(|| S::hull(&Points::new(vars, rows)));
        self.result(self, hull, Origin::Other)
    }

    fn retain(&mut self, keep: &dyn Fn(Var) -> bool) {
        if !self.variables().into_iter().all(keep) {
            self.project(|shape| shape.retain(keep));
        }
    }

    fn rename(&mut self, from: Var, to: Var) {
        self.project(|shape| {
            shape.forget(to);
            shape.rename(from, to);
        });
    }

    fn range(&self, expr: &Expr) -> Interval {
        let range = |shape| transfer::range(shape, expr, &mut Splits::new());
        self.begin_operation().map_or(Interval::BOTTOM, range)
    }

    fn congruence(&self, var: Var) -> Congruence {
        let Some(shape) = &self.shape else { return Congruence::BOTTOM };
        shape.value(var).map_or_else(|| shape.class(var), |value| Congruence::new(0, value))
    }

    fn relations(&self, var: Var) -> Vec<Expr> {
        let relations = self.shape.iter().flat_map(|shape| shape.relations(var));
        relations.map(|relation| relation.to_expr()).collect()
    }

    fn restrict(&mut self, var: Var, range: &Interval, class: &Congruence) {
        let Some(shape) = &self.shape else { return };
        let known = shape.range(&var.into());
        let (range, _) = known.meet(range).reduce(class);
        if range != known || range.is_bottom() {
            self.change(|shape| {
                shape.constrain(&Constraint::within(&var.into(), &range))?;
                transfer::tighten(shape, [var])
            });
        }
    }

    fn describe(&self, names: Names) -> Vec<String> {
        let constraints =
            self.shape.as_ref().map_or(vec![Constraint::never()], S::minimal_constraints);
        describe::facts(constraints, names)
    }

    fn over_budget(&self) -> bool {
        self.shape.as_ref().is_some_and(|shape| self.approximated || shape.is_coarse())
    }
}

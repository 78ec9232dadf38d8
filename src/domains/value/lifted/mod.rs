//! The lifting of a value domain to states: a value for each variable, and no relations.
//!
//! An assignment applies the domain's own operators, one at a time, so that its result is the one
//! that a reader gets from their tables. A guard is refined as far as one pass allows.

mod guard;
mod reduced;

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use guard::Guard;
use reduced::{GuardValue, Reduced};

use super::{Congruence, Interval, ValueDomain};
use crate::domains::StateDomain;
use crate::expr::{Expr, UnaryOp, Var};
use crate::int::Int;
use crate::lattice::galois::Galois;
use crate::lattice::{Lattice, Thresholds};
use crate::persistent::Map;

/// Keeps values within a part of their lattice, by taking the least value of that part above each.
pub trait Rounding<V>: Clone + 'static {
    fn round(&self, value: V) -> V;
}

/// Every value is allowed.
#[derive(Clone)]
pub struct Exact;

impl<V> Rounding<V> for Exact {
    fn round(&self, value: V) -> V {
        value
    }
}

/// States of values `V`, whose guards compute with values `W`.
#[derive(Clone)]
pub struct Lifted<V, W = Reduced<V>, R = Exact> {
    /// `None` is ⊥. The map holds neither ⊥ nor ⊤: a variable that it lacks is ⊤.
    values: Option<Map<Var, V>>,
    rounding: R,
    guard_values: PhantomData<W>,
}

impl<V: ValueDomain, W: GuardValue<V>> Lifted<V, W> {
    pub fn top() -> Self {
        Self::rounded_top(Exact)
    }
}

impl<V: ValueDomain, W: GuardValue<V>, R: Rounding<V>> Lifted<V, W, R> {
    pub fn rounded_top(rounding: R) -> Self {
        Lifted { values: Some(Map::new()), rounding, guard_values: PhantomData }
    }

    fn with(&self, values: Option<Map<Var, V>>) -> Self {
        Lifted { values, rounding: self.rounding.clone(), guard_values: PhantomData }
    }

    fn get(&self, var: Var) -> V {
        let values = self.values.as_ref();
        values.map_or_else(V::bottom, |values| values.get(&var).cloned().unwrap_or_else(V::top))
    }

    fn set(&mut self, var: Var, value: V) {
        let value = self.rounding.round(value);
        match &mut self.values {
            _ if value.is_bottom() => self.values = None,
            Some(values) if value == V::top() => drop(values.remove(&var)),
            // Writing an equal value would still unshare a path of the map.
            Some(values) if values.get(&var) != Some(&value) => values.insert(var, value),
            _ => {}
        }
    }

    fn entries(&self) -> impl Iterator<Item = (Var, &V)> {
        self.values.iter().flat_map(Map::iter).map(|(&var, value)| (var, value))
    }

    fn evaluate(&self, expr: &Expr) -> V {
        self.rounding.round(match expr {
            Expr::Const(value) => V::of(value),
            Expr::Var(var) => self.get(*var),
            Expr::Unary(op, a) => match (op, a.as_const()) {
                (UnaryOp::Neg, Some(literal)) => V::of(&-literal),
                _ => V::unary(*op, &self.evaluate(a)),
            },
            Expr::Binary(op, a, b) => V::binary(*op, &self.evaluate(a), &self.evaluate(b)),
            _ => self.evaluate_reduced(expr).into_value(),
        })
    }

    fn evaluate_reduced(&self, expr: &Expr) -> W {
        self.values.as_ref().map_or_else(W::bottom, |values| Guard::new(values).value_of(expr))
    }

    /// Applies `operator` to each variable that differs. The cost follows the number of those.
    fn pointwise(&self, other: &Self, operator: impl Fn(&V, &V) -> V) -> Option<Self> {
        let (left, right) = (self.values.as_ref()?, other.values.as_ref()?);
        let (top, mut result) = (V::top(), self.clone());
        for (&var, a, b) in left.diff(right) {
            result.set(var, operator(a.unwrap_or(&top), b.unwrap_or(&top)));
        }
        Some(result)
    }

    /// The one of the two that is not ⊥, if there is one.
    fn or(&self, other: &Self) -> Self {
        if self.is_bottom() { other.clone() } else { self.clone() }
    }
}

impl<V: ValueDomain, W: GuardValue<V>, R: Rounding<V>> Lattice for Lifted<V, W, R> {
    fn is_bottom(&self) -> bool {
        self.values.is_none()
    }

    fn leq(&self, other: &Self) -> bool {
        match (&self.values, &other.values) {
            (Some(left), Some(right)) => {
                left.len() >= right.len()
                    && left
                        .diff(right)
                        .all(|(_, a, b)| b.is_none_or(|b| a.is_some_and(|a| a.leq(b))))
            }
            (left, _) => left.is_none(),
        }
    }

    fn join(&self, other: &Self) -> Self {
        self.pointwise(other, V::join).unwrap_or_else(|| self.or(other))
    }

    fn meet(&self, other: &Self) -> Self {
        self.pointwise(other, V::meet).unwrap_or_else(|| self.with(None))
    }

    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        self.pointwise(next, |a, b| a.widen(b, thresholds)).unwrap_or_else(|| self.or(next))
    }

    fn narrow(&self, next: &Self) -> Self {
        self.pointwise(next, V::narrow).unwrap_or_else(|| self.with(None))
    }
}

impl<V: ValueDomain, W: GuardValue<V>, R: Rounding<V>> StateDomain for Lifted<V, W, R> {
    fn assign(&mut self, var: Var, value: &Expr) {
        self.set(var, self.evaluate(value));
    }

    fn assume(&mut self, condition: &Expr) {
        let Some(values) = &self.values else { return };
        match Guard::<V, W>::new(values).refine(condition) {
            Some(refined) => refined.into_iter().for_each(|(var, w)| self.set(var, w.into_value())),
            None => self.values = None,
        }
    }

    fn forget(&mut self, var: Var) {
        self.set(var, V::top());
    }

    fn variables(&self) -> Vec<Var> {
        self.entries().map(|(var, _)| var).collect()
    }

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool {
        self.values.is_some() && self.entries().all(|(var, value)| value.contains(&state(var)))
    }

    fn condition(&self) -> Expr {
        let parts = self.entries().map(|(var, value)| value.condition(&var.into()));
        if self.is_bottom() { Expr::FALSE } else { Expr::all(parts) }
    }

    /// Sets of states, to a set of values for each variable, to a `V` for each.
    fn alpha(&self, vars: &[Var], rows: &[&[Option<Int>]]) -> Self {
        if rows.is_empty() {
            return self.with(None);
        }
        let extract = |value: &Option<Int>| value.as_ref().map_or_else(V::top, V::of);
        let one_variable = Galois::from_extraction(Vec::new(), V::bottom(), extract);
        let connection = Galois::per_variable(vars.len()).then(one_variable.pointwise());
        let values = connection.alpha(&rows.iter().map(|&row| Cow::Borrowed(row)).collect());
        let mut state = self.with(Some(Map::new()));
        vars.iter().zip(values).for_each(|(&var, value)| state.set(var, value));
        state
    }

    fn retain(&mut self, keep: &dyn Fn(Var) -> bool) {
        self.values.iter_mut().for_each(|values| values.retain(|&var, _| keep(var)));
    }

    fn range(&self, expr: &Expr) -> Interval {
        match expr {
            Expr::Var(var) => self.get(*var).range(),
            _ => self.evaluate_reduced(expr).range(),
        }
    }

    fn congruence(&self, var: Var) -> Congruence {
        self.get(var).class()
    }

    fn restrict(&mut self, var: Var, range: &Interval, class: &Congruence) {
        self.set(var, self.get(var).restrict(range, class));
    }

    fn describe(&self, names: &dyn Fn(Var) -> String) -> Vec<String> {
        self.entries().map(|(var, value)| value.describe(&names(var))).collect()
    }

    fn describe_var(&self, var: Var) -> String {
        self.get(var).to_string()
    }
}

impl<V: ValueDomain, W, R> fmt::Debug for Lifted<V, W, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.values {
            Some(values) => values.fmt(f),
            None => f.write_str("⊥"),
        }
    }
}

//! The product of two domains: a pair of states, which stands for what both stand for
//! (Cousot and Cousot, 1979).
//!
//! In the reduced product the sides tell each other what they know after every transformer. They
//! never do after a join, a widening or a narrowing: reducing a widened value could bring back the
//! bounds that the widening gave up, and the iteration might not end.

use std::borrow::Cow;

use indexmap::IndexSet;

use super::reduction::{self, Reduction};
use crate::domains::numeric::union_of_variables;
use crate::domains::relational::{describe, fewer_constraints};
use crate::domains::value::{Congruence, Interval};
use crate::domains::{Numeric, StateDomain};
use crate::expr::linear::Constraint;
use crate::expr::{Expr, Names, Var};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};

#[derive(Clone, Debug)]
pub struct Product {
    /// Both are ⊥ if either is.
    sides: [Numeric; 2],
    /// `None` in the direct product.
    reduction: Option<Reduction>,
}

impl Product {
    pub fn new(left: Numeric, right: Numeric, reduction: Option<Reduction>) -> Product {
        let mut product = Product { sides: [left, right], reduction };
        product.smash();
        product
    }

    pub fn sides(&self) -> &[Numeric] {
        &self.sides
    }

    /// Makes both sides ⊥ if one is.
    fn smash(&mut self) {
        if self.sides[0].is_bottom() != self.sides[1].is_bottom() {
            self.each(|side| side.assume(&Expr::FALSE));
        }
    }

    fn each(&mut self, change: impl Fn(&mut Numeric)) {
        self.sides.iter_mut().for_each(change);
    }

    fn pairwise(
        &self,
        other: &Product,
        combine: impl Fn(&Numeric, &Numeric) -> Numeric,
    ) -> Product {
        let [left, right] = [0, 1].map(|side| combine(&self.sides[side], &other.sides[side]));
        Product::new(left, right, self.reduction)
    }

    /// Reduces after a transformer that changed what is known of `vars`.
    fn reduce(&mut self, vars: impl FnOnce(&Product) -> Vec<Var>) {
        if let Some(reduction) = self.reduction {
            let vars = vars(self);
            reduction.reduce(&mut self.sides, vars);
        }
        self.smash();
    }

    /// `expr`, as simple as the two sides together can make it.
    fn simplified<'a>(&self, expr: &'a Expr) -> Cow<'a, Expr> {
        let simpler = self.reduction.and_then(|_| reduction::simplified(expr, self));
        simpler.map_or(Cow::Borrowed(expr), Cow::Owned)
    }

    /// The sides, each without those of `vars` of which the other says at least as much.
    fn without_repetition(&self, vars: &[Var]) -> [Numeric; 2] {
        let mut sides = self.sides.clone();
        for &var in vars.iter().filter(|_| self.reduction.is_some()) {
            reduction::share_values(&mut sides, var);
        }
        for (own, other) in [(1, 0), (0, 1)] {
            // A range and a class can replace what a side knows only of an unrelated variable.
            for &var in vars {
                if !sides[own].relations(var).is_empty() {
                    continue;
                }
                let mut without = sides[own].clone();
                without.forget(var);
                let mut told = without.clone();
                told.restrict(var, &sides[other].range(&var.into()), &sides[other].congruence(var));
                if told.leq(&sides[own]) {
                    sides[own] = without;
                }
            }
        }
        sides
    }

    /// The factors that add something to the others, with each inner product taken apart.
    fn informative_factors(&self) -> Vec<Numeric> {
        let sides = self.without_repetition(&self.variables());
        let needed = match &sides {
            [left, right] if self.reduction.is_some() && implies(left, right) => &sides[..1],
            [left, right] if self.reduction.is_some() && implies(right, left) => &sides[1..],
            _ => &sides,
        };
        let factors = |side: &Numeric| {
            side.downcast().map_or_else(|| vec![side.clone()], Product::informative_factors)
        };
        needed.iter().flat_map(factors).collect()
    }
}

/// What `state` says, if all of it is linear.
fn constraints_of(state: &Numeric) -> Option<Vec<Constraint>> {
    state.condition().conjuncts().iter().map(Constraint::of).collect()
}

/// Whether `state` can prove all that `other`, of any domain, says.
fn implies(state: &Numeric, other: &Numeric) -> bool {
    other.condition().conjuncts().iter().all(|fact| state.entails(fact))
}

impl Lattice for Product {
    fn is_bottom(&self) -> bool {
        self.sides[0].is_bottom()
    }

    fn leq(&self, other: &Product) -> bool {
        self.sides.iter().zip(&other.sides).all(|(a, b)| a.is_copy_of(b) || a.leq(b))
    }

    fn join(&self, other: &Product) -> Product {
        self.pairwise(other, Numeric::join)
    }

    fn meet(&self, other: &Product) -> Product {
        let mut both = self.pairwise(other, Numeric::meet);
        both.reduce(Product::variables);
        both
    }

    fn widen(&self, next: &Product, thresholds: &Thresholds) -> Product {
        self.pairwise(next, |a, b| a.widen(b, thresholds))
    }

    fn narrow(&self, next: &Product) -> Product {
        self.pairwise(next, Numeric::narrow)
    }
}

impl StateDomain for Product {
    fn assign(&mut self, var: Var, value: &Expr) {
        let value = self.simplified(value);
        self.each(|side| side.assign(var, &value));
        self.reduce(|_| vec![var]);
    }

    fn assume(&mut self, condition: &Expr) {
        let simplified = self.simplified(condition);
        self.each(|side| side.assume(&simplified));
        self.reduce(|_| condition.vars());
    }

    fn forget(&mut self, var: Var) {
        self.each(|side| side.forget(var));
    }

    fn variables(&self) -> Vec<Var> {
        union_of_variables(&self.sides)
    }

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool {
        self.sides.iter().all(|side| side.contains(state))
    }

    fn condition(&self) -> Expr {
        let sides = self.without_repetition(&self.variables()).map(|side| side.condition());
        let facts: IndexSet<&Expr> = sides.iter().flat_map(Expr::conjuncts).collect();
        let mixes = self.reduction.is_some() && sides.iter().all(|side| side.as_const().is_none());
        let linear = facts.iter().filter(|_| mixes).filter_map(|fact| Constraint::of(fact));
        match fewer_constraints(linear.collect()) {
            Some(fewer) => {
                let others = facts.into_iter().filter(|fact| Constraint::of(fact).is_none());
                Expr::all(std::iter::once(describe::condition(fewer)).chain(others.cloned()))
            }
            None => Expr::all(facts.into_iter().cloned()),
        }
    }

    fn alpha(&self, vars: &[Var], rows: &[&[Option<Int>]]) -> Product {
        self.pairwise(self, |top, _| top.alpha(vars, rows))
    }

    fn retain(&mut self, keep: &dyn Fn(Var) -> bool) {
        self.each(|side| side.retain(keep));
    }

    fn rename(&mut self, from: Var, to: Var) {
        self.each(|side| side.rename(from, to));
    }

    fn range(&self, expr: &Expr) -> Interval {
        self.sides[0].range(expr).meet(&self.sides[1].range(expr))
    }

    fn congruence(&self, var: Var) -> Congruence {
        self.sides[0].congruence(var).meet(&self.sides[1].congruence(var))
    }

    fn relations(&self, var: Var) -> Vec<Expr> {
        self.sides.iter().flat_map(|side| side.relations(var)).collect()
    }

    fn restrict(&mut self, var: Var, range: &Interval, class: &Congruence) {
        self.each(|side| side.restrict(var, range, class));
        self.reduce(|_| vec![var]);
    }

    fn describe(&self, names: Names) -> Vec<String> {
        let mut factors = self.informative_factors();
        if factors.iter().any(Numeric::is_bottom) {
            return vec!["⊥".into()];
        }
        let mut facts = IndexSet::new();
        if self.reduction.is_some() && factors.len() > 1 {
            let linear = factors.iter().filter_map(constraints_of).flatten();
            if let Some(fewer) = fewer_constraints(linear.collect()) {
                facts.extend(describe::facts(fewer, names));
                factors.retain(|factor| constraints_of(factor).is_none());
            }
        }
        facts.extend(factors.iter().flat_map(|factor| factor.describe(names)));
        facts.into_iter().collect()
    }

    fn describe_var(&self, var: Var) -> String {
        if self.reduction.is_none() && self.variables().contains(&var) {
            // Two values of a direct product can mean the same and still differ.
            let [left, right] = self.sides.each_ref().map(|side| side.describe_var(var));
            return format!("({left}, {right})");
        }
        let sides = self.without_repetition(&[var]);
        let is_silent = |side: &Numeric, text: &str| {
            text == "⊤" || !side.is_bottom() && !side.variables().contains(&var)
        };
        match sides.each_ref().map(|side| side.describe_var(var)) {
            [left, right] if left == right || is_silent(&sides[1], &right) => left,
            [left, right] if is_silent(&sides[0], &left) => right,
            [left, right] => format!("{left} and {right}"),
        }
    }

    fn over_budget(&self) -> bool {
        self.sides.iter().any(Numeric::over_budget)
    }
}

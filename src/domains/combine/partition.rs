//! Bounded disjunctions: a state is a few states of another domain, and stands for their union
//! (the finite powerset of Bagnara, Hill and Zaffanella, 2006).
//!
//! States split at `||`, `!=`, `?:` and wraps. When there are too many disjuncts, the two that are
//! most alike are joined. A set of states has no best cover by a few disjuncts, so
//! there is no α.

use super::pool::Pool;
use crate::domains::cases::{Cases, Splits, non_zero};
use crate::domains::numeric::union_of_variables;
use crate::domains::value::{Congruence, Interval};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{CompareOp, Expr, Names, Var};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};

#[derive(Clone, Debug)]
pub struct Partition {
    /// Empty for ⊥. Only the result of a widening can have a disjunct that another covers.
    disjuncts: Vec<Numeric>,
    limit: usize,
    /// How often the widenings that led here have merged two of their own disjuncts.
    regroupings: usize,
    /// Whether an operation that led here had more cases than it could follow.
    ran_out_of_splits: bool,
    top: Numeric,
}

impl Partition {
    pub fn new(top: Numeric, limit: usize) -> Partition {
        Partition {
            disjuncts: vec![top.clone()],
            limit,
            regroupings: 0,
            ran_out_of_splits: false,
            top,
        }
    }

    pub fn disjuncts(&self) -> &[Numeric] {
        &self.disjuncts
    }

    /// Runs a transformer with enough splits to fill every disjunct.
    fn with_splits(&mut self, transform: impl FnOnce(&mut Partition, &mut Splits)) {
        let mut splits = Splits::at_least(self.limit);
        transform(self, &mut splits);
        self.ran_out_of_splits |= splits.ran_out;
    }

    /// The disjunction of `states`, within the limit.
    fn with(&self, states: impl IntoIterator<Item = Numeric>) -> Partition {
        let mut disjuncts = maximal(states);
        if disjuncts.len() > self.limit {
            let mut pool = Pool::new(disjuncts);
            while pool.states.len() > self.limit {
                let (keep, merge) = pool.closest(|_, _| true);
                pool.merge(keep, merge, Numeric::join);
            }
            disjuncts = maximal(pool.states);
        }
        Partition { disjuncts, regroupings: 0, top: self.top.clone(), ..*self }
    }

    fn each(&mut self, change: impl Fn(&mut Numeric)) {
        let mut states = std::mem::take(&mut self.disjuncts);
        states.iter_mut().for_each(change);
        *self = self.with(states);
    }

    fn covers(&self, state: &Numeric) -> bool {
        self.disjuncts.iter().any(|own| below(state, own))
    }

    fn hull(&self) -> Option<Numeric> {
        self.disjuncts.iter().cloned().reduce(|all, next| all.join(&next))
    }

    /// The union of what `follow` makes of each case.
    fn by_cases(
        &self,
        cases: [(Expr, Expr); 2],
        splits: &mut Splits,
        follow: impl Fn(&mut Partition, &Expr, &mut Splits),
    ) -> Partition {
        self.with(cases.into_iter().flat_map(|(test, expr)| {
            let mut case = self.clone();
            case.filter(&test, splits);
            follow(&mut case, &expr, splits);
            case.disjuncts
        }))
    }

    fn wrap_in(&self, expr: &Expr) -> Option<Cases> {
        Cases::of_wrap(expr, &|value| self.range(value))
    }

    fn set(&mut self, var: Var, value: &Expr, splits: &mut Splits) {
        let cases = splits.take(|| Cases::of_value(value).or_else(|| self.wrap_in(value)));
        let apart = cases.map(|all| self.by_cases(all, splits, |case, e, s| case.set(var, e, s)));
        self.each(|state| state.assign(var, value));
        if let Some(mut apart) = apart {
            // A case of `(x + y) & 255` is `x + y`, and an interval cannot say that it is below 256.
            apart.restrict(var, &self.range(&var.into()), &self.congruence(var));
            *self = apart;
        }
    }

    fn filter(&mut self, condition: &Expr, splits: &mut Splits) {
        match condition {
            _ if self.is_bottom() => {}
            Expr::And(parts) => {
                // A small set can hold the whole of `0 <= x && x <= 3`, and neither half.
                self.each(|state| state.assume(condition));
                parts.iter().for_each(|part| self.filter(part, splits));
            }
            Expr::Or(parts) => {
                let mut all = self.with([]);
                for part in parts.iter() {
                    let mut case = self.clone();
                    case.filter(part, splits);
                    all = all.join(&case);
                }
                *self = all;
            }
            Expr::Not(inner) => self.filter(&!&**inner, splits),
            Expr::Compare(op, a, b) => {
                let cases = splits
                    .take(|| Cases::of_operands(condition).or_else(|| self.wrap_in(condition)));
                self.each(|state| state.assume(condition));
                if let Some(cases) = cases {
                    *self = self.by_cases(cases, splits, Partition::filter);
                } else if *op == CompareOp::Ne {
                    let sides = [CompareOp::Lt, CompareOp::Gt];
                    let sides = sides.map(|op| Expr::Compare(op, a.clone(), b.clone()));
                    *self = self.with(self.disjuncts.iter().flat_map(|state| split(state, &sides)));
                }
            }
            _ => self.filter(&non_zero(condition), splits),
        }
    }
}

/// The part of `state` on each of two sides.
fn split(state: &Numeric, sides: &[Expr; 2]) -> [Numeric; 2] {
    sides.each_ref().map(|side| {
        let mut part = state.clone();
        part.assume(side);
        part
    })
}

fn below(a: &Numeric, b: &Numeric) -> bool {
    a.is_copy_of(b) || a.leq(b)
}

/// The states that are not ⊥ and that no other covers.
fn maximal(states: impl IntoIterator<Item = Numeric>) -> Vec<Numeric> {
    let mut kept: Vec<Numeric> = Vec::new();
    for state in states {
        if !state.is_bottom() && !kept.iter().any(|other| below(&state, other)) {
            kept.retain(|other| !other.leq(&state));
            kept.push(state);
        }
    }
    kept
}

impl Lattice for Partition {
    fn is_bottom(&self) -> bool {
        self.disjuncts.is_empty()
    }

    fn leq(&self, other: &Partition) -> bool {
        self.disjuncts.iter().all(|state| other.covers(state))
    }

    fn join(&self, other: &Partition) -> Partition {
        let mut joined = self.with(self.disjuncts.iter().chain(&other.disjuncts).cloned());
        joined.ran_out_of_splits |= other.ran_out_of_splits;
        joined
    }

    fn meet(&self, other: &Partition) -> Partition {
        let mut all = self.with([]);
        for own in &self.disjuncts {
            all = all.join(&self.with(other.disjuncts.iter().map(|state| own.meet(state))));
        }
        all
    }

    /// A new disjunct takes a free place, or else is widened into an old one. To free a place for
    /// a new phase of a loop, two old ones may be joined, but only a few times. From then on each
    /// place holds a widening sequence of the base domain, so the whole stabilises.
    fn widen(&self, next: &Partition, thresholds: &Thresholds) -> Partition {
        let mut widened = self.clone();
        widened.disjuncts.extend(next.disjuncts.iter().filter(|new| !self.covers(new)).cloned());
        if widened.disjuncts.len() <= self.limit {
            return widened;
        }
        let mut pool = Pool::new(widened.disjuncts);
        let mut old = self.disjuncts.len();
        while pool.states.len() > self.limit {
            let (i, j) = pool.closest(|_, j| j >= old || widened.regroupings < self.limit);
            if i < old && j >= old {
                pool.merge(i, j, |old, new| old.widen(new, thresholds));
            } else {
                pool.merge(i, j, Numeric::join);
            }
            if j < old {
                old -= 1;
                widened.regroupings += 1;
            }
        }
        Partition { disjuncts: pool.states, ..widened }
    }

    /// Each disjunct is narrowed by those of `next` that it covers, and goes if it covers none.
    fn narrow(&self, next: &Partition) -> Partition {
        if !next.leq(self) {
            return self.clone();
        }
        let mut left = next.disjuncts.clone();
        self.with(self.disjuncts.iter().filter_map(|own| {
            let inside = left.extract_if(.., |state| below(state, own));
            let hull = inside.reduce(|all, state| all.join(&state))?;
            Some(if hull.leq(own) { own.narrow(&hull) } else { own.clone() })
        }))
    }
}

impl StateDomain for Partition {
    fn assign(&mut self, var: Var, value: &Expr) {
        self.with_splits(|state, splits| state.set(var, value, splits));
    }

    fn assume(&mut self, condition: &Expr) {
        self.with_splits(|state, splits| state.filter(condition, splits));
    }

    fn forget(&mut self, var: Var) {
        // A widening relies on the order of the disjuncts, so a no-op must not rebuild the list.
        if self.disjuncts.iter().any(|state| state.variables().contains(&var)) {
            self.each(|state| state.forget(var));
        }
    }

    fn variables(&self) -> Vec<Var> {
        union_of_variables(&self.disjuncts)
    }

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool {
        self.disjuncts.iter().any(|disjunct| disjunct.contains(state))
    }

    fn condition(&self) -> Expr {
        Expr::any(maximal(self.disjuncts.clone()).iter().map(Numeric::condition))
    }

    fn alpha(&self, vars: &[Var], rows: &[&[Option<Int>]]) -> Partition {
        let share = rows.len().div_ceil(self.limit).max(1);
        self.with(rows.chunks(share).map(|rows| self.top.alpha(vars, rows)))
    }

    fn retain(&mut self, keep: &dyn Fn(Var) -> bool) {
        if !self.variables().into_iter().all(keep) {
            self.each(|state| state.retain(keep));
        }
    }

    fn rename(&mut self, from: Var, to: Var) {
        self.each(|state| state.rename(from, to));
    }

    fn range(&self, expr: &Expr) -> Interval {
        self.disjuncts.iter().fold(Interval::BOTTOM, |all, state| all.join(&state.range(expr)))
    }

    fn congruence(&self, var: Var) -> Congruence {
        let classes = self.disjuncts.iter().map(|state| state.congruence(var));
        classes.fold(Congruence::BOTTOM, |all, class| all.join(&class))
    }

    fn relations(&self, var: Var) -> Vec<Expr> {
        self.hull().map_or_else(Vec::new, |hull| hull.relations(var))
    }

    fn restrict(&mut self, var: Var, range: &Interval, class: &Congruence) {
        self.each(|state| state.restrict(var, range, class));
    }

    fn describe(&self, names: Names) -> Vec<String> {
        let disjuncts = maximal(self.disjuncts.clone());
        let mut cases: Vec<_> = disjuncts.iter().map(|state| state.describe(names)).collect();
        if cases.len() == 1 || cases.iter().any(Vec::is_empty) {
            return cases.into_iter().min_by_key(Vec::len).unwrap_or_default();
        }
        let mut common = cases.first().cloned().unwrap_or_default();
        common.retain(|fact| cases.iter().all(|case| case.contains(fact)));
        cases.iter_mut().for_each(|case| case.retain(|fact| !common.contains(fact)));
        if !cases.iter().any(Vec::is_empty) {
            let cases: Vec<_> = cases.iter().map(|case| format!("({})", case.join(", "))).collect();
            common.push(cases.join(" or "));
        }
        common
    }

    fn describe_var(&self, var: Var) -> String {
        let alone = self.disjuncts.iter().cloned().map(|mut state| {
            state.retain(&|other| other == var);
            state
        });
        let cases: Vec<_> = maximal(alone).iter().map(|state| state.describe_var(var)).collect();
        if cases.is_empty() { "⊥".into() } else { cases.join(" or ") }
    }

    fn over_budget(&self) -> bool {
        self.ran_out_of_splits || self.disjuncts.iter().any(Numeric::over_budget)
    }
}

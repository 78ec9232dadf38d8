//! Any domain, seen as a domain of one integer: its states about the single variable `v`.
//!
//! The calculator and the tables of laws work on these, so they serve products, relational domains
//! and outsiders' domains as they serve intervals.

use std::fmt;

use crate::domains::{Domain, Numeric, StateDomain};
use crate::expr::{CompareOp, Expr, Var};
use crate::int::Int;
use crate::lattice::galois::Galois;
use crate::lattice::{Lattice, Thresholds};

/// A lattice with more elements than this is not listed.
const MAX_ELEMENTS: usize = 64;

#[derive(Clone, Debug)]
pub struct Scalar(Numeric);

impl Scalar {
    /// The integer that a value is about, as a variable and in a condition.
    pub const VAR: Var = Var::new(0);
    pub const SUBJECT: Expr = Expr::Var(Scalar::VAR);

    /// α of the integers of which `condition` holds.
    pub fn satisfying(domain: &Domain, condition: &Expr) -> Scalar {
        let mut state = domain.top();
        state.assume(condition);
        Scalar(state)
    }

    /// α of some integers.
    pub fn of(domain: &Domain, members: impl IntoIterator<Item = Int>) -> Scalar {
        let rows: Vec<_> = members.into_iter().map(|member| [Some(member)]).collect();
        Scalar(
            domain
                .top()
                .alpha(&[Scalar::VAR], &rows.iter().map(|row| &row[..]).collect::<Vec<_>>()),
        )
    }

    /// The connection between sets of integers, each written as a condition, and `domain`.
    pub fn connection(domain: &Domain) -> Galois<'_, Expr, Scalar> {
        Galois::new(|set| Scalar::satisfying(domain, set), Scalar::condition)
    }

    /// The value of `operator(x, y)`.
    pub fn apply(operator: impl FnOnce(Expr, Expr) -> Expr, x: &Scalar, y: &Scalar) -> Scalar {
        x.beside(y, |state, x, y| state.assign(Scalar::VAR, &operator(x, y)))
    }

    /// What is left of `x` where `x op y` holds.
    pub fn filter(op: CompareOp, x: &Scalar, y: &Scalar) -> Scalar {
        x.beside(y, |state, x, y| {
            state.assume(&x.clone().compare(op, y));
            state.assign(Scalar::VAR, &x);
        })
    }

    /// Puts the two values in variables of their own, and lets `compute` assign the result.
    fn beside(&self, other: &Scalar, compute: impl FnOnce(&mut Numeric, Expr, Expr)) -> Scalar {
        let (left, right) = (Var::new(1), Var::new(2));
        let [x, y] = [(self, left), (other, right)].map(|(value, var)| {
            let mut state = value.0.clone();
            state.rename(Scalar::VAR, var);
            state
        });
        let mut state = x.meet(&y);
        compute(&mut state, left.into(), right.into());
        state.retain(&|var| var == Scalar::VAR);
        Scalar(state)
    }

    pub fn contains(&self, value: &Int) -> bool {
        self.0.contains(&|_| value.clone())
    }

    pub fn condition(&self) -> Expr {
        self.0.condition()
    }

    /// The condition, in the language.
    pub fn invariant(&self) -> String {
        self.condition().to_condition(&|_| "v".into())
    }

    pub fn state(&self) -> &Numeric {
        &self.0
    }

    /// ⊥, ⊤, and all that joins and meets make of α of each integer up to ±`reach`, lower values
    /// first; `None` if those are too many.
    pub fn generated(domain: &Domain, reach: i64) -> Option<Vec<Scalar>> {
        let ends = [Scalar(domain.bottom()), Scalar(domain.top())];
        let mut waiting: Vec<_> =
            (-reach..=reach).map(|n| Scalar::of(domain, [n.into()])).chain(ends).collect();
        let mut all: Vec<Scalar> = Vec::new();
        while let Some(next) = waiting.pop() {
            if !all.contains(&next) {
                waiting.extend(all.iter().flat_map(|old| [old.join(&next), old.meet(&next)]));
                all.push(next);
            }
            if all.len() > MAX_ELEMENTS {
                return None;
            }
        }
        let below = all.clone();
        all.sort_by_cached_key(|value| {
            let outside: Vec<bool> = (-reach..=reach).map(|n| !value.contains(&n.into())).collect();
            (below.iter().filter(|other| other.leq(value)).count(), outside)
        });
        Some(all)
    }

    /// Every value of a small finite lattice, lower ones first. A lattice is taken to be finite if
    /// far integers add nothing to what near ones generate.
    pub fn elements(domain: &Domain) -> Option<Vec<Scalar>> {
        let far = [-1001, -1000, 1000, 1001].map(|n| Scalar::of(domain, [n.into()]));
        let near = || (-12..=12).map(|n| Scalar::of(domain, [n.into()]));
        let repeats = far.iter().all(|value| near().any(|other| other == *value));
        repeats.then(|| Scalar::generated(domain, 12))?
    }
}

impl Lattice for Scalar {
    fn is_bottom(&self) -> bool {
        self.0.is_bottom()
    }

    fn leq(&self, other: &Scalar) -> bool {
        self.0.leq(&other.0)
    }

    fn join(&self, other: &Scalar) -> Scalar {
        Scalar(self.0.join(&other.0))
    }

    fn meet(&self, other: &Scalar) -> Scalar {
        Scalar(self.0.meet(&other.0))
    }

    fn widen(&self, next: &Scalar, thresholds: &Thresholds) -> Scalar {
        Scalar(self.0.widen(&next.0, thresholds))
    }

    fn narrow(&self, next: &Scalar) -> Scalar {
        Scalar(self.0.narrow(&next.0))
    }
}

impl PartialEq for Scalar {
    fn eq(&self, other: &Scalar) -> bool {
        self.equivalent(other)
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_bottom() {
            f.write_str("⊥")
        } else {
            f.write_str(&self.0.describe_var(Scalar::VAR))
        }
    }
}

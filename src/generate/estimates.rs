//! The values of expressions in the sample runs.

use std::array::from_fn;

use super::generator::{Generator, WINDOW};
use super::samples::{RUNS, Runs, Samples, always, pairwise};
use super::symbols::Kind;
use crate::int::Int;
use crate::syntax::tree::{Expr, ExprKind};

impl Generator<'_> {
    pub(super) fn guess(&mut self) -> Samples {
        from_fn(|_| self.rng.range(WINDOW).into())
    }

    pub(super) fn estimate(&mut self, expr: &Expr) -> Samples {
        use ExprKind::*;
        let mut both = |a: &Expr, b: &Expr| (self.estimate(a), self.estimate(b));
        match &expr.kind {
            Int(value) => always(value.clone()),
            Bool(value) => always(*value),
            Null => always(0),
            New(_) | AddressOf(_) => always(1),
            Var(name) => self.lookup(&name.name).map_or_else(|| always(0), |v| v.samples.clone()),
            Unary(op, a) => self.estimate(a).map(|a| op.apply(&a)),
            Not(a) => self.estimate(a).map(|a| a.is_zero().into()),
            Len(array) => pairwise(&self.estimate_as(Kind::Array, array), &always(1), |a, b| a - b),
            NewArray(length) => pairwise(&self.estimate(length), &always(1), |a, b| a + b),
            Binary(op, a, b) => {
                let (a, b) = both(a, b);
                pairwise(&a, &b, |a, b| op.apply_within(a, b, 300).unwrap_or_default())
            }
            Compare(op, a, b) => {
                let (a, b) = both(a, b);
                pairwise(&a, &b, |a, b| op.holds(a, b))
            }
            And(a, b) => {
                let (a, b) = both(a, b);
                pairwise(&a, &b, |a, b| !a.is_zero() && !b.is_zero())
            }
            Or(a, b) => {
                let (a, b) = both(a, b);
                pairwise(&a, &b, |a, b| !a.is_zero() || !b.is_zero())
            }
            Conditional(test, a, b) => {
                let (a, mut result) = both(a, b);
                Runs::ALL.split(&self.estimate(test)).0.update(&mut result, a);
                result
            }
            Input(Some((low, high))) => {
                let (low, high) = both(low, high);
                self.between(&low, &high)
            }
            Input(None) | Index(..) | Deref(_) | Field(..) | Call(..) => self.guess(),
        }
    }

    /// Values from `low` to `high`, among them both ends.
    pub(super) fn between(&mut self, low: &Samples, high: &Samples) -> Samples {
        let first = self.rng.below(RUNS);
        from_fn(|run| {
            let width = (&high[run] - &low[run]).to_i64().unwrap_or(0).max(0);
            let offset = match (run + first) % RUNS {
                0 => 0,
                1 => width,
                _ => self.rng.range(0..=width),
            };
            &low[run] + Int::from(offset)
        })
    }

    /// The least and the greatest estimate of `expr` here.
    pub(super) fn bounds(&mut self, expr: &Expr) -> (Int, Int) {
        let samples = self.estimate(expr);
        let values = || self.active.of(&samples).cloned();
        (values().min().unwrap_or_default(), values().max().unwrap_or_default())
    }

    /// Whether every estimate of `expr` here is from `low` to `high`.
    pub(super) fn within(&mut self, expr: &Expr, low: i64, high: i64) -> bool {
        let (least, greatest) = self.bounds(expr);
        least >= low.into() && greatest <= high.into()
    }

    /// Writes something that only `runs` reach.
    pub(super) fn among<T>(&mut self, runs: Runs, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.active, runs);
        let written = write(self);
        self.active = outer;
        written
    }

    /// The runs here in which `test` holds, and the others.
    pub(super) fn split(&mut self, test: &Expr) -> (Runs, Runs) {
        let truth = self.estimate(test);
        self.active.split(&truth)
    }
}

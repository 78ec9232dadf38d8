//! A few imagined runs, followed side by side while the program is written.
//!
//! They are only estimates: a loop's body is followed once, and memory and calls are guessed. A
//! wrong estimate makes a duller program, never a wrong verdict.

use std::array::from_fn;

use super::scope::Kind;
use super::{Generator, WINDOW};
use crate::int::Int;
use crate::syntax::tree::{Expr, ExprKind};

const RUNS: usize = 6;

/// An expression's value in each imagined run. For a reference, 0 means that it may be `null`, and
/// an array counts as its length plus 1.
pub type Samples = [Int; RUNS];

/// A set of the imagined runs.
#[derive(Clone, Copy, PartialEq)]
pub struct Runs([bool; RUNS]);

impl Runs {
    pub const ALL: Runs = Runs([true; RUNS]);

    /// Those in which `test` holds, and the others.
    pub fn split(self, test: &Samples) -> (Runs, Runs) {
        let side = |holds| Runs(from_fn(|run| self.0[run] && test[run].is_zero() != holds));
        (side(true), side(false))
    }

    pub fn is_empty(self) -> bool {
        !self.0.contains(&true)
    }

    /// The values in these runs; in dead code, in all of them.
    pub fn of(self, samples: &Samples) -> impl Iterator<Item = &Int> {
        let all = self.is_empty();
        samples.iter().zip(self.0).filter(move |(_, chosen)| all || *chosen).map(|(value, _)| value)
    }

    pub fn update(self, old: &mut Samples, new: Samples) {
        for ((old, new), chosen) in old.iter_mut().zip(new).zip(self.0) {
            if chosen {
                *old = new;
            }
        }
    }
}

pub fn always(value: impl Into<Int>) -> Samples {
    let value = value.into();
    from_fn(|_| value.clone())
}

pub fn pairwise<T: Into<Int>>(a: &Samples, b: &Samples, op: impl Fn(&Int, &Int) -> T) -> Samples {
    from_fn(|run| op(&a[run], &b[run]).into())
}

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

    /// Writes something that only `runs` come by.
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

//! Greedy shrinking: takes any simpler case that still fails, until there is none.

use super::case::{Case, Point, Recipe, Scale, Step};
use crate::domains::value::{Congruence, Interval};
use crate::expr::Expr;
use crate::int::Int;

/// How many simpler cases are tried at most.
const BUDGET: usize = 3000;

pub fn shrink(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    let mut tries = 0..BUDGET;
    while let Some((simpler, _)) =
        case.simpler().into_iter().zip(&mut tries).find(|(case, _)| fails(case))
    {
        case = simpler;
    }
    case
}

trait Shrink: Clone {
    /// Values that are strictly simpler, the simplest first.
    fn simpler(&self) -> Vec<Self>;

    /// `whole` of each of them.
    fn simpler_in<T>(&self, whole: impl Fn(Self) -> T) -> impl Iterator<Item = T> {
        self.simpler().into_iter().map(whole)
    }
}

impl Shrink for Int {
    fn simpler(&self) -> Vec<Int> {
        let nearer =
            [Int::ZERO, Int::from(self.signum()), self.shr(1), self - Int::from(self.signum())];
        let mut nearer: Vec<Int> = nearer.into_iter().filter(|n| n.abs() < self.abs()).collect();
        nearer.dedup();
        nearer
    }
}

impl<T: Shrink, const N: usize> Shrink for [T; N] {
    fn simpler(&self) -> Vec<Self> {
        one_simpler(self, |at, item| {
            std::array::from_fn(|i| if i == at { &item } else { &self[i] }.clone())
        })
    }
}

impl<T: Shrink> Shrink for Vec<T> {
    fn simpler(&self) -> Vec<Self> {
        let replaced = |at: usize, by: &[T]| [&self[..at], by, &self[at + 1..]].concat();
        let shorter = (0..self.len()).map(|at| replaced(at, &[]));
        shorter.chain(one_simpler(self, |at, item| replaced(at, &[item]))).collect()
    }
}

fn one_simpler<T: Shrink, W>(items: &[T], whole: impl Fn(usize, T) -> W + Copy) -> Vec<W> {
    items
        .iter()
        .enumerate()
        .flat_map(|(at, item)| item.simpler_in(move |item| whole(at, item)))
        .collect()
}

impl Shrink for Point {
    fn simpler(&self) -> Vec<Point> {
        self.0.simpler_in(Point).collect()
    }
}

impl Shrink for Expr {
    fn simpler(&self) -> Vec<Expr> {
        if let Expr::Const(value) = self {
            return value.simpler_in(Expr::Const).collect();
        }
        let operands: Vec<Expr> = self.operands().cloned().collect();
        let rebuilt = one_simpler(&operands, |at, simpler| {
            let mut places = 0..;
            self.map_operands(&mut |old| {
                if places.next() == Some(at) { &simpler } else { old }.clone()
            })
        });
        [operands, rebuilt].concat()
    }
}

impl Shrink for Step {
    fn simpler(&self) -> Vec<Step> {
        match self {
            Step::Assign(var, value) => {
                value.simpler_in(|value| Step::Assign(*var, value)).collect()
            }
            Step::Assume(condition) => condition.simpler_in(Step::Assume).collect(),
            Step::Restrict(var, range, class) => {
                let halves = [(Interval::TOP, class.clone()), (range.clone(), Congruence::TOP)];
                let halves =
                    halves.into_iter().map(|(range, class)| Step::Restrict(*var, range, class));
                halves.filter(|step| step != self).collect()
            }
            Step::Forget(_) | Step::Project(_) | Step::Rename(..) => Vec::new(),
        }
    }
}

impl Shrink for Recipe {
    fn simpler(&self) -> Vec<Recipe> {
        let mut all = vec![Recipe::Top];
        match self {
            Recipe::Top => all.clear(),
            Recipe::Alpha(points) => all.extend(points.simpler_in(Recipe::Alpha)),
            Recipe::Then(before, step) => {
                all.push((**before).clone());
                all.extend(
                    (**before).simpler_in(|before| Recipe::Then(before.into(), step.clone())),
                );
                all.extend(step.simpler_in(|step| Recipe::Then(before.clone(), step)));
            }
            Recipe::Combine(combiner, a, b) => {
                let parts = [(**a).clone(), (**b).clone()];
                all.extend(parts.clone());
                all.extend(
                    parts.simpler_in(|[a, b]| Recipe::Combine(*combiner, a.into(), b.into())),
                );
            }
        }
        all
    }
}

impl Shrink for Case {
    fn simpler(&self) -> Vec<Case> {
        let same = || self.clone();
        let thresholds = self.thresholds.values().to_vec();
        let mut all: Vec<Case> = Vec::new();
        all.extend(self.values.simpler_in(|values| Case { values, ..same() }));
        all.extend(self.steps.simpler_in(|steps| Case { steps, ..same() }));
        all.extend(self.set.simpler_in(|set| Case { set, ..same() }));
        all.extend(self.body.simpler_in(|body| Case { body, ..same() }));
        all.extend(
            thresholds.simpler_in(|list| Case { thresholds: list.into_iter().collect(), ..same() }),
        );
        if let Some(scale) = &self.scale {
            let with = |tests| Case { scale: Some(Scale { tests, ..scale.clone() }), ..same() };
            all.extend(scale.tests.simpler_in(with));
        }
        all
    }
}

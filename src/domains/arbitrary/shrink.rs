//! The values that are a little simpler than a given one.

use super::recipe::{Point, Recipe, Step};
use crate::domains::value::{Congruence, Interval, KnownBits};
use crate::expr::Expr;
use crate::int::Int;

pub trait Shrink: Clone {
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

/// A bound is dropped, or moves toward 0.
impl Shrink for Interval {
    fn simpler(&self) -> Vec<Interval> {
        let (low, high) = (self.low().cloned(), self.high().cloned());
        let simpler = |bound: &Option<Int>| -> Vec<Option<Int>> {
            bound.iter().flat_map(|n| std::iter::once(None).chain(n.simpler_in(Some))).collect()
        };
        let lows = simpler(&low).into_iter().map(|low| Interval::new(low, high.clone()));
        let highs = simpler(&high).into_iter().map(|high| Interval::new(low.clone(), high));
        lows.chain(highs).collect()
    }
}

impl Shrink for Congruence {
    fn simpler(&self) -> Vec<Congruence> {
        let Some((modulus, residue)) = self.parts().filter(|_| *self != Congruence::TOP) else {
            return Vec::new();
        };
        let moduli = modulus.simpler().into_iter().filter(|modulus| *modulus > Int::ONE);
        let moduli = moduli.map(|modulus| Congruence::new(modulus, residue.clone()));
        let residues = residue.simpler_in(|residue| Congruence::new(modulus.clone(), residue));
        std::iter::once(Congruence::TOP).chain(moduli).chain(residues).collect()
    }
}

impl Shrink for KnownBits {
    fn simpler(&self) -> Vec<KnownBits> {
        let Some((ones, unknown)) = self.parts() else { return Vec::new() };
        let parts = [ones.clone(), unknown.clone()].simpler().into_iter();
        let disjoint = parts.filter(|[ones, unknown]| (ones & unknown).is_zero());
        disjoint.map(|[ones, unknown]| KnownBits::new(ones, unknown)).collect()
    }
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
                let ranges = range.simpler_in(|range| Step::Restrict(*var, range, class.clone()));
                ranges
                    .chain(class.simpler_in(|class| Step::Restrict(*var, range.clone(), class)))
                    .collect()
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

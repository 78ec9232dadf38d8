//! Random integers, expressions, transformers and recipes.

use super::recipe::{Combiner, Point, Recipe, Step, VARS};
use crate::domains::value::{Congruence, Interval};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp, Var};
use crate::int::Int;
use crate::random::Rng;

pub struct Generator {
    pub rng: Rng,
    /// The variables to choose from. One that is repeated is chosen more often.
    pub vars: &'static [Var],
    /// Whether to draw constants near the ends of machine words too.
    pub large: bool,
}

impl Generator {
    pub fn new(mut rng: Rng) -> Generator {
        let vars = &[VARS[0], VARS[0], VARS[1], VARS[1], VARS[2]];
        Generator { large: rng.chance(12), vars, rng }
    }

    /// From `least` to `most` of what `one` draws.
    pub fn some<T>(&mut self, least: i64, most: i64, one: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.rng.range(least..=most)).map(|_| one(self)).collect()
    }

    pub fn integer(&mut self) -> Int {
        if self.large && self.rng.chance(30) {
            let power = Int::power_of_two(self.rng.pick(&[31, 32, 61, 62, 63, 63, 64, 127]));
            return power * Int::from(self.rng.pick(&[1, -1])) + Int::from(self.rng.range(-1..=1));
        }
        let reach = self.rng.pick(&[1, 3, 3, 8, 20]);
        self.rng.range(-reach..=reach).into()
    }

    pub fn var(&mut self) -> Var {
        self.rng.pick(self.vars)
    }

    pub fn point(&mut self) -> Point {
        Point(VARS.map(|_| self.integer()))
    }

    pub fn recipe(&mut self, depth: usize) -> Recipe {
        let inner = |draw: &mut Self| Box::new(draw.recipe(depth - 1));
        match if depth == 0 { self.rng.below(4) } else { self.rng.below(12) } {
            0 => Recipe::Top,
            1 | 3 => Recipe::Alpha(self.some(1, 3, Generator::point)),
            2 => {
                let bounds = self.some(1, 4, Generator::linear_test);
                Recipe::Then(Recipe::Top.into(), Step::Assume(Expr::all(bounds)))
            }
            4..=5 => Recipe::Then(inner(self), Step::Assume(self.condition(1))),
            6..=7 => Recipe::Then(inner(self), self.assignment()),
            8 => Recipe::Then(
                inner(self),
                if self.rng.chance(50) { self.projection() } else { self.restriction() },
            ),
            _ => {
                let combiner = self.rng.pick(&[
                    Combiner::Join,
                    Combiner::Join,
                    Combiner::Meet,
                    Combiner::Widen,
                ]);
                Recipe::Combine(combiner, inner(self), inner(self))
            }
        }
    }

    pub fn assignment(&mut self) -> Step {
        Step::Assign(
            self.var(),
            if self.rng.chance(50) { self.linear() } else { self.expression(2) },
        )
    }

    pub fn projection(&mut self) -> Step {
        let (from, to) = (self.var(), self.var());
        if from == to {
            self.rng.pick(&[Step::Forget(from), Step::Project(from)])
        } else {
            Step::Rename(from, to)
        }
    }

    pub fn range(&mut self) -> Interval {
        let mut ends = [self.integer(), self.integer()];
        ends.sort();
        let [low, high] = ends.map(|end| self.rng.chance(70).then_some(end));
        Interval::new(low, high)
    }

    pub fn class(&mut self) -> Congruence {
        Congruence::new(self.rng.pick(&[1, 1, 2, 3, 4, 5, 6, 8]), self.integer())
    }

    pub fn restriction(&mut self) -> Step {
        let (range, class) = (self.range(), self.class());
        Step::Restrict(self.var(), range, class)
    }

    /// A sum of a few variables with small coefficients.
    fn sum(&mut self) -> Expr {
        let terms = self.rng.pick(&[1, 1, 2, 2, 3]);
        let terms = self.some(terms, terms, |draw| match draw.rng.below(5) {
            0 => Expr::from(draw.integer()) * draw.var().into(),
            1 => -Expr::from(draw.var()),
            _ => draw.var().into(),
        });
        terms.into_iter().reduce(|sum, term| sum + term).unwrap_or(Expr::FALSE)
    }

    pub fn linear(&mut self) -> Expr {
        self.sum() + self.integer().into()
    }

    pub fn linear_test(&mut self) -> Expr {
        self.sum().compare(self.rng.pick(&CompareOp::ALL), self.integer().into())
    }

    pub fn expression(&mut self, depth: usize) -> Expr {
        let operand = |draw: &mut Self| {
            let depth = draw.rng.below(depth);
            draw.expression(depth)
        };
        match if depth == 0 { self.rng.below(3) } else { 3 + self.rng.below(12) } {
            0 => self.integer().into(),
            1 | 2 => self.var().into(),
            3 => Expr::Unary(self.rng.pick(&UnaryOp::ALL), operand(self).into()),
            4 => self.condition(depth - 1),
            5 => Expr::Conditional(
                self.condition(depth - 1).into(),
                operand(self).into(),
                operand(self).into(),
            ),
            7 | 8 => {
                Expr::from(self.var()).binary(self.rng.pick(&BinaryOp::ALL), self.var().into())
            }
            6 => operand(self).binary(BinaryOp::BitAnd, self.rng.pick(&[1, 3, 7, 255]).into()),
            _ => operand(self).binary(self.rng.pick(&BinaryOp::ALL), operand(self)),
        }
    }

    pub fn condition(&mut self, depth: usize) -> Expr {
        let parts = |draw: &mut Self| draw.some(2, 3, |draw| draw.condition(depth - 1)).into();
        match self.rng.below(if depth == 0 { 5 } else { 12 }) {
            0..=3 => self.linear_test(),
            4 => {
                let remainder = self.sum().binary(BinaryOp::Rem, self.rng.range(2..=7).into());
                let op = self.rng.pick(&[CompareOp::Eq, CompareOp::Eq, CompareOp::Ne]);
                remainder.compare(op, self.rng.range(-2..=2).into())
            }
            5 => Expr::And(parts(self)),
            6 => Expr::Or(parts(self)),
            7 => Expr::Not(self.condition(depth - 1).into()),
            8 => self.expression(depth),
            _ => self.expression(depth).compare(self.rng.pick(&CompareOp::ALL), self.expression(0)),
        }
    }
}

//! Random cases.

use super::case::{Case, Combiner, Point, Recipe, Scale, Step, VARS, follower};
use crate::domains::value::{Congruence, Interval};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp, Var};
use crate::int::Int;
use crate::random::Rng;

/// One case in this many is also a large one.
pub const LARGE_EVERY: usize = 50;

struct Drawing {
    rng: Rng,
    /// Whether this case has constants near the ends of machine words.
    large: bool,
}

pub fn case(seed: u64, number: usize) -> Case {
    let mut rng = Rng::new(seed, number as u64);
    let mut draw = Drawing { large: rng.chance(12), rng };
    let values = [3, 3, 2].map(|depth| draw.recipe(depth));
    let mut steps = vec![draw.projection(), draw.restriction()];
    for _ in 0..3 {
        steps.extend([draw.assignment(), Step::Assume(draw.condition(2))]);
    }
    let body = draw.some(1, 3, Drawing::small_assignment);
    let thresholds =
        if draw.rng.chance(30) { draw.some(1, 3, Drawing::integer) } else { Vec::new() };
    Case {
        values,
        set: draw.some(1, 4, Drawing::point),
        steps,
        body,
        thresholds: thresholds.into_iter().collect(),
        scale: (number + 1).is_multiple_of(LARGE_EVERY).then(|| draw.scale(number / LARGE_EVERY)),
    }
}

impl Drawing {
    fn some<T>(&mut self, least: i64, most: i64, one: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.rng.range(least..=most)).map(|_| one(self)).collect()
    }

    /// Twenty large cases have strides of 6 to 63 bits, of which the first few already lie far apart,
    /// and every exponent to past the range of `f64`.
    fn scale(&mut self, number: usize) -> Scale {
        let term = |draw: &mut Self| {
            let var = follower(draw.var(), draw.rng.below(2));
            Expr::from(draw.rng.pick(&[-2, -1, 1, 2])) * var.into()
        };
        let test = |draw: &mut Self| {
            let sum = draw.some(2, 3, term).into_iter().fold(Expr::from(0), |sum, term| sum + term);
            Step::Assume(sum.compare(CompareOp::Le, draw.rng.range(-3..=3).into()))
        };
        Scale {
            size: [70, 20][number % 2],
            tests: self.some(12, 12, test),
            stride: Int::power_of_two(63 - 3 * (number * 7 % 20) as u32) - Int::ONE,
            dimensions: 5 + number % 5,
            exponents: (number as u32 % 20..1100).step_by(20).collect(),
            lows: self.some(6, 6, |draw| draw.rng.range(-9..=9)),
        }
    }

    fn integer(&mut self) -> Int {
        if self.large && self.rng.chance(30) {
            let power = Int::power_of_two(self.rng.pick(&[31, 32, 61, 62, 63, 63, 64, 127]));
            return power * Int::from(self.rng.pick(&[1, -1])) + Int::from(self.rng.range(-1..=1));
        }
        let reach = self.rng.pick(&[1, 3, 3, 8, 20]);
        self.rng.range(-reach..=reach).into()
    }

    fn var(&mut self) -> Var {
        self.rng.pick(&[VARS[0], VARS[0], VARS[1], VARS[1], VARS[2]])
    }

    fn point(&mut self) -> Point {
        Point(VARS.map(|_| self.integer()))
    }

    fn recipe(&mut self, depth: usize) -> Recipe {
        let inner = |draw: &mut Self| Box::new(draw.recipe(depth - 1));
        match if depth == 0 { self.rng.below(4) } else { self.rng.below(12) } {
            0 => Recipe::Top,
            1 | 3 => Recipe::Alpha(self.some(1, 3, Drawing::point)),
            2 => {
                let bounds = self.some(1, 4, Drawing::linear_test);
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

    fn assignment(&mut self) -> Step {
        Step::Assign(
            self.var(),
            if self.rng.chance(50) { self.linear() } else { self.expression(2) },
        )
    }

    fn small_assignment(&mut self) -> Step {
        let (x, y, offset) =
            (Expr::from(self.var()), Expr::from(self.var()), self.rng.range(-2..=2));
        let value = match self.rng.below(8) {
            0 => x + y,
            1 => -x,
            2 => Expr::from(2) * x,
            _ => x,
        };
        Step::Assign(self.var(), value + offset.into())
    }

    fn projection(&mut self) -> Step {
        let (from, to) = (self.var(), self.var());
        if from == to {
            self.rng.pick(&[Step::Forget(from), Step::Project(from)])
        } else {
            Step::Rename(from, to)
        }
    }

    fn restriction(&mut self) -> Step {
        let mut ends = [self.integer(), self.integer()];
        ends.sort();
        let [low, high] = ends.map(|end| self.rng.chance(70).then_some(end));
        let class = Congruence::new(self.rng.pick(&[1, 1, 2, 3, 4, 5, 6, 8]), self.integer());
        Step::Restrict(self.var(), Interval::new(low, high), class)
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

    fn linear(&mut self) -> Expr {
        self.sum() + self.integer().into()
    }

    fn linear_test(&mut self) -> Expr {
        self.sum().compare(self.rng.pick(&CompareOp::ALL), self.integer().into())
    }

    fn expression(&mut self, depth: usize) -> Expr {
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

    fn condition(&mut self, depth: usize) -> Expr {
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

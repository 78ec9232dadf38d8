//! Tests that go both ways, and claims that mostly hold.

use super::Feature::*;
use super::generator::Generator;
use super::samples::pairwise;
use super::symbols::Kind;
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::syntax::build::{and, binary, compare, int, not, or, plus};
use crate::syntax::tree::{Expr, ExprKind};

/// In how many of the sample runs a comparison should hold.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Some,
    All,
}

impl Generator<'_> {
    /// A test that is meant to hold in some runs and not in others.
    pub(super) fn condition(&mut self) -> Expr {
        let condition = self.apply(&[
            (16, Assign, |g| Some(g.comparison(Wanted::Some))),
            (3, Logic, |g| Some(and(g.condition(), g.comparison(Wanted::All)))),
            (2, Logic, |g| Some(and(g.comparison(Wanted::Some), g.condition()))),
            (3, Logic, |g| Some(or(g.comparison(Wanted::Some), g.condition()))),
            (2, Logic, |g| Some(not(g.condition()))),
            (1, Logic, |g| {
                g.sometimes(GeneralTests, 30).then(|| ExprKind::Bool(g.rng.chance(50)).into())
            }),
            (2, Conditional, |g| {
                g.has(GeneralTests).then_some(())?;
                Some(if g.rng.chance(50) { g.varying()? } else { g.atom() })
            }),
            (2, Input, |g| g.afford(2).and_then(|()| g.free_choice())),
            (3, GeneralTests, |g| g.alias_test()),
        ]);
        condition.unwrap_or_else(|| self.comparison(Wanted::Some))
    }

    /// A condition for `assume` or `assert`, which is meant to let at least some runs through.
    pub(super) fn claim(&mut self) -> Expr {
        match self.rng.below(10) {
            0..=2 => self.comparison(Wanted::Some),
            3 if self.has(Logic) => and(self.comparison(Wanted::All), self.claim()),
            4 if self.has(Logic) => or(self.condition(), self.claim()),
            _ => self.comparison(Wanted::All),
        }
    }

    /// Compares two sides, moving the right one by a constant so that the test comes out as wanted.
    fn comparison(&mut self, wanted: Wanted) -> Expr {
        let general = self.has(GeneralTests);
        let left = if general { self.subject() } else { self.varying().unwrap_or_else(|| int(0)) };
        let (least, greatest) = self.bounds(&left);
        let other = match self.rng.below(10) {
            _ if !general => None,
            _ if least == greatest => self.varying().filter(|other| *other != left),
            0..=2 => self.readable(Kind::Int).filter(|other| *other != left),
            3 => Some(self.integer()),
            _ => None,
        };
        let right = other.unwrap_or_else(|| int(0));
        let gaps = pairwise(&self.estimate(&left), &self.estimate(&right), |a, b| a - b);
        let gaps: smallvec::SmallVec<[Int; 8]> = self.active.of(&gaps).cloned().collect();
        // Where the runs do not differ, a test that they pass is better than dead code.
        let wanted = if gaps.iter().all(|gap| *gap == gaps[0]) { Wanted::All } else { wanted };
        for attempt in 0..12 {
            let op = self.rng.pick(&CompareOp::ALL);
            let offset = match attempt {
                0 => Int::ZERO,
                _ => self.rng.pick(&gaps) + Int::from(self.rng.pick(&[-1, 0, 0, 0, 1])),
            };
            let passing = gaps.iter().filter(|&gap| op.holds(gap, &offset)).count();
            if passing > 0 && (passing == gaps.len()) == (wanted == Wanted::All) {
                self.constants.push(offset.clone());
                let right = plus(right, offset);
                let flip = self.sometimes(GeneralTests, 15);
                return if flip {
                    compare(right, op.flipped(), left)
                } else {
                    compare(left, op, right)
                };
            }
        }
        compare(left, CompareOp::Le, plus(right, gaps[0].clone()))
    }

    /// What a comparison is about.
    fn subject(&mut self) -> Expr {
        let subject = self.apply(&[
            (10, Assign, |g| g.varying()),
            (2, Assign, |g| Some(g.atom())),
            (2, Assign, |g| Some(g.integer())),
            (3, Relations, |g| {
                let sign = g.rng.pick(&[BinaryOp::Add, BinaryOp::Sub]);
                let first = g.varying()?;
                Some(binary(first.clone(), sign, g.readable(Kind::Int).filter(|v| *v != first)?))
            }),
            (2, Scale, |g| Some(binary(g.factor(), BinaryOp::Mul, g.varying()?))),
            (4, Remainder, |g| Some(binary(g.varying()?, BinaryOp::Rem, g.factor()))),
            (1, Quotient, |g| Some(binary(g.varying()?, BinaryOp::Div, g.factor()))),
            (2, Bitwise, |g| Some(binary(g.varying()?, BinaryOp::BitAnd, int(g.rng.range(1..=7))))),
        ]);
        subject.unwrap_or_else(|| self.atom())
    }
}

//! Integer expressions.

use super::Feature::*;
use super::generator::{Generator, WINDOW};
use super::symbols::Kind;
use crate::expr::{BinaryOp, CompareOp, UnaryOp};
use crate::int::Int;
use crate::syntax::build::{binary, compare, input, int, negate, plus};
use crate::syntax::tree::{Expr, ExprKind};

impl Generator<'_> {
    /// Favours the values at which code goes wrong: 0, ±1, the program's own constants ±1, and the
    /// edges of machine words.
    pub(super) fn constant(&mut self) -> Int {
        let nudge = Int::from(self.rng.pick(&[-1, 0, 0, 1]));
        let value = match self.rng.below(20) {
            0..=5 if self.has(Big) => {
                let edge = Int::power_of_two(self.rng.pick(&[31, 31, 32, 62, 63, 63, 63, 64, 127]));
                (if self.rng.chance(50) { edge } else { -edge }) + nudge
            }
            0..=1 | 6..=9 => return nudge,
            10..=12 if !self.constants.is_empty() => self.rng.pick(&self.constants) + nudge,
            13 => self.rng.range(-100..=100).into(),
            _ => self.rng.range(-7..=9).into(),
        };
        self.constants.push(value.clone());
        value
    }

    /// A small factor, divisor or stride, other than 0 and 1.
    pub(super) fn factor(&mut self) -> Expr {
        if self.sometimes(Big, 15) {
            return int(Some(self.constant()).filter(|value| !value.is_zero()).unwrap_or(2.into()));
        }
        let earlier = self.rng.choose(&self.factors).filter(|_| self.rng.chance(55));
        let shared =
            earlier.and_then(|&earlier| self.rng.choose((2..=7).filter(|it| earlier % it == 0)));
        let factor = match shared {
            Some(shared) => shared * self.rng.pick(&[1, 1, 1, -1]),
            None => self.rng.pick(&[2, 2, 2, 3, 3, 4, 4, 5, 6, 6, 7, -1, -2, -2, -3, -4]),
        };
        self.factors.push(factor);
        int(factor)
    }

    pub(super) fn atom(&mut self) -> Expr {
        let atom = self.apply(&[
            (7, Assign, |g| g.readable(Kind::Int)),
            (5, Assign, |g| g.varying()),
            (4, Assign, |g| Some(int(g.constant()))),
            (4, Arrays, |g| g.element()),
            (1, Arrays, |g| Some(ExprKind::Len(g.base(Kind::Array)?.into()).into())),
            (4, Records, |g| g.field(Kind::Int)),
            (4, Pointers, |g| g.dereference(Kind::Int)),
            (1, Effects, |g| g.choice()),
            (3, Effects, |g| g.call_returning(Kind::Int)),
        ]);
        atom.unwrap_or_else(|| int(self.constant()))
    }

    /// An operand. It is compound seldom enough that expressions stay small.
    fn operand(&mut self) -> Expr {
        if self.rng.chance(18) { self.integer() } else { self.atom() }
    }

    pub(super) fn integer(&mut self) -> Expr {
        let compound = self.apply(&[
            (3, Assign, |g| Some(g.atom())),
            (3, Assign, |g| Some(plus(g.operand(), g.constant()))),
            (3, Assign, |g| Some(g.operation(&[BinaryOp::Add, BinaryOp::Sub]))),
            (1, Assign, |g| Some(negate(g.operand()))),
            (3, Scale, |g| Some(g.scaled())),
            (1, Scale, |g| g.strided()),
            (3, Multiply, |g| Some(g.operation(&[BinaryOp::Mul]))),
            (2, Multiply, |g| Some(binary(g.varying()?, BinaryOp::Mul, g.varying()?))),
            (8, Divide, |g| Some(g.division())),
            (5, Bitwise, |g| {
                Some(g.operation(&[BinaryOp::BitAnd, BinaryOp::BitOr, BinaryOp::BitXor]))
            }),
            (1, Bitwise, |g| Some(ExprKind::Unary(UnaryOp::BitNot, g.operand().into()).into())),
            (3, Shifts, |g| Some(g.shift())),
            (3, Bitwise, |g| Some(g.wrapped())),
            (2, Conditional, |g| Some(g.condition())),
            (2, Conditional, |g| Some(g.either(Generator::operand))),
        ]);
        compound.unwrap_or_else(|| self.atom())
    }

    fn operation(&mut self, ops: &[BinaryOp]) -> Expr {
        binary(self.operand(), self.rng.pick(ops), self.operand())
    }

    pub(super) fn either(&mut self, mut side: impl FnMut(&mut Self) -> Expr) -> Expr {
        ExprKind::Conditional(self.condition().into(), side(self).into(), side(self).into()).into()
    }

    fn scaled(&mut self) -> Expr {
        let (factor, operand) = (self.factor(), self.operand());
        if self.rng.chance(75) {
            binary(factor, BinaryOp::Mul, operand)
        } else {
            binary(operand, BinaryOp::Mul, factor)
        }
    }

    /// A quotient or a remainder. The divisor may be 0, but not in every run.
    fn division(&mut self) -> Expr {
        let dividend =
            self.varying().filter(|_| self.rng.chance(50)).unwrap_or_else(|| self.operand());
        let op = match (self.has(Quotient), self.has(Remainder)) {
            (true, true) => self.rng.pick(&[BinaryOp::Div, BinaryOp::Rem]),
            (true, false) => BinaryOp::Div,
            (false, _) => BinaryOp::Rem,
        };
        let mut divisor = if self.rng.chance(50) { self.factor() } else { self.operand() };
        if self.within(&divisor, 0, 0) {
            divisor = plus(divisor, self.rng.pick(&[-2, -1, 1, 3]));
        }
        binary(dividend, op, divisor)
    }

    fn shift(&mut self) -> Expr {
        let count = self.varying().filter(|count| self.within(count, -1, 8) && self.rng.chance(60));
        let count = count.unwrap_or_else(|| match self.sometimes(Big, 30) {
            true => int(self.rng.pick(&[31, 32, 62, 63, 64])),
            false => int(self.rng.range(0..=4)),
        });
        binary(self.operand(), self.rng.pick(&[BinaryOp::Shl, BinaryOp::Shr]), count)
    }

    /// A value brought into the range of an unsigned or a signed type, as C does.
    fn wrapped(&mut self) -> Expr {
        let bits = self.rng.pick(if self.has(Big) { &[8, 32, 32, 64] } else { &[2, 3, 4, 8] });
        let mask = int(Int::power_of_two(bits) - Int::ONE);
        let bias = if self.rng.chance(30) { Int::power_of_two(bits - 1) } else { Int::ZERO };
        let value = self.operation(&[BinaryOp::Add, BinaryOp::Sub]);
        plus(binary(plus(value, bias.clone()), BinaryOp::BitAnd, mask), -bias)
    }

    /// An `input`, if the program can afford one.
    pub(super) fn choice(&mut self) -> Option<Expr> {
        self.apply(&[
            (2, UnboundedInput, |g| {
                g.afford(WINDOW.count() as i64).map(|()| ExprKind::Input(None).into())
            }),
            (7, Input, |g| {
                let count = g.rng.pick(&[2, 2, 2, 3, 3, 3, 4, 4, 5, 7, 10]);
                g.afford(count)?;
                let low = match g.rng.below(10) {
                    0..=4 => g.rng.range(1 - count..=0).into(),
                    _ => g.constant() - Int::from(g.rng.range(0..=1) * (count - 1)),
                };
                Some(input(int(low.clone()), plus(int(low), count - 1)))
            }),
            (1, VariableRanges, |g| {
                let (end, other) = (g.readable(Kind::Int)?, g.readable(Kind::Int)?);
                g.afford(3)?;
                let near = g.within(&binary(other.clone(), BinaryOp::Sub, end.clone()), -1, 4);
                Some(input(end.clone(), if near { other } else { plus(end, 2) }))
            }),
        ])
    }

    /// A test that goes either way, whatever the state.
    pub(super) fn free_choice(&mut self) -> Option<Expr> {
        (self.has(Input) && self.has(GeneralTests))
            .then(|| compare(input(int(0), int(1)), CompareOp::Eq, int(1)))
    }

    /// What a variable starts with.
    pub(super) fn first_value(&mut self) -> Expr {
        let value = self.apply(&[
            (3, Assign, |g| Some(int(g.constant()))),
            (1, Assign, |g| Some(g.integer())),
            (12, Input, |g| g.choice()),
            (3, Scale, |g| g.strided()),
            (6, Divide, |g| g.strided()),
            (2, Relations, |g| Some(plus(g.varying()?, g.rng.range(-2..=2)))),
        ]);
        value.unwrap_or_else(|| int(self.constant()))
    }

    /// `k * x + c`, whose values lie a stride apart.
    fn strided(&mut self) -> Option<Expr> {
        self.has(Scale).then_some(())?;
        let fresh = self.has(Effects).then(|| self.choice()).flatten();
        let source = fresh.or_else(|| self.varying())?;
        Some(plus(binary(self.factor(), BinaryOp::Mul, source), self.constant()))
    }

    /// A new value for `target` that ties it to its old one or to another variable.
    pub(super) fn related(&mut self, target: &Expr) -> Option<Expr> {
        let (old, other) = (target.clone(), self.varying()?);
        let sign = self.rng.pick(&[BinaryOp::Add, BinaryOp::Sub]);
        let offset =
            if self.rng.chance(70) { self.rng.range(-2..=3).into() } else { self.constant() };
        Some(match self.rng.below(8) {
            0 => other,
            1 | 2 => plus(other, offset),
            3 => plus(negate(old), offset),
            4 => plus(negate(other), offset),
            5 if self.has(Scale) => binary(old, sign, binary(self.factor(), BinaryOp::Mul, other)),
            6 if self.has(Scale) => binary(binary(self.factor(), BinaryOp::Mul, other), sign, old),
            _ => binary(old, sign, other),
        })
    }
}

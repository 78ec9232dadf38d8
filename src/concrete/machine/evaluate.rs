//! Expressions and tests.
//!
//! Nearly every expression of a run reads only known machine words and stays within them, so it is
//! tried that way first. That has no effect; if it gives up, the general evaluator starts over.

use super::{AccessKind, End, Machine, World};
use crate::cfg::{Operand, Test};
use crate::concrete::sizes::bytes_of;
use crate::concrete::{Choice, Limit};
use crate::expr::{BinaryOp, Expr, NoResult, UnaryOp, Var};
use crate::int::Int;
use crate::state::{Cell, Slot, Value};

/// The work on big integers between two looks at the interrupt: about a millisecond.
const ARITHMETIC_BATCH: u64 = 1 << 16;

impl<W: World> Machine<'_, W> {
    #[inline(always)]
    pub(super) fn operand(&mut self, operand: &Operand) -> Result<Value, End> {
        match operand {
            Operand::Int(expr) => self.integer(expr).map(Value::Int),
            Operand::Reference(var) => Ok(self.reference(*var)),
        }
    }

    #[inline(always)]
    pub(super) fn require(&mut self, test: &Test, otherwise: End) -> Result<(), End> {
        if self.holds(test)? { Ok(()) } else { Err(otherwise) }
    }

    #[inline(always)]
    pub(super) fn holds(&mut self, test: &Test) -> Result<bool, End> {
        match *test {
            Test::Int(ref condition) => match self.try_words(condition) {
                Some(value) => Ok(value != 0),
                None => self.is_true(condition),
            },
            Test::Alias { left, right, same } => {
                Ok((self.reference(left) == self.reference(right)) == same)
            }
        }
    }

    #[inline(always)]
    pub(super) fn integer(&mut self, expr: &Expr) -> Result<Int, End> {
        match self.try_words(expr) {
            Some(value) => Ok(Int::small(value)),
            None => self.evaluate(expr),
        }
    }

    pub(super) fn reference(&mut self, var: Option<Var>) -> Value {
        let Some(var) = var else { return Value::Null };
        self.report(AccessKind::Read, var);
        self.state.value(self.cfg, var).expect("only a variable in scope is read").clone()
    }

    fn evaluate(&mut self, expr: &Expr) -> Result<Int, End> {
        let value = match expr {
            Expr::Const(value) => value.clone(),
            Expr::Var(var) => self.read(*var)?,
            Expr::Unary(op, a) => {
                let result = op.apply(&self.evaluate(a)?);
                self.spend(&result, 1)?;
                result
            }
            Expr::Binary(op, a, b) => {
                let (a, b) = (self.evaluate(a)?, self.evaluate(b)?);
                self.apply(*op, &a, &b)?
            }
            Expr::Compare(op, a, b) => {
                let (a, b) = (self.evaluate(a)?, self.evaluate(b)?);
                let holds = op.holds(&a, &b);
                if W::COMPARES {
                    self.world.compare(expr, holds, a - b);
                }
                holds.into()
            }
            Expr::Not(a) => (!self.is_true(a)?).into(),
            Expr::And(parts) => (!self.any_is(false, parts)?).into(),
            Expr::Or(parts) => self.any_is(true, parts)?.into(),
            Expr::Conditional(test, a, b) => {
                let chosen = if self.is_true(test)? { a } else { b };
                self.evaluate(chosen)?
            }
        };
        if W::WATCHES && matches!(expr, Expr::Unary(..) | Expr::Binary(..)) {
            self.world.evaluated(expr, self.state.stack.depth());
        }
        Ok(value)
    }

    fn is_true(&mut self, condition: &Expr) -> Result<bool, End> {
        let value = self.evaluate(condition)?;
        let holds = !value.is_zero();
        if W::COMPARES && matches!(condition, Expr::Var(_) | Expr::Unary(..) | Expr::Binary(..)) {
            self.world.compare(condition, holds, value);
        }
        Ok(holds)
    }

    fn any_is(&mut self, truth: bool, conditions: &[Expr]) -> Result<bool, End> {
        for condition in conditions {
            if self.is_true(condition)? == truth {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The first read of an arbitrary integer fixes it.
    fn read(&mut self, var: Var) -> Result<Int, End> {
        self.report(AccessKind::Read, var);
        if let Some(value) = self.state.integer(self.cfg, var) {
            return Ok(value.clone());
        }
        let named = Some(var).filter(|&var| !self.cfg.is_temporary(var));
        let value = self.world.choose(Choice::Arbitrary(named))?;
        let cell = self.state.cell_mut(self.cfg, var).expect("only a variable in scope is read");
        cell.value = Value::Int(value.clone());
        Ok(value)
    }

    fn apply(&mut self, op: BinaryOp, a: &Int, b: &Int) -> Result<Int, End> {
        let result = op.apply_within(a, b, self.limits.bits.max(64)).map_err(|why| match why {
            NoResult::TooLarge => End::Limit(Limit::Bits),
            _ => unreachable!("a check comes before each operator that can fail"),
        })?;
        if self.limits.bits < 64 && result.to_i64().is_none() {
            return Err(End::Limit(Limit::Bits));
        }
        let [a, b] = [a, b].map(|operand| 1 + operand.bits() / 64);
        let is_quadratic = matches!(op, BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem);
        if a + b > 2 || result.to_i64().is_none() {
            self.spend(&result, if is_quadratic { a * b } else { a + b })?;
        }
        Ok(result)
    }

    /// Accounts for an operation on big integers, which can take as long as thousands of steps.
    fn spend(&mut self, result: &Int, word_operations: u64) -> Result<(), End> {
        let batch = self.arithmetic / ARITHMETIC_BATCH;
        self.arithmetic += 10 + (word_operations + result.bits() / 64) / 8;
        if self.arithmetic > self.limits.arithmetic() {
            return Err(End::Limit(Limit::Arithmetic));
        }
        if self.arithmetic / ARITHMETIC_BATCH > batch && self.interrupt.is_due() {
            return Err(End::Limit(Limit::Interrupt));
        }
        self.reserve(bytes_of(result))
    }

    #[inline(always)]
    fn try_words(&self, expr: &Expr) -> Option<i64> {
        if W::WATCHES || W::COMPARES { None } else { self.word(expr) }
    }

    /// The leaves, inlined into their parents to halve the calls.
    #[inline(always)]
    fn word(&self, expr: &Expr) -> Option<i64> {
        match expr {
            Expr::Const(value) => value.to_i64(),
            Expr::Var(var) => match self.state.slot(self.cfg, *var) {
                Slot::Held(Cell { value: Value::Int(value), .. }) => value.to_i64(),
                _ => None,
            },
            _ => self.compound_word(expr),
        }
    }

    fn compound_word(&self, expr: &Expr) -> Option<i64> {
        match expr {
            Expr::Binary(op, a, b) => apply_to_words(*op, self.word(a)?, self.word(b)?),
            Expr::Compare(op, a, b) => Some(op.holds(&self.word(a)?, &self.word(b)?).into()),
            _ => self.other_word(expr),
        }
    }

    #[inline(never)]
    fn other_word(&self, expr: &Expr) -> Option<i64> {
        let any_is = |truth: bool, conditions: &[Expr]| {
            let mut truths = conditions.iter().map(|part| Some(self.word(part)? != 0));
            truths.find(|found| *found != Some(!truth)).map_or(Some(false), |at| at.map(|_| true))
        };
        match expr {
            Expr::Unary(UnaryOp::Neg, a) => self.word(a)?.checked_neg(),
            Expr::Unary(UnaryOp::BitNot, a) => Some(!self.word(a)?),
            Expr::Not(a) => Some((self.word(a)? == 0).into()),
            Expr::And(parts) => Some((!any_is(false, parts)?).into()),
            Expr::Or(parts) => Some(any_is(true, parts)?.into()),
            Expr::Conditional(test, a, b) => self.word(if self.word(test)? != 0 { a } else { b }),
            _ => self.word(expr),
        }
    }
}

/// The exact result, or `None` if it is no machine word.
#[inline(always)]
pub(super) fn apply_to_words(op: BinaryOp, a: i64, b: i64) -> Option<i64> {
    let count = || u32::try_from(b).ok().filter(|&count| count < 64);
    match op {
        BinaryOp::Add => a.checked_add(b),
        BinaryOp::Sub => a.checked_sub(b),
        BinaryOp::Mul => a.checked_mul(b),
        BinaryOp::Div => a.checked_div(b),
        BinaryOp::Rem => a.checked_rem(b),
        BinaryOp::BitAnd => Some(a & b),
        BinaryOp::BitOr => Some(a | b),
        BinaryOp::BitXor => Some(a ^ b),
        BinaryOp::Shl => i64::try_from(i128::from(a) << count()?).ok(),
        BinaryOp::Shr => Some(a >> count()?),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_on_words_is_the_unbounded_result() {
        let centres = [0, 63, 1 << 32, i64::MAX - 2, i64::MIN + 2];
        let words: Vec<i64> = centres.iter().flat_map(|c| (-2..=2).map(move |d| c + d)).collect();
        for op in BinaryOp::ALL {
            for (&a, &b) in words.iter().flat_map(|a| words.iter().map(move |b| (a, b))) {
                if let Some(result) = apply_to_words(op, a, b) {
                    assert_eq!(op.apply(&a.into(), &b.into()), Ok(result.into()), "{a} {op:?} {b}");
                }
            }
        }
    }
}

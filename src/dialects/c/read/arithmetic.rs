//! C's arithmetic operators: unsigned results wrap, and signed ones are assumed to fit.

use super::numbers::{Number, compare, literal};
use super::order::is_repeatable;
use super::{Translated, Translator, Value};
use crate::expr::{BinaryOp, CompareOp, UnaryOp};
use crate::int::Int;
use crate::syntax::Diagnostic;
use crate::syntax::tree::{Expr, ExprKind, StmtKind};

impl Translator<'_> {
    pub(super) fn arithmetic(
        &mut self,
        left: Number,
        op: BinaryOp,
        right: Number,
    ) -> Translated<Number> {
        use BinaryOp::*;
        if matches!(op, Shl | Shr) {
            return self.shift(left.promoted(), op, right.promoted().exact());
        }
        let ty = left.ty.common(right.ty);
        // The low bits of an unsigned sum or product depend only on the low bits of its operands.
        let modular = !ty.signed && matches!(op, Add | Sub | Mul);
        let [left, right] =
            [left, right].map(|side| if modular { side.cast(ty) } else { side.cast(ty).exact() });
        if matches!(op, Div | Rem) && left.may_be(&ty.min()) && right.may_be(&-Int::ONE) {
            return self.overflowing_division(left, op, right);
        }
        let result = left.combine(op, right, self.here);
        Ok(if ty.signed { self.assumed_to_fit(result) } else { result })
    }

    /// The one quotient that overflows is that of the least value by -1.
    fn overflowing_division(
        &mut self,
        left: Number,
        op: BinaryOp,
        right: Number,
    ) -> Translated<Number> {
        let (left, right) = self.repeatable_pair(left, right)?;
        let differs =
            |side: &Number, from: Int| compare(side.expr.clone(), CompareOp::Ne, literal(from));
        let [a, b] = [differs(&left, left.ty.min()), differs(&right, -Int::ONE)];
        self.assume(if a.kind == ExprKind::Bool(false) {
            b
        } else {
            ExprKind::Or(a.into(), b.into()).into()
        });
        Ok(left.combine(op, right, self.here).clamped())
    }

    fn shift(&mut self, mut left: Number, op: BinaryOp, mut count: Number) -> Translated<Number> {
        let ty = left.ty;
        if ty.signed || op == BinaryOp::Shr {
            left = left.exact();
        }
        if count.high >= Int::from(ty.bits) {
            (left, count) = self.repeatable_pair(left, count)?;
            self.assume(compare(count.expr.clone(), CompareOp::Lt, literal(ty.bits)));
        }
        let result = left.combine(op, count, self.here);
        // `1 << 31` is too common to call an overflow, and compilers agree on it.
        Ok(if ty.signed && result.as_constant().is_none() {
            self.assumed_to_fit(result)
        } else {
            result
        })
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: Number) -> Number {
        let operand = operand.promoted();
        let ty = operand.ty;
        if op == UnaryOp::BitNot && !ty.signed {
            return Number::constant(ty.max(), ty).combine(BinaryOp::Sub, operand, self.here);
        }
        let operand = if ty.signed { operand.exact() } else { operand };
        let (low, high) = (op.apply(&operand.high), op.apply(&operand.low));
        let result = match operand.as_constant() {
            Some(_) => Number::constant(low, ty),
            None => {
                Number { expr: self.expr(ExprKind::Unary(op, operand.expr.into())), ty, low, high }
            }
        };
        if ty.signed { self.assumed_to_fit(result) } else { result }
    }

    fn assumed_to_fit(&mut self, mut number: Number) -> Number {
        if number.fits() {
            return number;
        } else if number.as_constant().is_some() {
            self.assume(ExprKind::Bool(false).into());
            return number.exact();
        } else if !is_repeatable(&number.expr) {
            number.expr = self.temporary(&super::CType::Int(number.ty), Some(number.expr));
        }
        self.assume(number.fitting());
        number.clamped()
    }

    /// Assumes that an operation is defined. If it never is, every run stops here, so say so.
    fn assume(&mut self, defined: Expr) {
        if defined.kind == ExprKind::Bool(false) {
            let warning =
                Diagnostic::warning(self.here, "this always overflows, so no run goes past it");
            self.warnings.push(warning);
        }
        self.emit(StmtKind::Assume(defined));
    }

    fn repeatable_pair(&mut self, left: Number, right: Number) -> Translated<(Number, Number)> {
        let (left, right) = self.both_repeatable(Value::Number(left), Value::Number(right))?;
        Ok((self.integer(left)?, self.integer(right)?))
    }
}

impl Number {
    /// With its bounds cut to its type, once it is known to fit.
    fn clamped(self) -> Number {
        let (min, max) = (self.ty.min(), self.ty.max());
        Number {
            low: self.low.clamp(min.clone(), max.clone()),
            high: self.high.clamp(min, max),
            ..self
        }
    }
}

//! C's arithmetic operators: unsigned results wrap, and signed ones are assumed to fit.

use super::numbers::{Number, compare, literal, sum};
use super::translator::{Translated, Translator};
use super::types::CType;
use super::values::{Value, is_repeatable};
use crate::expr::{BinaryOp, CompareOp, UnaryOp};
use crate::int::Int;
use crate::syntax::tree::{Expr, ExprKind, Fault, StmtKind, Type};
use crate::syntax::{Diagnostic, build};

impl Translator<'_> {
    /// `left op right`, of integers or pointers.
    pub fn computed(&mut self, left: Value, op: BinaryOp, right: Value) -> Translated<Value> {
        use BinaryOp::{Add, Sub};
        if let (Value::Number(left), Value::Number(right)) = (&left, &right) {
            return self.arithmetic(left.clone(), op, right.clone()).map(Value::Number);
        }
        match (self.both_repeatable(left, right)?, op) {
            ((Value::Pointer(address), Value::Number(count)), Add | Sub)
            | ((Value::Number(count), Value::Pointer(address)), Add) => {
                let count = count.exact().expr;
                let count = if op == Sub { build::negate(count) } else { count };
                self.advanced(*address, count).map(Value::from)
            }
            ((Value::Pointer(left), right @ Value::Pointer(_)), Sub) => {
                let Value::Pointer(right) =
                    self.converted(right, &CType::Pointer(left.ty.clone()))?
                else {
                    return Ok(Value::Void);
                };
                self.require_one_object(&left, &right);
                let (stride, distance) =
                    (self.stride(&left.ty)?, sum(left.offset, build::negate(right.offset)));
                let [distance, stride] = [distance, stride].map(|it| Number::of(it, self.long));
                Ok(Value::Number(match stride.as_constant() {
                    Some(one) if *one == Int::ONE => distance,
                    _ => distance.combine(BinaryOp::Div, stride, self.here).clamped(),
                }))
            }
            ((left, right), _) => self.integer(left).and(self.integer(right)).map(Value::Number),
        }
    }

    fn arithmetic(&mut self, left: Number, op: BinaryOp, right: Number) -> Translated<Number> {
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
        Ok(if ty.signed { self.assumed_to_fit(result, Fault::Overflow) } else { result })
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
        let either = if a.kind == ExprKind::Bool(false) { b } else { build::or(a, b) };
        self.assume(Fault::Overflow, either);
        Ok(left.combine(op, right, self.here).clamped())
    }

    fn shift(&mut self, mut left: Number, op: BinaryOp, mut count: Number) -> Translated<Number> {
        let ty = left.ty;
        if ty.signed || op == BinaryOp::Shr {
            left = left.exact();
        }
        let is_signed_left = ty.signed && op == BinaryOp::Shl;
        let (may_be_wide, may_be_negative) =
            (count.high >= Int::from(ty.bits), is_signed_left && left.low.is_negative());
        if may_be_wide || may_be_negative {
            (left, count) = self.repeatable_pair(left, count)?;
        }
        if may_be_wide {
            self.assume(Fault::Shift, compare(count.expr.clone(), CompareOp::Lt, literal(ty.bits)));
        }
        if may_be_negative {
            self.tolerate(compare(left.expr.clone(), CompareOp::Ge, literal(0)));
        }
        let result = left.combine(op, count, self.here);
        if is_signed_left && result.as_constant().is_some() && !result.fits() {
            self.tolerate(ExprKind::Bool(false).into());
            return Ok(result);
        }
        Ok(if ty.signed { self.assumed_to_fit(result, Fault::Shift) } else { result })
    }

    /// A shift that C leaves undefined and compilers agree on, such as `1 << 31` or `-1 << 4`. It is
    /// too common to end a run, so only the strict translation rules it out.
    fn tolerate(&mut self, defined: Expr) {
        if !self.wants_constant {
            self.findings.may_overflow = true;
            if self.is_strict() {
                self.require(Fault::Shift, StmtKind::Assert, defined);
            }
        }
    }

    pub fn unary(&mut self, op: UnaryOp, operand: Number) -> Number {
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
        if ty.signed { self.assumed_to_fit(result, Fault::Overflow) } else { result }
    }

    fn assumed_to_fit(&mut self, mut number: Number, fault: Fault) -> Number {
        // The library counts in `long long`, and no object is large enough to overflow that.
        if number.fits() || self.library_call.is_some() {
            return number.clamped();
        } else if number.as_constant().is_some() {
            self.assume(fault, ExprKind::Bool(false).into());
            return number.exact();
        } else if !is_repeatable(&number.expr) {
            number.expr = self.temporary(Type::Int, Some(number.expr));
        }
        self.assume(fault, number.fitting());
        number.clamped()
    }

    /// Assumes that an operation is defined. If it never is, every run stops here, so say so.
    fn assume(&mut self, fault: Fault, defined: Expr) {
        if self.library_call.is_some() {
            return;
        } else if defined.kind == ExprKind::Bool(false) {
            let warning =
                Diagnostic::warning(self.here, "this always overflows, so no run goes past it");
            self.findings.warnings.push(warning);
        }
        self.findings.may_overflow = true;
        let kind = if self.is_strict() { StmtKind::Assert } else { StmtKind::Assume };
        self.require(fault, kind, defined);
    }

    fn repeatable_pair(&mut self, left: Number, right: Number) -> Translated<(Number, Number)> {
        let (left, right) = self.both_repeatable(Value::Number(left), Value::Number(right))?;
        Ok((self.integer(left)?, self.integer(right)?))
    }
}

//! Keeping the order of evaluation.
//!
//! A C expression becomes statements for its side effects (its prelude), and an expression for its
//! value. When a later operand has a prelude, the earlier ones must not slip behind it.

use lang_c::ast;

use super::translator::{Translated, Translator, Variant};
use super::values::{Value, acts, is_repeatable, only_requires, reads_memory};
use crate::syntax::tree::{Expr, ExprKind, Type};

impl Translator<'_> {
    /// Whether the operands of the current expression go from right to left.
    pub fn is_reversed(&self) -> bool {
        matches!(self.variant, Variant::Reversed(sites) if sites.contains(&self.site()))
    }

    /// The values of `count` operands, whose order C leaves open.
    pub fn unsequenced(
        &mut self,
        count: usize,
        mut operand: impl FnMut(&mut Self, usize) -> Translated<Value>,
    ) -> Translated<Vec<Value>> {
        let (is_reversed, mut values, mut logged) = (self.is_reversed(), Vec::new(), Vec::new());
        for step in 0..count {
            let start = self.findings.accesses.end();
            let index = if is_reversed { count - 1 - step } else { step };
            let mut value = self.after(&mut values, |this| operand(this, index))?;
            if is_reversed {
                self.save(&mut value);
            }
            values.push(value);
            logged.push(start..self.findings.accesses.end());
        }
        if is_reversed {
            values.reverse();
        }
        if self.library_call.is_none() {
            self.findings.accesses.unsequenced(self.site(), self.here, logged);
        }
        Ok(values)
    }

    pub fn operands(&mut self, it: &ast::BinaryOperatorExpression) -> Translated<(Value, Value)> {
        let mut values = self.unsequenced(2, |this, side| this.value([&it.lhs, &it.rhs][side]))?;
        let right = values.remove(1);
        Ok((values.remove(0), right))
    }

    /// Operands that may be used in any order, and twice.
    pub fn repeatable_operands(
        &mut self,
        it: &ast::BinaryOperatorExpression,
    ) -> Translated<(Value, Value)> {
        let (left, right) = self.operands(it)?;
        self.both_repeatable(left, right)
    }

    /// Translates a later operand, first saving the `earlier` ones that its prelude could disturb.
    pub fn after<T>(
        &mut self,
        earlier: &mut [Value],
        later: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<T> {
        let (mut prelude, result) = self.apart(later)?;
        if !prelude.is_empty() {
            let acting = |value: &Value| value.pending().into_iter().any(acts);
            let may_write = !only_requires(&prelude) || earlier.iter().any(acting);
            for value in earlier {
                if acting(value) || may_write && self.is_shared(value) {
                    self.save(value);
                }
            }
            self.out.append(&mut prelude);
        }
        Ok(result)
    }

    /// Whether a call could change it.
    pub fn is_shared(&self, value: &Value) -> bool {
        let is_shared = &mut |part: &Expr| matches!(&part.kind, ExprKind::Var(name) if self.variables[name.id as usize].is_shared);
        value.pending().into_iter().any(|expr| reads_memory(expr) || expr.any(is_shared))
    }

    pub fn make_repeatable(&mut self, value: &mut Value) {
        if !value.pending().into_iter().all(is_repeatable) {
            self.save(value);
        }
    }

    pub fn both_repeatable(
        &mut self,
        mut left: Value,
        mut right: Value,
    ) -> Translated<(Value, Value)> {
        self.make_repeatable(&mut left);
        self.after(std::slice::from_mut(&mut left), |this| {
            this.make_repeatable(&mut right);
            Ok(())
        })?;
        Ok((left, right))
    }

    /// Evaluates it now, into temporaries.
    pub fn save(&mut self, value: &mut Value) {
        match value {
            Value::Number(number) => {
                *number = number.clone().exact();
                self.save_part(&mut number.expr, Type::Int);
            }
            Value::Pointer(address) => {
                let (base, life) = (self.base_type(&address.ty), self.life_record());
                self.save_part(&mut address.base, base);
                self.save_part(&mut address.offset, Type::Int);
                self.save_part(&mut address.life, Type::Record(life));
            }
            Value::Struct(..) | Value::Void => {}
        }
    }

    pub fn save_part(&mut self, part: &mut Expr, ty: Type) {
        use super::names::Holds::{Life, Storage};
        let is_fixed = match &part.kind {
            ExprKind::Var(name) => matches!(self.variables[name.id as usize].holds, Storage | Life),
            kind => matches!(kind, ExprKind::Int(_) | ExprKind::Null | ExprKind::AddressOf(_)),
        };
        if !is_fixed {
            *part = self.temporary(ty, Some(part.clone()));
        }
    }

    /// Evaluates it now if that does anything, or can fail.
    pub fn evaluate(&mut self, value: &mut Value) {
        if value.pending().into_iter().any(|expr| acts(expr) || reads_memory(expr)) {
            self.save(value);
        }
    }
}

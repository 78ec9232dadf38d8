//! Assignments, `++` and `--`.

use lang_c::ast::{BinaryOperatorExpression, Expression};

use super::accesses::Access;
use super::numbers::{IntType, Number, literal};
use super::translator::{Translated, Translator};
use super::types::{CType, Node};
use super::values::{Place, Value, Want};
use crate::expr::BinaryOp;

impl Translator<'_> {
    /// C leaves the order open; here the right side is evaluated first.
    pub fn assignment(
        &mut self,
        it: &BinaryOperatorExpression,
        op: Option<BinaryOp>,
        want: Want,
    ) -> Translated<Value> {
        let start = self.findings.accesses.end();
        let (place, old, mut value) = match self.is_reversed() {
            true => self.target_first(it, op.is_some())?,
            false => self.source_first(it, op.is_some())?,
        };
        if matches!(it.lhs.node, Expression::Identifier(_)) && self.library_call.is_none() {
            self.findings.accesses.assignment(self.site(), self.here, place.class, start);
        }
        let Some(op) = op else { return self.store(place, value, want) };
        // No call may come between reading the target and writing it.
        self.make_repeatable(&mut value);
        let place = self.opened(place)?;
        let old = old.map_or_else(|| self.load(place.clone()), Ok)?;
        let new = self.computed(old, op, value)?;
        self.store(place, new, want)
    }

    fn source_first(
        &mut self,
        it: &BinaryOperatorExpression,
        reads_target: bool,
    ) -> Translated<(Place, Option<Value>, Value)> {
        let start = self.findings.accesses.end();
        let mut value = self.value(&it.rhs)?;
        let middle = self.findings.accesses.end();
        let place = self.after(std::slice::from_mut(&mut value), |this| this.place(&it.lhs))?;
        let (site, log) = (self.site(), &mut self.findings.accesses);
        if reads_target {
            log.push(Access::Memory { class: place.class, writes: false, is_own: true });
        }
        if self.library_call.is_none() {
            log.unsequenced(site, self.here, vec![start..middle, middle..log.end()]);
        }
        Ok((place, None, value))
    }

    /// With the old value of the target, if that is read.
    fn target_first(
        &mut self,
        it: &BinaryOperatorExpression,
        reads_target: bool,
    ) -> Translated<(Place, Option<Value>, Value)> {
        let place = self.place(&it.lhs)?;
        let place = self.fixed(place);
        let mut old = reads_target.then(|| self.load(place.clone())).transpose()?;
        old.iter_mut().for_each(|old| self.save(old));
        Ok((place, old, self.value(&it.rhs)?))
    }

    /// `++` and `--`, before or `after` the operand.
    pub fn step(
        &mut self,
        operand: &Node<Expression>,
        op: BinaryOp,
        after: bool,
        want: Want,
    ) -> Translated<Value> {
        let place = self.place(operand)?;
        let place = self.opened(place)?;
        let mut old = self.load(place.clone())?;
        let wants_old = after && want == Want::Value;
        // A step that cannot wrap is undone rather than saved, so that a test of it narrows the
        // variable. That needs a variable which no call can change in the meantime.
        let wraps = matches!(place.ty, CType::Int(ty) if !ty.signed || ty != ty.promoted());
        let is_undone = wants_old && !wraps && place.is_variable() && !self.is_shared(&old);
        if wants_old && !is_undone {
            self.save(&mut old);
        }
        let new = self.computed(old.clone(), op, Value::int(1))?;
        if !wants_old {
            return self.store(place, new, want);
        }
        self.store(place, new, Want::Effects)?;
        let back = if op == BinaryOp::Add { -1 } else { 1 };
        Ok(match old {
            Value::Number(number) if is_undone => {
                let inverse = if back < 0 { BinaryOp::Sub } else { BinaryOp::Add };
                let one = Number::constant(1, IntType::INT);
                let expr = number.clone().combine(inverse, one, self.here).expr;
                Value::Number(Number { expr, ..number })
            }
            Value::Pointer(address) if is_undone => self.advanced(*address, literal(back))?.into(),
            saved => saved,
        })
    }
}

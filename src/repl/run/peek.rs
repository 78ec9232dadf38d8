//! The value of a typed expression, found without changing the state or making any choice.

use crate::cfg::Cfg;
use crate::expr::{BinaryOp, CompareOp, NoResult, Var};
use crate::int::Int;
use crate::spelling::suggestion;
use crate::state::{Object, Slot, State, Value};
use crate::syntax::tree::{Expr, ExprKind};
use crate::syntax::{PointId, Sort};
use crate::views::states;

/// The expression is not checked, so a wrong type is one more reason for it to have no value.
pub fn peek(cfg: &Cfg, state: &State, expr: &Expr) -> Result<Value, String> {
    Peek { cfg, state }.value(expr)
}

/// The variable that has this name at `point`.
pub fn variable_at(cfg: &Cfg, point: PointId, name: &str) -> Result<Var, String> {
    let visible = cfg.program.visible(point);
    visible.iter().copied().find(|&var| *cfg.program.variable(var).name == *name).ok_or_else(|| {
        let names: Vec<String> = visible.iter().map(|&var| cfg.name(var)).collect();
        let hint = match suggestion(name, &names) {
            near if !near.is_empty() || names.is_empty() => near,
            _ => format!("; there are {}", states::elided(names.into_iter(), 8)),
        };
        format!("there is no variable `{name}` at {}{hint}", cfg.program.point(point).name)
    })
}

struct Peek<'a> {
    cfg: &'a Cfg,
    state: &'a State,
}

impl Peek<'_> {
    fn value(&self, expr: &Expr) -> Result<Value, String> {
        use ExprKind::*;
        let Peek { cfg, state } = *self;
        let truth = |holds: bool| Value::Int(holds.into());
        let variable = |name: &str| variable_at(cfg, cfg.node(state.node).statement, name);
        Ok(match &expr.kind {
            Int(value) => Value::Int(value.clone()),
            Bool(holds) => truth(*holds),
            Null => Value::Null,
            Var(name) => state.value(cfg, variable(&name.name)?).cloned().unwrap_or(Value::Any),
            Unary(op, a) => Value::Int(op.apply(&self.integer(a)?)),
            Binary(op, a, b) => Value::Int(self.arithmetic(*op, a, b)?),
            Compare(op @ (CompareOp::Eq | CompareOp::Ne), a, b) => {
                truth(op.holds(&self.known(a)?, &self.known(b)?))
            }
            Compare(op, a, b) => truth(op.holds(&self.integer(a)?, &self.integer(b)?)),
            Not(a) => truth(!self.holds(a)?),
            And(a, b) => truth(self.holds(a)? && self.holds(b)?),
            Or(a, b) => truth(self.holds(a)? || self.holds(b)?),
            Conditional(test, a, b) => self.value(if self.holds(test)? { a } else { b })?,
            Index(base, _) | Len(base) | Deref(base) | Field(base, _) => self.cell(expr, base)?,
            AddressOf(name) => match state.slot(cfg, variable(&name.name)?) {
                Slot::Boxed(object) => Value::Reference(*object),
                // No pointer holds this address yet, so any unused one compares as it would.
                _ => Value::Reference(crate::state::ObjectId(u64::MAX)),
            },
            Input(_) | New(_) | NewArray(_) | Call(..) => {
                return Err(format!("`{expr}` has an effect"));
            }
        })
    }

    fn cell(&self, expr: &Expr, base: &Expr) -> Result<Value, String> {
        let Peek { cfg, state } = *self;
        if let (ExprKind::Deref(_), ExprKind::AddressOf(name)) = (&expr.kind, &base.kind) {
            return self.value(&ExprKind::Var(name.clone()).into());
        }
        let object = self.known(base)?.as_object().and_then(|id| state.heap.find(id));
        Ok(match (&expr.kind, object.ok_or_else(|| format!("`{base}` refers to nothing"))?) {
            (ExprKind::Deref(_), Object::Variable { cell, .. }) => cell.value.clone(),
            (ExprKind::Len(_), Object::Array { length, .. }) => Value::Int(length.clone()),
            (ExprKind::Index(_, index), Object::Array { length, elements, .. }) => {
                let index = self.integer(index)?;
                if index.is_negative() || index >= *length {
                    return Err(format!("{index} is no index of an array of length {length}"));
                }
                elements
                    .get(&index)
                    .cloned()
                    .map_or(Value::unassigned(Sort::Int, cfg.init), Value::Int)
            }
            (ExprKind::Field(_, name), Object::Record { fields, .. }) => {
                let all = &cfg.program.fields;
                let field = all.iter().position(|field| field.name == name.name);
                let field = field.ok_or_else(|| format!("there is no field `{}`", name.name))?;
                let listed = fields.iter().find(|(id, _)| id.index() == field);
                listed.map_or(Value::unassigned(all[field].sort, cfg.init), |(_, it)| it.clone())
            }
            _ => return Err(format!("`{expr}` does not fit the type of `{base}`")),
        })
    }

    fn arithmetic(&self, op: BinaryOp, a: &Expr, b: &Expr) -> Result<Int, String> {
        op.apply(&self.integer(a)?, &self.integer(b)?).map_err(|why| match why {
            NoResult::DivisionByZero => format!("`{b}` is a divisor of 0"),
            NoResult::NegativeShift => format!("`{b}` is a negative shift count"),
            NoResult::TooLarge => "it is too large".to_owned(),
        })
    }

    fn known(&self, expr: &Expr) -> Result<Value, String> {
        let value = Some(self.value(expr)?).filter(|value| *value != Value::Any);
        value.ok_or_else(|| format!("`{expr}` is still arbitrary"))
    }

    fn integer(&self, expr: &Expr) -> Result<Int, String> {
        self.known(expr)?.as_int().cloned().ok_or_else(|| format!("`{expr}` is not an integer"))
    }

    fn holds(&self, test: &Expr) -> Result<bool, String> {
        Ok(![Value::Null, Value::Int(Int::ZERO)].contains(&self.known(test)?))
    }
}

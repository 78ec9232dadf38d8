//! Places in memory: reading them, assigning to them, and pointing at them.

use lang_c::ast::{BinaryOperator, Expression, UnaryOperator};

use super::conditions::not_null;
use super::expressions::{Want, describe};
use super::names::Symbol;
use super::numbers::literal;
use super::pointers::Class;
use super::{CType, IntType, Node, Number, Pointer, Translated, Translator, Value};
use crate::expr::BinaryOp;
use crate::int::Int;
use crate::syntax::tree::{Expr, ExprKind, StmtKind};

/// An lvalue. Its expression may be written twice.
#[derive(Clone)]
pub struct Place {
    expr: Expr,
    ty: CType,
}

impl Translator<'_> {
    pub(super) fn place(&mut self, node: &Node<Expression>) -> Translated<Place> {
        self.at(node, |this| match &node.node {
            Expression::Identifier(name) => {
                this.lookup(&name.node.name).map(|id| this.place_of(id))
            }
            Expression::UnaryOperator(it)
                if it.node.operator.node == UnaryOperator::Indirection =>
            {
                let pointer = this.value(&it.node.operand)?;
                this.element(pointer, Value::Number(Number::constant(0, IntType::INT)))
            }
            Expression::BinaryOperator(it) if it.node.operator.node == BinaryOperator::Index => {
                match this.operands(&it.node)? {
                    (index @ Value::Number(_), array) | (array, index) => {
                        this.element(array, index)
                    }
                }
            }
            other => Err(this.unsupported(describe(other))),
        })
    }

    fn lookup(&self, name: &str) -> Translated<usize> {
        match self.names.get(name) {
            Some(&Symbol::Variable(id)) if self.variables[id].is_defined || self.body.is_none() => {
                self.require(&self.variables[id].ty).and(Ok(id))
            }
            Some(Symbol::Variable(_)) => {
                Err(self.error(format!("`{name}` is `extern`, and is not defined in this file")))
            }
            Some(Symbol::Refused(error)) => Err(error.clone().also(self.here, "used here")),
            Some(Symbol::Function(_)) => Err(self.unsupported("a function pointer")),
            Some(_) => Err(self.error(format!("`{name}` is not a variable"))),
            None => Err(self.error(format!("`{name}` is not declared"))),
        }
    }

    pub(super) fn place_of(&self, id: usize) -> Place {
        let (variable, ty) = (self.variable(id), self.variables[id].ty.clone());
        Place {
            expr: if self.variables[id].is_boxed {
                self.cell(variable, literal(0))
            } else {
                variable
            },
            ty,
        }
    }

    pub(super) fn cell(&self, array: Expr, index: Expr) -> Expr {
        self.expr(ExprKind::Index(array.into(), index.into()))
    }

    /// `pointer[index]`
    fn element(&mut self, pointer: Value, index: Value) -> Translated<Place> {
        let (pointer, index) = self.both_repeatable(pointer, index)?;
        let (Value::Pointer(expr, Pointer { to, class }), index) =
            (pointer, self.integer(index)?.exact())
        else {
            return Err(self.error("this is neither a pointer nor an array"));
        };
        self.require(&to)?;
        if index.as_constant() != Some(&Int::ZERO) {
            self.pointers.connect(class, Class::Array);
        }
        let expr = match *to {
            _ if !self.pointers.is_array(class) => self.expr(ExprKind::Deref(expr.into())),
            CType::Int(_) => self.cell(expr, index.expr),
            _ => return Err(self.unsupported("an array of pointers")),
        };
        Ok(Place { expr, ty: (*to).clone() })
    }

    /// A cell that was never assigned holds any integer, so a read says that it is of its type.
    pub(super) fn load(&mut self, Place { expr, ty }: Place) -> Value {
        if let (ExprKind::Index(..), CType::Int(int)) = (&expr.kind, &ty) {
            let read = self.temporary(&ty, Some(expr));
            self.emit(StmtKind::Assume(int.contains(&read)));
            return Value::of(read, &ty);
        }
        Value::of(expr, &ty)
    }

    pub(super) fn address(&mut self, operand: &Node<Expression>) -> Translated<Value> {
        match &operand.node {
            Expression::Identifier(name) => self.address_of(self.lookup(&name.node.name)?),
            Expression::UnaryOperator(it)
                if it.node.operator.node == UnaryOperator::Indirection =>
            {
                self.value(&it.node.operand)
            }
            Expression::BinaryOperator(it) if it.node.operator.node == BinaryOperator::Index => {
                match self.operands(&it.node)? {
                    (array, Value::Number(index)) if index.as_constant() == Some(&Int::ZERO) => {
                        Ok(array)
                    }
                    _ => Err(self.unsupported("pointer arithmetic (the address of an element)")),
                }
            }
            other => Err(self.unsupported(describe(other))),
        }
    }

    fn address_of(&mut self, id: usize) -> Translated<Value> {
        let variable = &self.variables[id];
        let (CType::Int(_) | CType::Pointer(_), Some(class)) = (&variable.ty, variable.class)
        else {
            return Err(self.unsupported("a pointer to an array"));
        };
        self.pointers.take_address(class);
        let expr = if self.variables[id].is_boxed {
            self.variable(id)
        } else {
            self.expr(ExprKind::AddressOf(self.ident(id)))
        };
        Ok(Value::Pointer(expr, Pointer { to: variable.ty.clone().into(), class }))
    }

    /// C leaves the order open; here the right side is evaluated first.
    pub(super) fn assignment(
        &mut self,
        target: &Node<Expression>,
        op: Option<BinaryOp>,
        source: &Node<Expression>,
        want: Want,
    ) -> Translated<Value> {
        let (finding, place) = self.apart(|this| this.place(target))?;
        let mut right =
            [if op.is_some() { self.value(source)? } else { self.value_as(source, &place.ty)? }];
        self.emit_after(&mut right, finding);
        let [mut value] = right;
        if let Some(op) = op {
            // No call may come between reading the target and writing it.
            self.make_repeatable(&mut value);
            let old = self.load(place.clone());
            value = Value::Number(self.arithmetic(self.integer(old)?, op, self.integer(value)?)?);
        }
        self.store(place, value, want)
    }

    pub(super) fn store(&mut self, place: Place, value: Value, want: Want) -> Translated<Value> {
        let mut value = self.converted(value, &place.ty)?;
        let is_variable = matches!(place.expr.kind, ExprKind::Var(_));
        if want == Want::Value && !is_variable {
            self.save(&mut value);
        }
        let stored = self.stored(value.clone(), &place.ty)?;
        self.assign(place.expr.clone(), stored);
        Ok(match want {
            Want::Effects => Value::Void,
            Want::Value if is_variable => self.load(place),
            Want::Value => value,
        })
    }

    /// `++` and `--`, before or `after` the operand.
    pub(super) fn step(
        &mut self,
        operand: &Node<Expression>,
        op: BinaryOp,
        after: bool,
        want: Want,
    ) -> Translated<Value> {
        let place = self.place(operand)?;
        let old = self.load(place.clone());
        let (mut old, one) = (self.integer(old)?, Number::constant(1, IntType::INT));
        let wants_old = after && want == Want::Value;
        // A step that cannot wrap is undone rather than saved, so that a test of it narrows the variable.
        let undoable = old.ty.signed
            && old.ty == old.ty.promoted()
            && matches!(place.expr.kind, ExprKind::Var(_));
        if wants_old && !undoable {
            old.expr = self.temporary(&place.ty, Some(old.expr));
        }
        let new = Value::Number(self.arithmetic(old.clone(), op, one.clone())?);
        if !wants_old {
            return self.store(place, new, want);
        }
        self.store(place, new, Want::Effects)?;
        if undoable {
            let inverse = if op == BinaryOp::Add { BinaryOp::Sub } else { BinaryOp::Add };
            old.expr = old.clone().combine(inverse, one, self.here).expr;
        }
        Ok(Value::Number(old))
    }

    /// The value of `node` as if assigned to a `ty`, which tells an allocation what it is for.
    pub(super) fn value_as(&mut self, node: &Node<Expression>, ty: &CType) -> Translated<Value> {
        if let (Expression::Call(call), CType::Pointer(pointer)) = (&node.node, ty)
            && let Some(array) = self.at(node, |this| this.allocation(&call.node, &pointer.to))?
        {
            return self.converted(array, ty);
        }
        let value = self.value(node)?;
        self.converted(value, ty)
    }

    pub(super) fn stored(&mut self, value: Value, ty: &CType) -> Translated<Expr> {
        self.converted(value, ty)?.finished().ok_or_else(|| self.error("this has no value"))
    }

    pub(super) fn converted(&mut self, value: Value, ty: &CType) -> Translated<Value> {
        match (value, ty) {
            (Value::Pointer(expr, _), CType::Int(IntType::BOOL)) => {
                Ok(Value::Number(Number::flag(not_null(expr)).cast(IntType::BOOL)))
            }
            (value, CType::Int(ty)) => Ok(Value::Number(self.integer(value)?.cast(*ty))),
            (value, CType::Pointer(to)) if is_null(&value) => {
                Ok(Value::Pointer(ExprKind::Null.into(), to.clone()))
            }
            (Value::Pointer(expr, from), CType::Pointer(to)) => {
                self.require(ty)?;
                self.connect(&from, to).and(Ok(Value::Pointer(expr, to.clone())))
            }
            (_, CType::Pointer(_)) => Err(self.unsupported("an integer used as a pointer")),
            (_, CType::Array(..)) => Err(self.error("an array cannot be assigned to")),
            (_, other) => self.require(other).and(Ok(Value::Void)),
        }
    }

    fn connect(&mut self, from: &Pointer, to: &Pointer) -> Translated {
        self.pointers.connect(from.class, to.class);
        match (&*from.to, &*to.to) {
            (CType::Int(a), CType::Int(b)) if a == b => Ok(()),
            (CType::Pointer(a), CType::Pointer(b)) if !self.pointers.is_array(to.class) => {
                self.connect(a, b)
            }
            (CType::Pointer(_), CType::Pointer(_)) => Err(self.unsupported("an array of pointers")),
            _ => Err(self.unsupported("a cast between pointers to different types")),
        }
    }

    /// The type in which two values are compared, or chosen between.
    pub(super) fn common_type(&self, left: &Value, right: &Value) -> CType {
        match (left, right) {
            (Value::Number(a), Value::Number(b)) => CType::Int(a.ty.common(b.ty)),
            (Value::Void, _) | (_, Value::Void) => CType::Void,
            (Value::Pointer(..), _) if !is_null(left) || matches!(right, Value::Number(_)) => {
                left.ty()
            }
            _ => right.ty(),
        }
    }
}

fn is_null(value: &Value) -> bool {
    value.expr().is_some_and(|expr| matches!(&expr.kind, ExprKind::Null) || *expr == literal(0))
}

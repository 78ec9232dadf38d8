//! Expressions, for their value or only for their effects.

use lang_c::ast::{self, BinaryOperator, Expression, UnaryOperator};

use super::names::Symbol;
use super::numbers::compare;
use super::{CType, IntType, Node, Number, Translated, Translator, Value};
use crate::expr::{BinaryOp, CompareOp, UnaryOp};
use crate::syntax::tree::ExprKind;

/// C's binary operators, by how they are translated.
pub enum Operator {
    Arithmetic(BinaryOp),
    Compare(CompareOp),
    Assign(Option<BinaryOp>),
    Logical,
    Index,
}

pub fn operator(written: &BinaryOperator) -> Operator {
    use BinaryOp::*;
    use BinaryOperator as C;
    use Operator::{Arithmetic, Assign, Compare};
    match written {
        C::Index => Operator::Index,
        C::LogicalAnd | C::LogicalOr => Operator::Logical,
        C::Plus => Arithmetic(Add),
        C::Minus => Arithmetic(Sub),
        C::Multiply => Arithmetic(Mul),
        C::Divide => Arithmetic(Div),
        C::Modulo => Arithmetic(Rem),
        C::ShiftLeft => Arithmetic(Shl),
        C::ShiftRight => Arithmetic(Shr),
        C::BitwiseAnd => Arithmetic(BitAnd),
        C::BitwiseXor => Arithmetic(BitXor),
        C::BitwiseOr => Arithmetic(BitOr),
        C::Less => Compare(CompareOp::Lt),
        C::Greater => Compare(CompareOp::Gt),
        C::LessOrEqual => Compare(CompareOp::Le),
        C::GreaterOrEqual => Compare(CompareOp::Ge),
        C::Equals => Compare(CompareOp::Eq),
        C::NotEquals => Compare(CompareOp::Ne),
        C::Assign => Assign(None),
        C::AssignPlus => Assign(Some(Add)),
        C::AssignMinus => Assign(Some(Sub)),
        C::AssignMultiply => Assign(Some(Mul)),
        C::AssignDivide => Assign(Some(Div)),
        C::AssignModulo => Assign(Some(Rem)),
        C::AssignShiftLeft => Assign(Some(Shl)),
        C::AssignShiftRight => Assign(Some(Shr)),
        C::AssignBitwiseAnd => Assign(Some(BitAnd)),
        C::AssignBitwiseXor => Assign(Some(BitXor)),
        C::AssignBitwiseOr => Assign(Some(BitOr)),
    }
}

/// Whether anything uses the value of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    Value,
    Effects,
}

impl Translator<'_> {
    pub(super) fn value(&mut self, node: &Node<Expression>) -> Translated<Value> {
        self.expression(node, Want::Value)
    }

    pub(super) fn effects(&mut self, node: &Node<Expression>) -> Translated {
        let value = self.expression(node, Want::Effects)?;
        self.at(node, |this| this.discard(value));
        Ok(())
    }

    pub(super) fn number(&mut self, node: &Node<Expression>) -> Translated<Number> {
        let value = self.value(node)?;
        self.at(node, |this| this.integer(value))
    }

    pub(super) fn integer(&self, value: Value) -> Translated<Number> {
        match value {
            Value::Number(number) => Ok(number),
            Value::Pointer(..) => {
                Err(self.unsupported("pointer arithmetic, or a pointer used as an integer,"))
            }
            Value::Void => Err(self.error("this has no value")),
        }
    }

    pub(super) fn expression(&mut self, node: &Node<Expression>, want: Want) -> Translated<Value> {
        self.at(node, |this| match &node.node {
            Expression::Identifier(name) => this.named(node, &name.node.name),
            Expression::Constant(constant) => this.literal(&constant.node).map(Value::Number),
            Expression::UnaryOperator(unary) => this.unary_expression(node, &unary.node, want),
            Expression::BinaryOperator(binary) => this.binary_expression(node, &binary.node, want),
            Expression::Conditional(choice) => this.choice(&choice.node, want),
            Expression::Call(call) => this.call(&call.node, want),
            Expression::Cast(cast) => match this.type_name(&cast.node.type_name.node)? {
                CType::Void => this.effects(&cast.node.expression).and(Ok(Value::Void)),
                ty => this.value_as(&cast.node.expression, &ty),
            },
            Expression::Comma(parts) => {
                let Some((last, earlier)) = parts.split_last() else { return Ok(Value::Void) };
                earlier.iter().try_for_each(|part| this.effects(part))?;
                this.expression(last, want)
            }
            Expression::SizeOfTy(operand) => {
                let ty = this.type_name(&operand.node.0.node)?;
                this.size_of(&ty).map(Value::Number)
            }
            Expression::SizeOfVal(operand) => {
                let ty = this.type_of(&operand.node.0)?;
                this.size_of(&ty).map(Value::Number)
            }
            Expression::Statement(block) => this.statement_expression(block, want),
            other => Err(this.unsupported(describe(other))),
        })
    }

    fn named(&mut self, node: &Node<Expression>, name: &str) -> Translated<Value> {
        match (self.names.get(name), name) {
            (Some(Symbol::Constant(number)), _) => Ok(Value::Number(number.clone())),
            (None, "true" | "false") => {
                Ok(Value::Number(Number::constant(name == "true", IntType::INT)))
            }
            _ => self.place(node).map(|place| self.load(place)),
        }
    }

    fn unary_expression(
        &mut self,
        node: &Node<Expression>,
        unary: &ast::UnaryOperatorExpression,
        want: Want,
    ) -> Translated<Value> {
        let operand = &unary.operand;
        let number = match unary.operator.node {
            UnaryOperator::PreIncrement => return self.step(operand, BinaryOp::Add, false, want),
            UnaryOperator::PreDecrement => return self.step(operand, BinaryOp::Sub, false, want),
            UnaryOperator::PostIncrement => return self.step(operand, BinaryOp::Add, true, want),
            UnaryOperator::PostDecrement => return self.step(operand, BinaryOp::Sub, true, want),
            UnaryOperator::Address => return self.address(operand),
            UnaryOperator::Indirection => return self.place(node).map(|place| self.load(place)),
            UnaryOperator::Negate => return self.logical(node, want),
            UnaryOperator::Plus => self.number(operand)?.promoted(),
            UnaryOperator::Minus => {
                self.number(operand).map(|number| self.unary(UnaryOp::Neg, number))?
            }
            UnaryOperator::Complement => {
                self.number(operand).map(|number| self.unary(UnaryOp::BitNot, number))?
            }
        };
        Ok(Value::Number(number))
    }

    fn binary_expression(
        &mut self,
        node: &Node<Expression>,
        binary: &ast::BinaryOperatorExpression,
        want: Want,
    ) -> Translated<Value> {
        match operator(&binary.operator.node) {
            Operator::Index => self.place(node).map(|place| self.load(place)),
            Operator::Logical => self.logical(node, want),
            Operator::Assign(op) => self.assignment(&binary.lhs, op, &binary.rhs, want),
            Operator::Arithmetic(op) => {
                let (left, right) = self.operands(binary)?;
                self.arithmetic(self.integer(left)?, op, self.integer(right)?).map(Value::Number)
            }
            Operator::Compare(op) => {
                let (left, right) = self.operands(binary)?;
                let ty = self.common_type(&left, &right);
                if !matches!((&ty, op), (CType::Int(_), _) | (_, CompareOp::Eq | CompareOp::Ne)) {
                    return Err(self.unsupported("pointer arithmetic (an ordering of pointers)"));
                }
                let (left, right) = (self.stored(left, &ty)?, self.stored(right, &ty)?);
                Ok(Value::Number(Number::flag(compare(left, op, right))))
            }
        }
    }

    pub(super) fn operands(
        &mut self,
        binary: &ast::BinaryOperatorExpression,
    ) -> Translated<(Value, Value)> {
        let mut left = self.value(&binary.lhs)?;
        let right = self.after(std::slice::from_mut(&mut left), |this| this.value(&binary.rhs))?;
        Ok((left, right))
    }

    /// The type of an expression that is not evaluated; an array stays an array.
    pub(super) fn type_of(&mut self, node: &Node<Expression>) -> Translated<CType> {
        if let Expression::Identifier(name) = &node.node
            && let Some(&Symbol::Variable(id)) = self.names.get(&name.node.name)
        {
            return Ok(match self.variables[id].ty.clone() {
                CType::Array(element, Some(length)) if length.as_constant().is_none() => {
                    let expr = self.expr(ExprKind::Len(self.variable(id).into()));
                    CType::Array(element, Some(Number { expr, ..*length }.into()))
                }
                ty => ty,
            });
        }
        self.apart(|this| this.value(node)).map(|(_, value)| value.ty())
    }

    fn size_of(&mut self, ty: &CType) -> Translated<Number> {
        let bytes = |ty: IntType| Number::constant(ty.bytes(), self.size_type());
        match ty {
            CType::Int(ty) => Ok(bytes(*ty)),
            CType::Pointer(_) => Ok(bytes(self.long)),
            CType::Array(element, Some(length)) => Ok(length
                .clone()
                .cast(self.size_type())
                .combine(BinaryOp::Mul, bytes(*element), self.here)),
            _ => {
                Err(self
                    .unsupported(ty.refusal().unwrap_or("the size of an array of unknown length")))
            }
        }
    }
}

pub fn describe(expression: &Expression) -> &'static str {
    match expression {
        Expression::StringLiteral(_) => "a string",
        Expression::Member(_) => "a member of a `struct` or `union`",
        Expression::GenericSelection(_) => "`_Generic`",
        Expression::CompoundLiteral(_) => "a compound literal",
        Expression::AlignOf(_) => "`_Alignof`",
        Expression::OffsetOf(_) => "`offsetof`",
        Expression::VaArg(_) => "`va_arg`",
        _ => "this kind of target",
    }
}

//! Expressions, for their value or only for their effects.

use lang_c::ast::{self, BinaryOperator, Expression, UnaryOperator};

use super::names::Symbol;
use super::numbers::{IntType, Number, compare};
use super::places::is_place;
use super::translator::{Translated, Translator};
use super::types::{CType, Node};
use super::values::{Value, Want};
use crate::expr::{BinaryOp, CompareOp, UnaryOp};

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

impl Translator<'_> {
    pub fn value(&mut self, node: &Node<Expression>) -> Translated<Value> {
        self.expression(node, Want::Value)
    }

    pub fn effects(&mut self, node: &Node<Expression>) -> Translated {
        let value = self.expression(node, Want::Effects)?;
        self.at(node, |this| this.discard(value))
    }

    /// Evaluates it only for what that does.
    pub fn discard(&mut self, mut value: Value) -> Translated {
        self.evaluate(&mut value);
        Ok(())
    }

    /// The value of `node` as if assigned to a `ty`.
    pub fn value_as(&mut self, node: &Node<Expression>, ty: &CType) -> Translated<Value> {
        let value = self.value(node)?;
        self.converted(value, ty)
    }

    pub fn number(&mut self, node: &Node<Expression>) -> Translated<Number> {
        let value = self.value(node)?;
        self.at(node, |this| this.integer(value))
    }

    pub fn integer(&self, value: Value) -> Translated<Number> {
        match value {
            Value::Number(number) => Ok(number),
            Value::Pointer(..) => Err(self.unsupported("a pointer used as an integer")),
            Value::Struct(..) => Err(self.error("this is a `struct`, not a number")),
            Value::Void => Err(self.error("this has no value")),
        }
    }

    pub fn expression(&mut self, node: &Node<Expression>, want: Want) -> Translated<Value> {
        self.at(node, |this| match &node.node {
            Expression::Identifier(name) if let Some(it) = this.named_constant(&name.node.name) => {
                Ok(Value::Number(it))
            }
            other if is_place(other) => this.place(node).and_then(|place| this.load(place)),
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
            Expression::AlignOf(operand) => {
                let ty = this.type_name(&operand.node.0.node)?;
                Ok(Value::Number(Number::constant(this.alignment(&ty), this.size_type())))
            }
            Expression::OffsetOf(operand) => this.offset_of(&operand.node).map(Value::Number),
            Expression::VaArg(_) => Err(this.unsupported("`va_arg`")),
            _ => Err(this.unsupported("`_Generic`")),
        })
    }

    fn named_constant(&self, name: &str) -> Option<Number> {
        match (self.names.get(name), name) {
            (Some(Symbol::Constant(number)), _) => Some(number.clone()),
            (None, "true" | "false") => Some(Number::constant(name == "true", IntType::INT)),
            _ => self.known_value(name).filter(|_| self.wants_constant),
        }
    }

    /// The value of a `const` variable whose initialiser is a constant.
    pub fn known_value(&self, name: &str) -> Option<Number> {
        let &Symbol::Variable(id) = self.names.get(name)? else { return None };
        self.c_variables[id].constant.clone()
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
            UnaryOperator::Indirection => return self.value(node),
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
            Operator::Index => self.value(node),
            Operator::Logical => self.logical(node, want),
            Operator::Assign(op) => self.assignment(binary, op, want),
            Operator::Arithmetic(op) => {
                let (left, right) = self.operands(binary)?;
                self.computed(left, op, right)
            }
            Operator::Compare(op) => {
                let (left, right) = self.operands(binary)?;
                self.compared(left, op, right).map(Value::Number)
            }
        }
    }

    fn compared(&mut self, left: Value, op: CompareOp, right: Value) -> Translated<Number> {
        let ty = self.common_type(&left, &right);
        let (left, right) = match ty {
            CType::Pointer(_) => self.both_repeatable(left, right)?,
            _ => (left, right),
        };
        Ok(Number::flag(match (self.converted(left, &ty)?, self.converted(right, &ty)?) {
            (Value::Pointer(left), Value::Pointer(right)) => {
                self.compare_addresses(*left, op, *right)
            }
            (left, right) => {
                compare(self.integer(left)?.exact().expr, op, self.integer(right)?.exact().expr)
            }
        }))
    }
}

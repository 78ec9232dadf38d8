//! Conditions, which stay conditions: where an operand of `&&` or `||` has side effects, they
//! become nested branches and not flags, so that an analysis still learns from each test.

use lang_c::ast::{self, BinaryOperator, Expression, UnaryOperator};

use super::names::Symbol;
use super::numbers::{IntType, Number, literal, not_null};
use super::respell::OMITTED;
use super::translator::{Translated, Translator};
use super::types::{CType, Node};
use super::values::{Value, Want, is_repeatable, only_requires};
use crate::int::Int;
use crate::syntax::tree::{Block, Expr, ExprKind, Ident, StmtKind, Type};

pub enum Condition {
    /// A test, and the statements that come before it.
    Test(Block, Expr),
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
}

fn not(test: Expr) -> Expr {
    match test.kind {
        ExprKind::Bool(holds) => ExprKind::Bool(!holds).into(),
        _ => Expr::at(test.span, ExprKind::Not(test.into())),
    }
}

/// `left && right` if `both`, and otherwise `left || right`.
fn connective(left: Expr, both: bool, right: Expr) -> Expr {
    match left.kind {
        ExprKind::Bool(holds) => {
            if holds == both {
                right
            } else {
                left
            }
        }
        _ if both => Expr::at(left.span, ExprKind::And(left.into(), right.into())),
        _ => Expr::at(left.span, ExprKind::Or(left.into(), right.into())),
    }
}

/// Assumptions that are made only if `test` is `holds`.
fn guarded(mut assumptions: Block, test: &Expr, holds: bool) -> Block {
    let skipped = if holds { not(test.clone()) } else { test.clone() };
    for assumption in assumptions.iter_mut().flat_map(|statement| statement.exprs_mut()) {
        *assumption = connective(skipped.clone(), false, assumption.clone());
    }
    assumptions
}

/// Whether a prelude that depends on `test` can go before it, by way of [`guarded`].
fn can_guard(prelude: &Block, test: &Expr) -> bool {
    prelude.is_empty()
        || only_requires(prelude)
            && is_repeatable(test)
            && prelude.iter().flat_map(|it| it.exprs()).all(is_repeatable)
}

impl Condition {
    fn join(self, both: bool, right: Condition) -> Condition {
        match (self, right) {
            (Condition::Test(prelude, test), _) if test.kind == ExprKind::Bool(!both) => {
                Condition::Test(prelude, test)
            }
            (Condition::Test(mut first, left), Condition::Test(second, right))
                if can_guard(&second, &left) =>
            {
                if !second.is_empty() {
                    first.extend(guarded(second, &left, both));
                }
                Condition::Test(first, connective(left, both, right))
            }
            (left, right) if both => Condition::And(left.into(), right.into()),
            (left, right) => Condition::Or(left.into(), right.into()),
        }
    }
}

impl Translator<'_> {
    /// Emits nothing: the statements are in the result.
    pub fn condition(&mut self, node: &Node<Expression>) -> Translated<Condition> {
        self.passed_condition(node, IntType::BOOL)
    }

    /// A condition that is first converted to `ty`, which may drop every bit that is set.
    fn passed_condition(&mut self, node: &Node<Expression>, ty: IntType) -> Translated<Condition> {
        use BinaryOperator::{LogicalAnd, LogicalOr};
        match &node.node {
            Expression::UnaryOperator(it) if it.node.operator.node == UnaryOperator::Negate => {
                Ok(match self.condition(&it.node.operand)? {
                    Condition::Test(prelude, test) => Condition::Test(prelude, not(test)),
                    branching => Condition::Not(branching.into()),
                })
            }
            Expression::BinaryOperator(it)
                if matches!(it.node.operator.node, LogicalAnd | LogicalOr) =>
            {
                let (left, right) = (self.condition(&it.node.lhs)?, self.condition(&it.node.rhs)?);
                Ok(left.join(it.node.operator.node == LogicalAnd, right))
            }
            Expression::StringLiteral(_) => {
                Ok(Condition::Test(Block::new(), ExprKind::Bool(true).into()))
            }
            // A `const` switch decides which statements a run can reach.
            Expression::Identifier(name) if let Some(known) = self.known_value(&name.node.name) => {
                Ok(Condition::Test(Block::new(), self.test(Value::Number(known), ty)?))
            }
            _ => {
                let (prelude, value) = self.apart(|this| this.value(node))?;
                Ok(Condition::Test(prelude, self.at(node, |this| this.test(value, ty))?))
            }
        }
    }

    fn test(&self, value: Value, ty: IntType) -> Translated<Expr> {
        if let Value::Pointer(address) = value {
            return Ok(not_null(address.base));
        }
        let number = self.integer(value)?;
        let narrows = ty != IntType::BOOL && ty.bits < number.ty.bits;
        Ok(if narrows { number.cast(ty) } else { number }.test())
    }

    /// The statements that run `then` if the condition holds, and `otherwise` if not.
    pub fn branches(
        &mut self,
        condition: Condition,
        mut then: Block,
        mut otherwise: Block,
    ) -> Block {
        match condition {
            Condition::Test(mut prelude, test) => {
                prelude.push(self.stmt(match then.is_empty() && !otherwise.is_empty() {
                    true => StmtKind::If { test: not(test), then: otherwise, otherwise: then },
                    false => StmtKind::If { test, then, otherwise },
                }));
                prelude
            }
            Condition::Not(inner) => self.branches(*inner, otherwise, then),
            Condition::And(left, right) => {
                let again = self.second_way_into(&mut otherwise);
                let inner = self.branches(*right, then, again);
                self.branches(*left, inner, otherwise)
            }
            Condition::Or(left, right) => {
                let again = self.second_way_into(&mut then);
                let inner = self.branches(*right, again, otherwise);
                self.branches(*left, then, inner)
            }
        }
    }

    /// A copy of `block` if it is tiny, and otherwise a jump to it.
    fn second_way_into(&mut self, block: &mut Block) -> Block {
        let is_tiny = block.len() <= 2
            && block.iter().all(|it| {
                it.label.is_none()
                    && it.blocks().next().is_none()
                    && it.exprs().into_iter().all(is_repeatable)
            });
        if is_tiny {
            return block.clone();
        }
        let label = self.fresh_label("branch");
        self.put_label(label.clone(), block);
        vec![self.stmt(StmtKind::Goto(label))]
    }

    /// An `assume` or an `assert`, by a call to `function`.
    pub fn claim(
        &mut self,
        function: &str,
        node: &Node<Expression>,
        kind: fn(Expr) -> StmtKind,
    ) -> Translated {
        let ty = match self.names.get(function) {
            Some(Symbol::Function(it))
                if let [only] = &it.params[..]
                    && let CType::Int(ty) = only.ty =>
            {
                ty
            }
            _ => IntType::BOOL,
        };
        let statements = match self.passed_condition(node, ty)? {
            Condition::Test(mut prelude, test) => {
                prelude.push(self.stmt(kind(test)));
                prelude
            }
            branching => self.branches(
                branching,
                Block::new(),
                vec![self.stmt(kind(ExprKind::Bool(false).into()))],
            ),
        };
        self.out.extend(statements);
        Ok(())
    }

    /// `!`, `&&` and `||` outside a test.
    pub fn logical(&mut self, node: &Node<Expression>, want: Want) -> Translated<Value> {
        let (statements, value) = match self.condition(node)? {
            Condition::Test(prelude, test) => (prelude, Value::Number(Number::flag(test))),
            branching if want == Want::Effects => {
                (self.branches(branching, Block::new(), Block::new()), Value::Void)
            }
            branching => {
                let flag = self.temporary(Type::Int, None);
                let set = |to| {
                    vec![self.stmt(StmtKind::Assign {
                        target: flag.clone(),
                        op: None,
                        value: literal(to),
                    })]
                };
                let statements = self.branches(branching, set(1), set(0));
                (
                    statements,
                    Value::Number(Number {
                        expr: flag,
                        ty: IntType::INT,
                        low: Int::ZERO,
                        high: Int::ONE,
                    }),
                )
            }
        };
        self.out.extend(statements);
        Ok(value)
    }

    /// `test ? a : b`
    pub fn choice(&mut self, choice: &ast::ConditionalExpression, want: Want) -> Translated<Value> {
        let (condition, (mut first, a)) = match &choice.then_expression.node {
            Expression::Identifier(name) if name.node.name == OMITTED => {
                let mut value = self.value(&choice.condition)?;
                self.save(&mut value);
                let test = self.test(value.clone(), IntType::BOOL)?;
                (Condition::Test(Block::new(), test), (Block::new(), value))
            }
            _ => (
                self.condition(&choice.condition)?,
                self.apart(|this| this.expression(&choice.then_expression, want))?,
            ),
        };
        let (mut second, b) = self.apart(|this| this.expression(&choice.else_expression, want))?;
        let ty = if want == Want::Effects { CType::Void } else { self.common_type(&a, &b) };
        let mut result = Value::Void;
        if matches!(ty, CType::Void) {
            for (arm, value) in [(&mut first, a), (&mut second, b)] {
                arm.extend(self.block(|this| this.discard(value))?);
            }
        } else {
            let (a, b) = (self.converted(a, &ty)?, self.converted(b, &ty)?);
            let is_single = !matches!(ty, CType::Struct(_)) && self.parts(&ty).len() == 1;
            match condition {
                Condition::Test(prelude, test)
                    if is_single && can_guard(&first, &test) && can_guard(&second, &test) =>
                {
                    self.out.extend(prelude);
                    return self.pure_choice(test, [(first, a), (second, b)]);
                }
                _ => result = self.meeting(&ty, [(&mut first, a), (&mut second, b)])?,
            }
        }
        let statements = self.branches(condition, first, second);
        self.out.extend(statements);
        Ok(result)
    }

    /// The value of whichever block is run: each ends by putting its own into the same temporaries.
    pub fn meeting<'b>(
        &mut self,
        ty: &CType,
        arms: impl IntoIterator<Item = (&'b mut Block, Value)>,
    ) -> Translated<Value> {
        let parts = self.parts(ty).into_iter();
        let targets = Vec::from_iter(parts.map(|part| self.temporary(part.ty, None)));
        for (arm, value) in arms {
            for (target, value) in targets.iter().cloned().zip(self.parts_of(value, ty)?) {
                arm.push(self.stmt(StmtKind::Assign { target, op: None, value }));
            }
        }
        Ok(self.value_of(targets, ty))
    }

    /// The type in which two values are compared, or chosen between.
    pub fn common_type(&self, left: &Value, right: &Value) -> CType {
        match (left, right) {
            (Value::Number(a), Value::Number(b)) => CType::Int(a.ty.common(b.ty)),
            (Value::Void, _) | (_, Value::Void) => CType::Void,
            (Value::Number(_), _) => right.ty(),
            (_, Value::Pointer(_)) if left.ty().is_void_pointer() => right.ty(),
            _ => left.ty(),
        }
    }

    fn pure_choice(
        &mut self,
        test: Expr,
        [(first, a), (second, b)]: [(Block, Value); 2],
    ) -> Translated<Value> {
        if let ExprKind::Bool(holds) = test.kind {
            let (prelude, value) = if holds { (first, a) } else { (second, b) };
            self.out.extend(prelude);
            return Ok(value);
        }
        self.out.extend([guarded(first, &test, true), guarded(second, &test, false)].concat());
        let ty = a.ty();
        let choose = |this: &Self, a: Expr, b: Expr| {
            this.expr(ExprKind::Conditional(test.into(), a.into(), b.into()))
        };
        Ok(match (a, b) {
            (Value::Number(a), Value::Number(b)) => {
                let (a, b) = (a.exact(), b.exact());
                let (low, high) = (a.low.min(b.low), a.high.max(b.high));
                Value::Number(Number { expr: choose(self, a.expr, b.expr), ty: a.ty, low, high })
            }
            (a, b) => {
                let (a, b) = (self.parts_of(a, &ty)?.remove(0), self.parts_of(b, &ty)?.remove(0));
                self.value_of(vec![choose(self, a, b)], &ty)
            }
        })
    }

    pub fn fresh_label(&mut self, stem: &str) -> Ident {
        Ident { span: self.statement, ..Ident::new(self.names.fresh(stem)) }
    }

    /// Puts `label` at the start of `block`.
    pub fn put_label(&self, label: Ident, block: &mut Block) {
        if block
            .first()
            .is_none_or(|first| first.label.is_some() || matches!(first.kind, StmtKind::Declare(_)))
        {
            block.insert(0, self.stmt(StmtKind::Skip));
        }
        block[0].label = Some(label);
    }
}

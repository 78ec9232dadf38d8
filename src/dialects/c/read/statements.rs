//! Statements. A loop whose test or step has a prelude becomes a `while` with the prelude inside,
//! and a `switch` becomes jumps.

use lang_c::ast::{self, BlockItem, Expression, ForInitializer, Label, Statement};

use super::conditions::Condition;
use super::lexical::tokens;
use super::numbers::{Number, compare};
use super::pointers::Use;
use super::settings::heed;
use super::translator::{Jumps, Translated, Translator};
use super::types::{CType, Node};
use super::values::{Value, Want};
use crate::expr::CompareOp;
use crate::int::Int;
use crate::syntax::Diagnostic;
use crate::syntax::tree::{Block, Expr, ExprKind, Ident, Role, Stmt, StmtKind};

/// A step with more statements than this is jumped to, and not copied to each `continue`.
const COPIED_STEP: usize = 8;

impl Translator<'_> {
    pub fn items(&mut self, items: &[Node<BlockItem>]) -> Translated {
        items.iter().try_for_each(|item| match &item.node {
            BlockItem::Declaration(it) => self.readable(it, |this| this.declaration(&it.node)),
            BlockItem::StaticAssert(it) => self.static_assertion(it),
            BlockItem::Statement(statement) => self.statement(statement),
        })
    }

    pub fn static_assertion(&mut self, assertion: &Node<ast::StaticAssert>) -> Translated {
        match self.constant(&assertion.node.expression)?.is_zero() {
            true => Err(self.at(assertion, |this| this.error("this static assertion is false"))),
            false => Ok(()),
        }
    }

    /// Translates a statement. If it cannot be read, that matters only if a run can come to it.
    fn readable<N>(
        &mut self,
        node: &Node<N>,
        work: impl FnOnce(&mut Self) -> Translated,
    ) -> Translated {
        heed(self.interrupt)?;
        self.at_statement(node, |this| match this.block(work) {
            Ok(block) => {
                this.out.extend(block);
                Ok(())
            }
            Err(error) if this.has_label() => Err(error),
            Err(error) => this.unread(error),
        })
    }

    /// Whether the current statement has a `:` that is not part of a `?:`.
    fn has_label(&self) -> bool {
        let text = self.source.expanded.get(self.bytes.clone()).unwrap_or_default();
        let count = |mark| tokens(text).filter(|&(_, token)| token == mark).count();
        self.library_call.is_none() && count(":") > count("?")
    }

    /// Emits the stand-in for a statement that could not be read.
    pub fn unread(&mut self, error: Diagnostic) -> Translated {
        heed(self.interrupt)?;
        let role = Role::Unread(self.findings.unread.len());
        self.findings.unread.push(error);
        self.emit_as(role, StmtKind::Assume(ExprKind::Bool(false).into()));
        Ok(())
    }

    fn statement(&mut self, node: &Node<Statement>) -> Translated {
        let block = self.nested(node)?;
        self.at_statement(node, |this| this.emit_scoped(block));
        Ok(())
    }

    /// A statement as the body of another.
    fn nested(&mut self, node: &Node<Statement>) -> Translated<Block> {
        let work = |this: &mut Self| this.in_scope(|this| this.statement_kind(&node.node));
        self.block(|this| this.readable(node, work))
    }

    fn statement_kind(&mut self, statement: &Statement) -> Translated {
        match statement {
            Statement::Compound(items) => self.items(items),
            Statement::Expression(expression) => {
                expression.iter().try_for_each(|it| self.effects(it))
            }
            Statement::Labeled(it) => self.labelled(&it.node),
            Statement::If(it) => self.conditional(&it.node),
            Statement::Switch(it) => self.switch(&it.node),
            Statement::While(it) => {
                self.repeat(Some(&it.node.expression), Block::new(), &it.node.statement)
            }
            Statement::DoWhile(it) => self.do_while(&it.node),
            Statement::For(it) => self.for_loop(&it.node),
            Statement::Goto(label) => {
                let label = self.label(label);
                self.emit(StmtKind::Goto(label));
                Ok(())
            }
            Statement::Break => self.jump("break", self.jumps().on_break),
            Statement::Continue => self.jump("continue", self.jumps().on_continue),
            Statement::Return(value) => self.returned(value.as_deref()),
            Statement::Asm(_) => Err(self.unsupported("`asm`")),
        }
    }

    fn conditional(&mut self, statement: &ast::IfStatement) -> Translated {
        let condition = self.condition(&statement.condition)?;
        let then = self.nested(&statement.then_statement)?;
        let otherwise = statement.else_statement.as_ref().map(|it| self.nested(it)).transpose()?;
        let statements = self.branches(condition, then, otherwise.unwrap_or_default());
        self.out.extend(statements);
        Ok(())
    }

    fn returned(&mut self, value: Option<&Node<Expression>>) -> Translated {
        let instance = self.reached[&self.instance].clone();
        let (Some(value), false) = (value, matches!(instance.signature.result, CType::Void)) else {
            value.into_iter().try_for_each(|value| self.effects(value))?;
            self.emit(StmtKind::Return(None));
            return Ok(());
        };
        let ty = &instance.signature.result;
        let mut value = self.value_as(value, ty)?;
        // The library returns only what it was given, or what it allocated.
        if let (CType::Pointer(pointer), None) = (ty, self.library_call) {
            self.pointers.note(pointer.class, Use::Held(self.instance, 0));
        }
        // The value is complete before the other results are set, and before lives end.
        if !instance.more_results.is_empty() || self.is_strict() {
            self.evaluate(&mut value);
        }
        let mut parts = self.parts_of(value, ty)?.into_iter();
        let first = parts.next();
        for (&result, part) in instance.more_results.iter().zip(parts) {
            self.assign(self.variable(result), part);
        }
        self.emit(StmtKind::Return(first));
        Ok(())
    }

    fn label(&mut self, name: &Node<ast::Identifier>) -> Ident {
        Ident { span: self.span(name), ..Ident::new(self.names.spelling(&name.node.name)) }
    }

    fn labelled(&mut self, statement: &ast::LabeledStatement) -> Translated {
        let label = match &statement.label.node {
            Label::Identifier(name) => self.label(name),
            Label::Default => self.case(None)?,
            Label::Case(value) => self.case(Some((value, value)))?,
            Label::CaseRange(range) => self.case(Some((&range.node.low, &range.node.high)))?,
        };
        let (mut block, ()) = self.apart(|this| this.statement(&statement.statement))?;
        self.put_label(label, &mut block);
        self.out.extend(block);
        Ok(())
    }

    fn case(&mut self, ends: Option<(&Node<Expression>, &Node<Expression>)>) -> Translated<Ident> {
        let ends = ends
            .map(|(low, high)| Translated::Ok((self.constant(low)?, self.constant(high)?)))
            .transpose()?;
        let (label, outside) =
            (self.fresh_label("case"), self.error("this case is not inside a `switch`"));
        self.body
            .as_mut()
            .and_then(|body| body.switches.last_mut())
            .ok_or(outside)?
            .push((ends, label.clone()));
        Ok(label)
    }

    fn switch(&mut self, switch: &ast::SwitchStatement) -> Translated {
        let mut subject = Value::Number(self.number(&switch.expression)?.promoted().exact());
        self.make_repeatable(&mut subject);
        let (subject, end) = (self.integer(subject)?, self.fresh_label("end"));
        let jumps =
            Jumps { on_break: Some(vec![self.stmt(StmtKind::Goto(end.clone()))]), ..self.jumps() };
        self.body.iter_mut().for_each(|body| body.switches.push(Vec::new()));
        let body = self.body_with(jumps, &switch.statement);
        let cases = self.body.as_mut().and_then(|body| body.switches.pop()).unwrap_or_default();
        let (body, mut otherwise) = (body?, end.clone());
        for (ends, label) in cases {
            let Some(ends) = ends else {
                otherwise = label;
                continue;
            };
            let then = vec![self.stmt(StmtKind::Goto(label))];
            self.emit(StmtKind::If {
                test: matches_case(&subject, ends),
                then,
                otherwise: Block::new(),
            });
        }
        self.emit(StmtKind::Goto(otherwise));
        self.emit_scoped(body);
        self.out.push(Stmt { label: Some(end), ..self.stmt(StmtKind::Skip) });
        Ok(())
    }

    fn for_loop(&mut self, header: &ast::ForStatement) -> Translated {
        match &header.initializer.node {
            ForInitializer::Empty => {}
            ForInitializer::Expression(it) => self.at_statement(it, |this| this.effects(it))?,
            ForInitializer::Declaration(it) => {
                self.at_statement(it, |this| this.declaration(&it.node))?
            }
            ForInitializer::StaticAssert(it) => self.static_assertion(it)?,
        }
        let (step, ()) =
            self.apart(|this| header.step.iter().try_for_each(|it| this.step_of_loop(it)))?;
        self.repeat(header.condition.as_deref(), step, &header.statement)
    }

    fn step_of_loop(&mut self, step: &Node<Expression>) -> Translated {
        self.at_statement(step, |this| {
            let (block, ()) = this.apart(|this| this.effects(step))?;
            this.emit_scoped(block);
            Ok(())
        })
    }

    /// `while (test) { body; step }`
    fn repeat(
        &mut self,
        test: Option<&Node<Expression>>,
        step: Block,
        body: &Node<Statement>,
    ) -> Translated {
        let (before, test) = match test.map(|test| self.condition(test)).transpose()? {
            None => (Block::new(), always()),
            Some(Condition::Test(prelude, test)) if prelude.is_empty() => (prelude, test),
            Some(condition) => (self.leave_unless(condition)?, always()),
        };
        let body = [before, self.turn(body, step)?].concat();
        self.emit(StmtKind::While { test, body });
        Ok(())
    }

    fn do_while(&mut self, statement: &ast::DoWhileStatement) -> Translated {
        let (after, test) = match self.condition(&statement.expression)? {
            Condition::Test(prelude, test) if prelude.is_empty() => (prelude, test),
            condition => (self.leave_unless(condition)?, always()),
        };
        let body = self.turn(&statement.statement, after)?;
        self.emit(StmtKind::DoWhile { body, test });
        Ok(())
    }

    fn leave_unless(&mut self, condition: Condition) -> Translated<Block> {
        let leave = vec![self.stmt(StmtKind::Break)];
        let statements = self.branches(condition, Block::new(), leave);
        self.block(|this| {
            this.emit_scoped(statements);
            Ok(())
        })
    }

    /// The body of a loop and then `step`, which a `continue` must not skip.
    fn turn(&mut self, body: &Node<Statement>, mut step: Block) -> Translated<Block> {
        let mut size = 0;
        let is_unique = step.iter().any(|it| {
            it.any(&mut |part| {
                size += 1;
                part.label.is_some() || size > COPIED_STEP
            })
        });
        let on_continue = if is_unique {
            let label = self.fresh_label("next");
            self.put_label(label.clone(), &mut step);
            vec![self.stmt(StmtKind::Goto(label))]
        } else {
            step.iter().cloned().chain([self.stmt(StmtKind::Continue)]).collect()
        };
        let jumps = Jumps {
            on_break: Some(vec![self.stmt(StmtKind::Break)]),
            on_continue: Some(on_continue),
        };
        let mut turn = self.body_with(jumps, body)?;
        turn.extend(step);
        Ok(turn)
    }

    fn jumps(&self) -> Jumps {
        self.body.as_ref().map(|body| body.jumps.clone()).unwrap_or_default()
    }

    fn body_with(&mut self, jumps: Jumps, body: &Node<Statement>) -> Translated<Block> {
        let outer = self.body.as_mut().map(|body| std::mem::replace(&mut body.jumps, jumps));
        let block = self.nested(body);
        self.body.iter_mut().zip(outer).for_each(|(body, outer)| body.jumps = outer);
        block
    }

    fn jump(&mut self, word: &str, statements: Option<Block>) -> Translated {
        let mut statements = statements.ok_or_else(|| {
            self.error(format!("`{word}` is not inside a loop, or would leave a `({{ … }})`"))
        })?;
        statements.last_mut().into_iter().for_each(|jump| jump.span = self.statement);
        self.out.extend(statements);
        Ok(())
    }

    /// GNU's `({ …; value; })`, which the system's `assert` is made of.
    pub fn statement_expression(
        &mut self,
        block: &Node<Statement>,
        want: Want,
    ) -> Translated<Value> {
        // A loop's test moves inside the loop, where a jump would mean something else.
        let outer = self.body.as_mut().map(|body| std::mem::take(&mut body.jumps));
        let value = match (&block.node, want) {
            (Statement::Compound(items), Want::Value) => {
                self.in_scope(|this| this.last_value(items))
            }
            _ => self.statement(block).and(Ok(Value::Void)),
        };
        self.body.iter_mut().zip(outer).for_each(|(body, outer)| body.jumps = outer);
        value
    }

    fn last_value(&mut self, items: &[Node<BlockItem>]) -> Translated<Value> {
        let (mut block, value) = self.apart(|this| match items.split_last() {
            Some((last, earlier))
                if let BlockItem::Statement(last) = &last.node
                    && let Statement::Expression(Some(last)) = &last.node =>
            {
                this.items(earlier)?;
                this.value(last)
            }
            _ => this.items(items).and(Ok(Value::Void)),
        })?;
        if let Value::Pointer(address) = &value {
            self.pointers.note(address.ty.class, Use::Held(self.instance, 0));
        }
        let result = match value.ty() {
            CType::Void => Value::Void,
            ty => self.meeting(&ty, [(&mut block, value)])?,
        };
        self.emit_scoped(block);
        Ok(result)
    }
}

fn always() -> Expr {
    ExprKind::Bool(true).into()
}

fn matches_case(subject: &Number, (low, high): (Int, Int)) -> Expr {
    let side =
        |op, end| compare(subject.expr.clone(), op, Number::constant(end, subject.ty).exact().expr);
    if low == high {
        return side(CompareOp::Eq, low);
    }
    ExprKind::And(side(CompareOp::Ge, low).into(), side(CompareOp::Le, high).into()).into()
}

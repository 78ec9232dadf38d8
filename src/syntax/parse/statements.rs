//! Reading statements.

use super::{Pair, Pairs, Read, Reader, Rule, first, next, next_if};
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::syntax::tree::{Block, Expr, ExprKind, Ident, Stmt, StmtKind};
use crate::syntax::{Diagnostic, Span};

/// How a statement ends, which decides whether the layout of the next can mislead.
#[derive(Clone, Copy)]
pub enum Ending {
    Closed,
    /// In a body of one statement, with no bracket or word to close it.
    Open {
        header: Span,
        body: Span,
    },
}

impl<'s> Reader<'s> {
    pub(super) fn sequence(&mut self, pair: Pair<'s>) -> Read<Block> {
        let (mut block, mut ending) = (Block::new(), Ending::Closed);
        for statement in pair.into_inner() {
            ending = self.statement_after(ending, statement, &mut block)?;
        }
        Ok(block)
    }

    pub(super) fn statement_after(
        &mut self,
        before: Ending,
        pair: Pair<'s>,
        block: &mut Block,
    ) -> Read<Ending> {
        let index = block.len();
        let ending = self.statement(pair, block)?;
        if let Ending::Open { header, body } = before
            && self.seems_inside(header, body, &block[index])
        {
            let message = "this statement is laid out as part of the body above, but is not in it";
            let warning = Diagnostic::warning(block[index].span, message);
            let warning = warning.also(body, "the body is this one statement");
            self.warnings.push(warning.help("put several statements in `{ }`"));
        }
        Ok(ending)
    }

    fn seems_inside(&self, header: Span, body: Span, follower: &Stmt) -> bool {
        let starts_line = |span: Span| {
            let before = self.scanner.text[..span.start as usize].trim_end_matches([' ', '\t']);
            before.is_empty() || before.ends_with(['\n', ':'])
        };
        let Span { line, column, .. } = follower.span;
        if line == body.line {
            starts_line(header) || starts_line(body)
        } else if follower.label.is_some() {
            body.line > header.line && column == body.column && column > header.column
        } else {
            column > header.column && starts_line(follower.span)
        }
    }

    /// Adds a statement to `block`. It holds one label; each further label gets a `skip` before it.
    fn statement(&mut self, pair: Pair<'s>, block: &mut Block) -> Read<Ending> {
        let mut parts = pair.into_inner();
        let mut label: Option<Ident> = None;
        let skip =
            |label: Ident| Stmt { span: label.span, label: Some(label), ..StmtKind::Skip.into() };
        while let Some(part) = next_if(&mut parts, Rule::label) {
            block.extend(label.replace(self.label(&part)).map(skip));
        }
        let Some(part) = parts.next() else {
            block.extend(label.map(skip));
            return Ok(Ending::Closed);
        };
        let (index, span) = (block.len(), self.span(&part));
        let ending = self.nested(span, |reader| reader.unlabelled(part, span, block))?;
        match (label, &mut block[index].label) {
            (Some(outer), Some(_)) => block.insert(index, skip(outer)),
            (Some(label), own) => *own = Some(label),
            (None, _) => {}
        }
        Ok(ending)
    }

    fn label(&mut self, pair: &Pair<'s>) -> Ident {
        let digit = |raised| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|(c, _)| *c == raised);
        let spelling = pair.as_str().split([' ', '\t', '/']).next().unwrap_or_default();
        let name: String =
            spelling.chars().map(|c| digit(c).map_or(c, |(_, plain)| plain)).collect();
        Ident { span: self.span(pair), ..Ident::new(name) }
    }

    fn unlabelled(&mut self, pair: Pair<'s>, span: Span, block: &mut Block) -> Read<Ending> {
        let mut statement = Stmt { span, ..StmtKind::Skip.into() };
        let mut ending = Ending::Closed;
        let (rule, mut parts) = (pair.as_rule(), pair.clone().into_inner());
        statement.kind = match rule {
            Rule::block => StmtKind::Block(self.sequence(next(&mut parts))?),
            Rule::branch => self.branch(parts, &mut statement, &mut ending)?,
            Rule::while_loop => {
                let test = self.test(next(&mut parts), &mut statement)?;
                StmtKind::While { test, body: self.body(next(&mut parts), span, &mut ending)? }
            }
            Rule::do_loop => {
                let body = self.body(next(&mut parts), span, &mut Ending::Closed)?;
                StmtKind::DoWhile { body, test: self.condition(next(&mut parts))? }
            }
            Rule::for_loop => self.for_loop(parts, span, &mut ending)?,
            Rule::count_loop => self.count_loop(parts, span, &mut ending)?,
            Rule::numbered => {
                let index = block.len();
                self.simple(next(&mut parts), block)?;
                block[index].label = Some(self.label(&next(&mut parts)));
                block[index].span = span;
                return Ok(ending);
            }
            _ => return self.simple(pair, block).and(Ok(ending)),
        };
        block.push(statement);
        Ok(ending)
    }

    fn branch(
        &mut self,
        mut parts: Pairs<'s>,
        statement: &mut Stmt,
        ending: &mut Ending,
    ) -> Read<StmtKind> {
        let test = if next(&mut parts).as_str() == "if0" {
            let value = self.test(next(&mut parts), statement)?;
            let zero = Expr::at(value.span, ExprKind::Int(Int::ZERO));
            Expr::at(value.span, ExprKind::Compare(CompareOp::Eq, value.into(), zero.into()))
        } else {
            self.test(next(&mut parts), statement)?
        };
        let then = self.body(next(&mut parts), statement.span, ending)?;
        let Some(part) = parts.next() else {
            return Ok(StmtKind::If { test, then, otherwise: Block::new() });
        };
        Ok(StmtKind::If { test, then, otherwise: self.body(part, statement.span, ending)? })
    }

    fn for_loop(
        &mut self,
        mut parts: Pairs<'s>,
        span: Span,
        ending: &mut Ending,
    ) -> Read<StmtKind> {
        let init = self.header(next(&mut parts))?;
        let test = match next_if(&mut parts, Rule::expr) {
            Some(test) => self.condition(test)?,
            None => Expr::at(span, ExprKind::Bool(true)),
        };
        let step = self.header(next(&mut parts))?;
        Ok(StmtKind::For { init, test, step, body: self.body(next(&mut parts), span, ending)? })
    }

    /// `for i := a to b do s`, as `for (i = a; i <= b; i++) s`.
    fn count_loop(
        &mut self,
        mut parts: Pairs<'s>,
        span: Span,
        ending: &mut Ending,
    ) -> Read<StmtKind> {
        let counter = self.ident(&next(&mut parts));
        let counter = Expr::at(counter.span, ExprKind::Var(counter));
        self.assigns_with_colon |= next(&mut parts).as_str() != "=";
        let value = self.value(next(&mut parts))?;
        let (goes_on, op) = match next(&mut parts).as_str() {
            "to" => (CompareOp::Le, BinaryOp::Add),
            _ => (CompareOp::Ge, BinaryOp::Sub),
        };
        let bound = self.value(next(&mut parts))?;
        let body = self.body(next(&mut parts), span, ending)?;
        let mut changes_bound = |stmt: &Stmt| match &stmt.kind {
            StmtKind::Assign { target, .. } => bound.any(&mut |part| part == target),
            _ => false,
        };
        if bound.has_effects()
            || bound.has_more_nodes_than(100)
            || body.iter().any(|stmt| stmt.any(&mut changes_bound))
        {
            let warning =
                Diagnostic::warning(bound.span, "this bound is evaluated again before each turn");
            self.warnings.push(warning.help("assign it to a variable before the loop"));
        }
        let simple = |kind: StmtKind| vec![Stmt { span: counter.span, ..kind.into() }];
        let init = simple(StmtKind::Assign { target: counter.clone(), op: None, value });
        let one = Expr::at(counter.span, ExprKind::Int(Int::ONE));
        let step = simple(StmtKind::update(counter.clone(), op, one));
        let test = Expr::at(bound.span, ExprKind::Compare(goes_on, counter.into(), bound.into()));
        Ok(StmtKind::For { init, test, step, body })
    }

    fn header(&mut self, pair: Pair<'s>) -> Read<Block> {
        let mut block = Block::new();
        pair.into_inner().try_for_each(|part| self.simple(part, &mut block))?;
        block.retain(|statement| statement.kind != StmtKind::Skip);
        Ok(block)
    }

    /// The test of an `if` or a `while`; a number on it labels the statement.
    fn test(&mut self, pair: Pair<'s>, statement: &mut Stmt) -> Read<Expr> {
        if pair.as_rule() != Rule::numbered_test {
            return self.condition(pair);
        }
        let mut parts = pair.into_inner();
        let test = self.condition(next(&mut parts))?;
        statement.label = Some(self.label(&next(&mut parts)));
        Ok(test)
    }

    fn body(&mut self, pair: Pair<'s>, header: Span, ending: &mut Ending) -> Read<Block> {
        *ending = Ending::Closed;
        if pair.as_rule() == Rule::sequence {
            return self.sequence(pair);
        }
        let lead = first(pair.clone());
        if lead.as_rule() == Rule::block {
            return self.sequence(first(lead));
        }
        let mut block = Block::new();
        *ending = match (self.statement(pair, &mut block)?, block.last()) {
            (Ending::Open { body, .. }, _) => Ending::Open { header, body },
            (_, Some(last)) if last.blocks().next().is_none() => {
                Ending::Open { header, body: last.span }
            }
            _ => Ending::Closed,
        };
        Ok(block)
    }

    /// Adds a statement that has none inside it; `input x, y` adds several.
    fn simple(&mut self, pair: Pair<'s>, block: &mut Block) -> Read<()> {
        let (span, mut parts) = (self.span(&pair), pair.clone().into_inner());
        let kind = match pair.as_rule() {
            Rule::assignment => self.assignment(parts)?,
            Rule::increment => {
                let step = next(&mut parts);
                let one = Expr::at(self.span(&step), ExprKind::Int(Int::ONE));
                StmtKind::update(self.value(next(&mut parts))?, step_operator(&step), one)
            }
            Rule::declaration => StmtKind::Declare(self.declarations(pair)?),
            Rule::call => {
                let function = self.ident(&next(&mut parts));
                let args = next(&mut parts).into_inner().map(|arg| self.value(arg));
                StmtKind::Call(function, args.collect::<Read<_>>()?)
            }
            Rule::read => {
                return parts.try_for_each(|part| {
                    let (target, value) =
                        (self.value(part)?, Expr::at(span, ExprKind::Input(None)));
                    block
                        .push(Stmt { span, ..StmtKind::Assign { target, op: None, value }.into() });
                    Ok(())
                });
            }
            Rule::claim => match next(&mut parts).as_str() {
                "assume" => StmtKind::Assume(self.condition(next(&mut parts))?),
                "assert" => StmtKind::Assert(self.condition(next(&mut parts))?),
                _ => StmtKind::Print(self.value(next(&mut parts))?),
            },
            Rule::goto => StmtKind::Goto(self.ident(&next(&mut parts))),
            Rule::leave if pair.as_str() == "break" => StmtKind::Break,
            Rule::leave => StmtKind::Continue,
            Rule::return_ => {
                StmtKind::Return(parts.next().map(|value| self.value(value)).transpose()?)
            }
            _ => StmtKind::Skip,
        };
        block.push(Stmt { span, ..kind.into() });
        Ok(())
    }

    fn assignment(&mut self, mut parts: Pairs<'s>) -> Read<StmtKind> {
        let written = next(&mut parts);
        let through_star = written.as_str().starts_with('*');
        let (target, operator) = (self.value(written)?, next(&mut parts));
        match operator.as_rule() {
            Rule::becomes => {
                self.assigns_with_colon |= matches!(operator.as_str(), ":=" | "≔");
                Ok(StmtKind::Assign { target, op: None, value: self.value(next(&mut parts))? })
            }
            Rule::step if through_star => {
                let span = target.span.to(self.span(&operator));
                let error = Diagnostic::error(
                    span,
                    "in C this would move the pointer, and there is no pointer arithmetic",
                );
                Err(error.help(format!("write `({target}){}`", operator.as_str())))
            }
            Rule::step => {
                let one = Expr::at(self.span(&operator), ExprKind::Int(Int::ONE));
                Ok(StmtKind::update(target, step_operator(&operator), one))
            }
            _ => {
                let op = BinaryOp::spelled(operator.as_str().trim_end_matches('='));
                Ok(StmtKind::update(target, op, self.value(next(&mut parts))?))
            }
        }
    }
}

fn step_operator(step: &Pair<'_>) -> BinaryOp {
    if step.as_str() == "++" { BinaryOp::Add } else { BinaryOp::Sub }
}

impl StmtKind {
    /// `target op= value`, spelled out unless that would repeat an effect of the target.
    fn update(target: Expr, op: BinaryOp, value: Expr) -> StmtKind {
        if target.has_effects() {
            return StmtKind::Assign { target, op: Some(op), value };
        }
        let span = Span { end: target.span.end.max(value.span.end), ..target.span };
        let value = Expr::at(span, ExprKind::Binary(op, target.clone().into(), value.into()));
        StmtKind::Assign { target, op: None, value }
    }
}

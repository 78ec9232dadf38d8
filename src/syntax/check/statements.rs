//! Checking statements.

use super::types::Ty;
use super::{Checked, Checker};
use crate::syntax::tree::{Block, Declaration, Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{Diagnostic, Owner, PointId, Span};

impl<'t> Checker<'t> {
    pub(super) fn statement(&mut self, statement: &'t mut Stmt) -> Checked {
        let Stmt { label, kind, span, point, .. } = statement;
        let has_point =
            label.is_some() || !(matches!(kind, StmtKind::Block(_)) || span.is_implied());
        *point = None;
        if has_point {
            *point =
                Some(self.points.add(label.as_mut(), *span, self.function, self.names.scope)?);
        }
        self.statement_kind(kind, *span, *point)
    }

    fn statement_kind(
        &mut self,
        kind: &'t mut StmtKind,
        span: Span,
        point: Option<PointId>,
    ) -> Checked {
        match kind {
            StmtKind::Skip | StmtKind::Return(None) => Ok(()),
            StmtKind::Declare(declarations) => {
                declarations.iter_mut().try_for_each(|d| self.declaration(d))
            }
            StmtKind::Assign { target, op, value } => {
                self.assignment(target, op.is_some(), value, span)
            }
            StmtKind::Call(function, args) => self.call(function, args, span).map(drop),
            StmtKind::Assume(test) | StmtKind::Assert(test) => self.test(test),
            StmtKind::Print(value) => self.expect(value, Ty::Int),
            StmtKind::Block(body) => self.block(body, span),
            StmtKind::If { test, then, otherwise } => {
                self.test(test)?;
                self.block(then, span)?;
                self.block(otherwise, span)
            }
            StmtKind::While { test, body } => {
                self.test(test)?;
                self.loop_body(body, span)
            }
            StmtKind::DoWhile { body, test } => {
                self.loop_body(body, span)?;
                self.test(test)
            }
            StmtKind::For { init, test, step, body } => self.scoped(span, |checker| {
                checker.header(init)?;
                point.inspect(|&head| checker.points.set_scope(head, checker.names.scope));
                checker.test(test)?;
                checker.scoped(span, |checker| checker.header(step))?;
                checker.loop_body(body, span)
            }),
            StmtKind::Goto(target) => {
                self.points.jump(self.function, target);
                Ok(())
            }
            StmtKind::Break | StmtKind::Continue if self.loops > 0 => Ok(()),
            StmtKind::Break => Err(Diagnostic::error(span, "`break` is not inside a loop")),
            StmtKind::Continue => Err(Diagnostic::error(span, "`continue` is not inside a loop")),
            StmtKind::Return(Some(value)) => self.returned(value, span),
        }
    }

    fn scoped(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> Checked) -> Checked {
        self.descend(span)?;
        let outer = self.names.enter_block();
        inside(self)?;
        self.names.leave_block(outer);
        self.depth -= 1;
        Ok(())
    }

    fn block(&mut self, block: &'t mut Block, span: Span) -> Checked {
        self.scoped(span, |checker| block.iter_mut().try_for_each(|inner| checker.statement(inner)))
    }

    fn loop_body(&mut self, body: &'t mut Block, span: Span) -> Checked {
        self.loops += 1;
        self.block(body, span)?;
        self.loops -= 1;
        Ok(())
    }

    /// The initialiser or the step of a `for`, whose statements have no points.
    fn header(&mut self, header: &'t mut Block) -> Checked {
        header.iter_mut().try_for_each(|Stmt { label, kind, span, point, .. }| {
            let simple =
                matches!(kind, StmtKind::Declare(_) | StmtKind::Assign { .. } | StmtKind::Call(..));
            if !simple || label.is_some() {
                let message =
                    "the header of a `for` holds only declarations, assignments and calls";
                return Err(Diagnostic::error(*span, message));
            }
            *point = None;
            self.statement_kind(kind, *span, None)
        })
    }

    fn declaration(&mut self, Declaration { ty, name, value }: &'t mut Declaration) -> Checked {
        let (span, node) = (name.span, self.types.written(ty, name.span));
        let var = if self.function.is_none() && self.depth == 0 {
            let var = self.names.lookup(&name.name, span, &mut self.types);
            self.names.variables[var.index()].span = span;
            self.unify(self.names.ty(var), Ty::Node(node), span)?;
            var
        } else {
            let owner = self.function.map_or(Owner::TopLevel, Owner::Function);
            self.names.declare_local(&name.name, span, owner, node)?
        };
        name.id = var.0;
        value.as_mut().map_or(Ok(()), |value| self.expect(value, Ty::Node(node)))
    }

    fn assignment(
        &mut self,
        target: &'t mut Expr,
        computes: bool,
        value: &'t mut Expr,
        span: Span,
    ) -> Checked {
        use ExprKind::{Deref, Field, Index, Var};
        if !matches!(target.kind, Var(_) | Index(..) | Field(..) | Deref(_)) {
            let error = Diagnostic::error(target.span, "this cannot be assigned to");
            return Err(error.help("assign to a variable, `a[i]`, `p->f` or `*p`"));
        }
        let (target, value) = (self.infer(target)?, self.infer(value)?);
        if computes {
            self.unify(target, Ty::Int, span)?;
        }
        self.unify(target, value, span)
    }

    fn returned(&mut self, value: &'t mut Expr, span: Span) -> Checked {
        let Some(function) = self.function else { return self.infer(value).map(drop) };
        let signature = &mut self.signatures[function.index()];
        let Some(result) = signature.result else {
            let error = Diagnostic::error(span, "a `void` function cannot return a value");
            return Err(error.also(signature.span, "declared `void` here"));
        };
        signature.has_value = true;
        self.expect(value, Ty::Node(result))
    }
}

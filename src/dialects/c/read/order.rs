//! Keeping the order of evaluation.
//!
//! A C expression becomes statements for its side effects (its prelude), and an expression for its
//! value. When a later operand has a prelude, the earlier ones must not slip behind it.

use super::{CType, Translated, Translator, Value};
use crate::expr::BinaryOp;
use crate::syntax::tree::{Block, Declaration, Expr, ExprKind, Stmt, StmtKind};

/// An expression with more nodes than this is computed once, so that the translation stays linear.
const REPEATABLE_SIZE: usize = 40;

/// Whether evaluating it can choose, call or fail.
pub fn acts(expr: &Expr) -> bool {
    use BinaryOp::{Div, Rem, Shl, Shr};
    expr.has_effects()
        || expr.any(&mut |part| match &part.kind {
            ExprKind::Binary(Div | Rem | Shl | Shr, _, right) => {
                !matches!(&right.kind, ExprKind::Int(value) if value.is_positive())
            }
            _ => false,
        })
}

/// Whether it may be written twice.
pub fn is_repeatable(expr: &Expr) -> bool {
    !expr.has_more_nodes_than(REPEATABLE_SIZE) && !acts(expr)
}

pub fn only_assumes(prelude: &Block) -> bool {
    prelude.iter().all(|statement| matches!(statement.kind, StmtKind::Assume(_)))
}

impl Translator<'_> {
    /// What `work` emits, kept apart, and its result.
    pub(super) fn apart<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<(Block, T)> {
        let outer = std::mem::take(&mut self.out);
        let result = work(self);
        let inner = std::mem::replace(&mut self.out, outer);
        Ok((inner, result?))
    }

    /// The same, for work that cannot fail.
    pub(super) fn emitted(&mut self, work: impl FnOnce(&mut Self)) -> Block {
        let outer = std::mem::take(&mut self.out);
        work(self);
        std::mem::replace(&mut self.out, outer)
    }

    /// Translates a later operand, first saving the `earlier` ones that its prelude could disturb.
    pub(super) fn after<T>(
        &mut self,
        earlier: &mut [Value],
        later: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<T> {
        let (prelude, result) = self.apart(later)?;
        self.emit_after(earlier, prelude);
        Ok(result)
    }

    pub(super) fn emit_after(&mut self, earlier: &mut [Value], mut prelude: Block) {
        if prelude.is_empty() {
            return;
        }
        let acting = |value: &Value| value.expr().is_some_and(acts);
        let may_write = !only_assumes(&prelude) || earlier.iter().any(acting);
        for value in earlier {
            if acting(value) || may_write && value.expr().is_some_and(|expr| self.is_shared(expr)) {
                self.save(value);
            }
        }
        self.out.append(&mut prelude);
    }

    /// Whether a call could change its value.
    pub(super) fn is_shared(&self, expr: &Expr) -> bool {
        expr.any(&mut |part| match &part.kind {
            ExprKind::Var(name) => {
                let variable = &self.variables[name.id as usize];
                variable.is_global || self.pointers.is_address_taken(variable.class)
            }
            kind => matches!(kind, ExprKind::Deref(_) | ExprKind::Index(..)),
        })
    }

    pub(super) fn make_repeatable(&mut self, value: &mut Value) {
        if value.expr().is_some_and(|expr| !is_repeatable(expr)) {
            self.save(value);
        }
    }

    pub(super) fn both_repeatable(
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

    /// Evaluates it now, into a temporary.
    pub(super) fn save(&mut self, value: &mut Value) {
        match value {
            Value::Number(number) => {
                *number = number.clone().exact();
                number.expr = self.temporary(&CType::Int(number.ty), Some(number.expr.clone()));
            }
            Value::Pointer(expr, pointer) => {
                *expr = self.temporary(&CType::Pointer(pointer.clone()), Some(expr.clone()));
            }
            Value::Void => {}
        }
    }

    /// Evaluates it only for what that does.
    pub(super) fn discard(&mut self, mut value: Value) {
        let reads_memory =
            |expr: &Expr| expr.any(&mut |part| matches!(part.kind, ExprKind::Deref(_)));
        if value.expr().is_some_and(|expr| acts(expr) || reads_memory(expr)) {
            self.save(&mut value);
        }
    }

    pub(super) fn temporary(&mut self, ty: &CType, value: Option<Expr>) -> Expr {
        let name = self.names.fresh("t");
        let id = self.add_variable(name, ty.clone(), None);
        self.declare(id, value);
        self.variable(id)
    }

    pub(super) fn declare(&mut self, id: usize, value: Option<Expr>) {
        let (ty, name) = (self.storage_type(id), self.ident(id));
        self.emit(StmtKind::Declare(vec![Declaration { ty, name, value }]));
    }

    pub(super) fn emit(&mut self, kind: StmtKind) {
        let statement = self.stmt(kind);
        self.out.push(statement);
    }

    pub(super) fn assign(&mut self, target: Expr, value: Expr) {
        self.emit(StmtKind::Assign { target, op: None, value });
    }

    /// Emits `block`, in braces if it has temporaries that should end with it.
    pub(super) fn emit_scoped(&mut self, mut block: Block) {
        if block.iter().any(|statement| matches!(statement.kind, StmtKind::Declare(_))) {
            self.emit(StmtKind::Block(block));
        } else {
            self.out.append(&mut block);
        }
    }

    pub(super) fn stmt(&self, kind: StmtKind) -> Stmt {
        Stmt { span: self.statement, ..kind.into() }
    }

    pub(super) fn expr(&self, kind: ExprKind) -> Expr {
        Expr::at(self.here, kind)
    }
}

//! A lone expression of the language, such as a claimed invariant, as a pure expression.

use std::sync::Arc;

use super::Name;
use super::tree::{self, ExprKind};
use crate::expr::{Expr, Var};

/// Why an expression is not one over the integer variables at hand.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotPure {
    #[error("`{0}` is not an integer variable here")]
    Unknown(Name),
    #[error("only integer variables, constants and operators can be used here")]
    Effect,
}

impl Expr {
    /// Translates an unchecked expression, looking its names up with `resolve`.
    pub(crate) fn from_syntax(
        expr: &tree::Expr,
        resolve: &dyn Fn(&str) -> Option<Var>,
    ) -> Result<Expr, NotPure> {
        let pure = |expr| Expr::from_syntax(expr, resolve);
        Ok(match &expr.kind {
            ExprKind::Int(value) => Expr::Const(value.clone()),
            ExprKind::Bool(truth) => Expr::Const((*truth).into()),
            ExprKind::Var(tree::Ident { name, .. }) => {
                Expr::Var(resolve(name).ok_or_else(|| NotPure::Unknown(name.clone()))?)
            }
            ExprKind::Unary(op, a) => Expr::Unary(*op, Arc::new(pure(a)?)),
            ExprKind::Binary(op, a, b) => pure(a)?.binary(*op, pure(b)?),
            ExprKind::Compare(op, a, b) => pure(a)?.compare(*op, pure(b)?),
            ExprKind::Not(a) => Expr::Not(Arc::new(pure(a)?)),
            ExprKind::And(a, b) => pure(a)?.and(pure(b)?),
            ExprKind::Or(a, b) => pure(a)?.or(pure(b)?),
            ExprKind::Conditional(a, b, c) => {
                Expr::Conditional(Arc::new(pure(a)?), Arc::new(pure(b)?), Arc::new(pure(c)?))
            }
            _ => return Err(NotPure::Effect),
        })
    }
}

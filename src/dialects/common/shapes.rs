//! Forms of expression that readers build and writers recognise.

use crate::expr::BinaryOp;
use crate::syntax::Span;
use crate::syntax::tree::{Expr, ExprKind};

/// The most nodes that a translation copies. Copies of copies would otherwise grow exponentially.
const MAX_COPIED: usize = 60;

pub fn literal(span: Span, value: i64) -> Expr {
    Expr::at(span, ExprKind::Int(value.into()))
}

pub fn is_coin(test: &Expr) -> bool {
    matches!(test.kind, ExprKind::Compare(..)) && *test == Expr::coin(Span::default())
}

/// Whether it may be evaluated twice in place of once.
pub fn may_be_copied(expr: &Expr) -> bool {
    !expr.has_more_nodes_than(MAX_COPIED) && !expr.has_effects()
}

/// Whether evaluating it can neither fail a check nor change anything.
pub fn is_harmless(expr: &Expr) -> bool {
    use ExprKind::*;
    !expr.any(&mut |part| match &part.kind {
        Binary(BinaryOp::Div | BinaryOp::Rem, _, divisor) => {
            !matches!(&divisor.kind, Int(value) if !value.is_zero())
        }
        Binary(op, ..) => matches!(op, BinaryOp::Shl | BinaryOp::Shr),
        Input(_) | Index(..) | Len(_) | Deref(_) | Field(..) | New(_) | NewArray(_) | Call(..) => {
            true
        }
        _ => false,
    })
}

/// `a % b` as `a - a / b * b`, if `a` and `b` may be copied.
pub fn remainder_by_division(a: &Expr, b: &Expr) -> Option<Expr> {
    use crate::syntax::build::binary;
    let has_remainder = |expr: &Expr| {
        expr.any(&mut |part| matches!(part.kind, ExprKind::Binary(BinaryOp::Rem, ..)))
    };
    // A remainder inside is expanded in each copy, so it must be smaller still.
    let fits = |expr| may_be_copied(expr) && !(has_remainder(expr) && expr.has_more_nodes_than(15));
    (fits(a) && fits(b)).then(|| {
        let quotient = binary(a.clone(), BinaryOp::Div, b.clone());
        binary(a.clone(), BinaryOp::Sub, binary(quotient, BinaryOp::Mul, b.clone()))
    })
}

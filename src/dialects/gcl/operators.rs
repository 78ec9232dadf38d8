//! The operators that our language lacks: a power, and logic that evaluates both operands.

use crate::dialects::common::shapes::{is_harmless, literal};
use crate::dialects::common::translate::{
    Read, Translation, assignment, implied_declaration, statement, variable,
};
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::syntax::Span;
use crate::syntax::tree::{Block, Expr, ExprKind, StmtKind, Type};

/// Up to this constant exponent, a power is written out as a product.
const MAX_FACTORS: i64 = 8;

const NODES_OF_A_LOOP: usize = 25;

/// `a & b` or `a | b`, in which a failure of `b` counts even where `a` settles the result.
pub fn strict_logic(
    translation: &mut Translation,
    is_and: bool,
    [a, b]: [Expr; 2],
    span: Span,
) -> Read<ExprKind> {
    let lazy = if is_and { ExprKind::And } else { ExprKind::Or };
    if is_harmless(&b) {
        return Ok(lazy(a.into(), b.into()));
    } else if is_harmless(&a) {
        return Ok(lazy(b.into(), a.into()));
    }
    let settled = Expr::at(span, ExprKind::Bool(!is_and));
    let ignored = Expr::at(span, lazy(translation.copy(&b)?.into(), settled.into()));
    let [then, otherwise] = if is_and { [b, ignored] } else { [ignored, b] };
    Ok(ExprKind::Conditional(a.into(), then.into(), otherwise.into()))
}

/// `base ^ exponent`. If a loop must compute it, that goes to `prelude`. A negative exponent fails
/// as a negative shift count does.
pub fn power(
    translation: &mut Translation,
    [base, exponent]: [Expr; 2],
    span: Span,
    prelude: &mut Block,
) -> Read<ExprKind> {
    let binary = |a: Expr, op, b: Expr| Expr::at(span, ExprKind::Binary(op, a.into(), b.into()));

    if let ExprKind::Int(count) = &exponent.kind
        && let Some(count @ 1..=MAX_FACTORS) = count.to_i64()
    {
        let mut product = translation.copy(&base)?;
        for _ in 1..count {
            product = binary(product, BinaryOp::Mul, translation.copy(&base)?);
        }
        return Ok(product.kind);
    }
    if base.kind == ExprKind::Int(Int::from(2)) {
        return Ok(binary(literal(span, 1), BinaryOp::Shl, exponent).kind);
    }
    translation.spend(NODES_OF_A_LOOP, span)?;
    let [factor, count, result] = ["base", "count", "power"].map(|it| translation.helper(it, span));
    for (name, value) in [(&factor, base), (&count, exponent), (&result, literal(span, 1))] {
        prelude.push(implied_declaration(Type::Int, name, Some(value)));
    }
    let set = |name, value| assignment(span.implied(), variable(name), value);
    let compare = |name, op, bound| {
        Expr::at(span, ExprKind::Compare(op, variable(name).into(), literal(span, bound).into()))
    };
    let body = vec![set(&result, binary(variable(&result), BinaryOp::Mul, variable(&factor)))];
    // The loop is one step of a run, so it must be short. The limit on integers ends it, unless the
    // base is -1, 0 or 1; and then only the parity of the turns that are left matters.
    let left = || binary(variable(&count), BinaryOp::Sub, literal(span, 1));
    let [low, high] =
        [(CompareOp::Ge, -1), (CompareOp::Le, 1)].map(|(op, n)| compare(&factor, op, n));
    let is_small = Expr::at(span, ExprKind::And(low.into(), high.into()));
    let parity = binary(left(), BinaryOp::BitAnd, literal(span, 1));
    let next = ExprKind::Conditional(is_small.into(), parity.into(), left().into());
    let (init, step) = (Block::new(), vec![set(&count, Expr::at(span, next))]);
    let test = compare(&count, CompareOp::Gt, 0);
    prelude.push(statement(span.implied(), StmtKind::For { init, test, step, body }));
    // The loop leaves `count` at 0, unless it was negative.
    Ok(binary(variable(&result), BinaryOp::Shl, variable(&count)).kind)
}

//! Operators with a suffix, such as `/_i,-oo`. Those with an exact meaning over the integers are
//! translated, and the others refused.

use crate::dialects::common::expressions::usual_infix;
use crate::dialects::common::shapes::literal;
use crate::dialects::common::translate::{Read, Translation};
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::syntax::tree::{Expr, ExprKind};
use crate::syntax::{Diagnostic, Span};

pub fn no_reals(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{what}, and reals are not supported"))
}

/// An operator without its suffix, and the suffix without its `_`.
pub fn split(symbol: &str, span: Span) -> Read<(&str, &str)> {
    let (operator, suffix) = symbol.split_once('_').unwrap_or((symbol, ""));
    if operator == "sqrt" {
        return Err(no_reals(span, "`sqrt` gives a real"));
    } else if !suffix.is_empty() && !suffix.starts_with('i') {
        return Err(no_reals(span, &format!("`{symbol}` rounds to a floating-point number")));
    }
    Ok((operator, suffix))
}

pub fn infix(
    translation: &mut Translation,
    symbol: &str,
    [a, b]: [Expr; 2],
    span: Span,
) -> Read<ExprKind> {
    use CompareOp::{Gt, Lt};
    let (operator, suffix) = split(symbol, span)?;
    let is_exact = match (&a.kind, &b.kind) {
        (ExprKind::Int(a), ExprKind::Int(b)) => a.checked_rem(b).is_some_and(|rest| rest.is_zero()),
        _ => false,
    };
    if operator != "/" || suffix == "i,0" || is_exact {
        return Ok(usual_infix(operator, a, b));
    }
    let help = "`/_i,0` rounds toward zero, `/_i,-oo` down and `/_i,+oo` up";
    let node = |kind| Box::new(Expr::at(span, kind));
    let number = |value| Box::new(literal(span, value));
    if a.has_effects() || b.has_effects() {
        return Err(Diagnostic::error(span, "assign `random` to a variable before dividing"));
    }
    // With a constant divisor, moving the dividend is a form that relational domains can follow.
    if let (ExprKind::Int(divisor), "i,-oo" | "i,+oo") = (&b.kind, suffix)
        && divisor.is_positive()
    {
        let (side, op) = if suffix == "i,-oo" { (Lt, "-") } else { (Gt, "+") };
        let test = node(ExprKind::Compare(side, translation.copy(&a)?.into(), number(0)));
        let step = *node(ExprKind::Int(divisor - Int::ONE));
        let moved = *node(usual_infix(op, translation.copy(&a)?, step));
        let [moved, plain] = [moved, a].map(|it| node(usual_infix("/", it, b.clone())));
        return Ok(ExprKind::Conditional(test, moved, plain));
    }
    // Our `/` truncates. The fraction that it drops has the sign of `a % b * b`.
    let mut fraction_is = |op| -> Read<_> {
        let mut copy = |operand| translation.copy(operand).map(Box::new);
        let rest = node(ExprKind::Binary(BinaryOp::Rem, copy(&a)?, copy(&b)?));
        let scaled = node(ExprKind::Binary(BinaryOp::Mul, rest, copy(&b)?));
        Ok(node(ExprKind::Compare(op, scaled, number(0))))
    };
    let between = |low, high| node(ExprKind::Input(Some((number(low), number(high)))));
    let correction = match suffix {
        "i,-oo" => ExprKind::Conditional(fraction_is(Lt)?, number(-1), number(0)),
        "i,+oo" => ExprKind::Conditional(fraction_is(Gt)?, number(1), number(0)),
        "i" | "i,?" => {
            let down = node(ExprKind::Conditional(fraction_is(Lt)?, between(-1, 0), number(0)));
            ExprKind::Conditional(fraction_is(Gt)?, between(0, 1), down)
        }
        "" => return Err(no_reals(span, "a plain `/` divides over the reals").help(help)),
        _ => {
            let message = "rounding to the nearest integer is not supported";
            return Err(Diagnostic::error(span, message).help(help));
        }
    };
    Ok(ExprKind::Binary(BinaryOp::Add, node(usual_infix("/", a, b)), node(correction)))
}

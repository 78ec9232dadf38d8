//! Reading a dialect's expressions: precedence climbing (Pratt, 1973) over the flat list of parts
//! that `words.pest` gives.

use pest::RuleType;
use pest::iterators::{Pair, Pairs};

use super::translate::{Read, Translation};
use crate::expr::{BinaryOp, CompareOp, Precedence, UnaryOp};
use crate::syntax::tree::{Expr, ExprKind};
use crate::syntax::{Diagnostic, Span, first, next};

/// An expression, and what is known of it as it was written.
pub struct Operand {
    expr: Expr,
    is_condition: bool,
    /// Whether it is a comparison with no brackets round it.
    is_bare_comparison: bool,
    height: usize,
}

/// A reader gives its primaries and its own operators, and gets whole expressions.
pub trait Expressions<'s>: Sized {
    type Rule: RuleType;
    const PREFIX: Self::Rule;
    const GROUP: Self::Rule;
    /// Whether a condition is an integer, as in C.
    const CONDITIONS_ARE_INTEGERS: bool = false;

    fn translation(&mut self) -> &mut Translation<'s>;

    fn primary(&mut self, pair: Pair<'s, Self::Rule>, span: Span) -> Read<ExprKind>;

    fn prefix(&mut self, symbol: &str, operand: Expr, _: Span) -> Read<ExprKind> {
        Ok(usual_prefix(symbol, operand))
    }

    fn infix(&mut self, symbol: &str, left: Expr, right: Expr, _: Span) -> Read<ExprKind> {
        Ok(usual_infix(symbol, left, right))
    }

    fn integer(&mut self, pair: Pair<'s, Self::Rule>) -> Read<Expr> {
        of_sort::<Self>(whole(self, pair)?, false)
    }

    fn condition(&mut self, pair: Pair<'s, Self::Rule>) -> Read<Expr> {
        of_sort::<Self>(whole(self, pair)?, true)
    }
}

fn whole<'s, R: Expressions<'s>>(reader: &mut R, pair: Pair<'s, R::Rule>) -> Read<Operand> {
    let before = reader.translation().tallest;
    let operand = above(reader, None, &mut pair.into_inner())?;
    reader.translation().tallest = before.max(operand.height);
    Ok(operand)
}

fn of_sort<'s, R: Expressions<'s>>(operand: Operand, condition: bool) -> Read<Expr> {
    if R::CONDITIONS_ARE_INTEGERS || operand.is_condition == condition {
        return Ok(operand.expr);
    }
    let message = match condition {
        true => "expected a condition, found an integer",
        false => "expected an integer, found a condition",
    };
    Err(Diagnostic::error(operand.expr.span, message))
}

/// The longest expression whose operators all bind more tightly than `floor`.
fn above<'s, R: Expressions<'s>>(
    reader: &mut R,
    floor: Option<Precedence>,
    parts: &mut Pairs<'s, R::Rule>,
) -> Read<Operand> {
    let mut left = prefixed(reader, parts)?;
    while let Some(level) = parts.peek().map(|part| precedence(part.as_str()))
        && Some(level) > floor
    {
        let symbol = next(parts).as_str();
        // A power nests to the right.
        let floor = Some(level.min(Precedence::Product));
        reader.translation().scanner.descend(left.expr.span)?;
        let right = above(reader, floor, parts)?;
        reader.translation().scanner.ascend();
        let (span, below) = (left.expr.span.to(right.expr.span), left.height.max(right.height));
        if level == Precedence::Order && left.is_bare_comparison {
            return Err(Diagnostic::error(
                span,
                "comparisons cannot be chained, as in `a < b < c`",
            ));
        }
        let [a, b] = [left, right].map(|side| of_sort::<R>(side, level <= Precedence::And));
        let kind = reader.infix(symbol, a?, b?, span)?;
        left = node(reader, Expr::at(span, kind), below, level <= Precedence::Order)?;
        left.is_bare_comparison = level == Precedence::Order;
    }
    Ok(left)
}

fn prefixed<'s, R: Expressions<'s>>(
    reader: &mut R,
    parts: &mut Pairs<'s, R::Rule>,
) -> Read<Operand> {
    let part = next(parts);
    let (start, symbol) = (reader.translation().scanner.span(&part), part.as_str());
    reader.translation().scanner.descend(start)?;
    let operand = if part.as_rule() == R::PREFIX {
        // A negation covers a whole comparison.
        let negates = is_negation(symbol);
        let operand = match negates {
            true => above(reader, Some(Precedence::And), parts)?,
            false => prefixed(reader, parts)?,
        };
        let (span, below) = (start.to(operand.expr.span), operand.height);
        let kind = reader.prefix(symbol, of_sort::<R>(operand, negates)?, span)?;
        node(reader, Expr::at(span, kind), below, negates)?
    } else if part.as_rule() == R::GROUP {
        let inner = whole(reader, first(part))?;
        Operand { expr: Expr { span: start, ..inner.expr }, is_bare_comparison: false, ..inner }
    } else {
        reader.translation().tallest = 0;
        let kind = reader.primary(part, start)?;
        let is_condition = matches!(kind, ExprKind::Bool(_) | ExprKind::Compare(..));
        let below = reader.translation().tallest;
        node(reader, Expr::at(start, kind), below, is_condition)?
    };
    reader.translation().scanner.ascend();
    Ok(operand)
}

/// An operand one level above those of height `below`.
fn node<'s>(
    reader: &mut impl Expressions<'s>,
    expr: Expr,
    below: usize,
    is_condition: bool,
) -> Read<Operand> {
    let limits = reader.translation().scanner.limits;
    if below >= limits.depth {
        return Err(limits.too_deep(expr.span));
    }
    Ok(Operand { expr, is_condition, is_bare_comparison: false, height: below + 1 })
}

fn is_negation(symbol: &str) -> bool {
    matches!(symbol, "!" | "not" | "¬")
}

/// By its first character, since a suffix may follow.
fn precedence(symbol: &str) -> Precedence {
    match symbol.chars().next() {
        Some('|' | 'o' | '∨') => Precedence::Or,
        Some('&' | 'a' | '∧') => Precedence::And,
        Some('+' | '-') => Precedence::Sum,
        Some('*' | '/' | '%') => Precedence::Product,
        Some('^') => Precedence::Prefix,
        _ => Precedence::Order,
    }
}

pub fn usual_prefix(symbol: &str, operand: Expr) -> ExprKind {
    match (symbol, &operand.kind) {
        ("-", ExprKind::Int(value)) => ExprKind::Int(-value),
        ("-", _) => ExprKind::Unary(UnaryOp::Neg, operand.into()),
        _ if is_negation(symbol) => ExprKind::Not(operand.into()),
        _ => operand.kind,
    }
}

pub fn usual_infix(symbol: &str, left: Expr, right: Expr) -> ExprKind {
    let (a, b) = (left.into(), right.into());
    match precedence(symbol) {
        Precedence::Or => ExprKind::Or(a, b),
        Precedence::And => ExprKind::And(a, b),
        Precedence::Order => ExprKind::Compare(CompareOp::spelled(symbol), a, b),
        _ => ExprKind::Binary(BinaryOp::spelled(symbol), a, b),
    }
}

//! Expressions, with the brackets that they need.

use std::fmt::{self, Display, Formatter, Write};

use super::{Notation, Printer};
use crate::expr::Precedence;
use crate::syntax::tree::{Expr, ExprKind};

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Printer { out, notation: Notation::Canonical, depth: 0 }.expression(self)
    }
}

impl Printer<'_, '_> {
    pub(super) fn expression(&mut self, expr: &Expr) -> fmt::Result {
        use ExprKind::*;
        match &expr.kind {
            Int(value) => write!(self.out, "{value}"),
            Bool(value) => write!(self.out, "{value}"),
            Null => self.out.write_str("null"),
            Var(var) => self.out.write_str(&var.name),
            // `-(5)` is not the literal `-5`, and `-(-x)` is not a decrement.
            Unary(op, a) => self.prefixed(op.symbol(), a, matches!(a.kind, Int(_) | Unary(..))),
            Not(a) if self.notation == Notation::While => self.prefixed("not ", a, false),
            Not(a) => self.prefixed("!", a, false),
            Deref(a) => self.prefixed("*", a, false),
            Binary(op, a, b) => self.infix(a, op.symbol(), op.precedence(), b),
            Compare(op, a, b) => self.infix(a, op.symbol(), op.precedence(), b),
            And(a, b) => self.infix(a, self.pick("&&", "and"), Precedence::And, b),
            Or(a, b) => self.infix(a, self.pick("||", "or"), Precedence::Or, b),
            Conditional(test, a, b) => {
                self.operand(test, matches!(test.kind, Conditional(..)))?;
                self.bracketed(" ? ", a, " : ")?;
                self.expression(b)
            }
            Input(None) => self.out.write_str("input()"),
            Input(Some((low, high))) => {
                self.bracketed("input(", low, ", ")?;
                self.bracketed("", high, ")")
            }
            Index(array, index) => {
                self.operand(array, array.precedence() < Precedence::Postfix)?;
                self.bracketed("[", index, "]")
            }
            Field(record, field) => {
                self.operand(record, record.precedence() < Precedence::Postfix)?;
                write!(self.out, "->{}", field.name)
            }
            Len(array) => self.bracketed("len(", array, ")"),
            AddressOf(var) => write!(self.out, "&{}", var.name),
            New(record) => write!(self.out, "new {record}"),
            NewArray(length) => self.bracketed("new int[", length, "]"),
            Call(function, _) if function.span.is_implied() => self.out.write_str("new int"),
            Call(function, args) => self.call(&function.name, args),
        }
    }

    pub(super) fn call(&mut self, function: &str, args: &[Expr]) -> fmt::Result {
        write!(self.out, "{function}(")?;
        self.list(args, Self::expression)?;
        self.out.write_char(')')
    }

    fn prefixed(&mut self, symbol: &str, operand: &Expr, enclose: bool) -> fmt::Result {
        self.out.write_str(symbol)?;
        self.operand(
            operand,
            enclose || operand.precedence() < Precedence::Prefix || self.is_loose_not(operand),
        )
    }

    fn infix(&mut self, left: &Expr, symbol: &str, level: Precedence, right: &Expr) -> fmt::Result {
        let unclear = |operand: &Expr| {
            level > Precedence::And && self.is_loose_not(operand)
                || surprises(level, operand.precedence())
        };
        let enclose_left = left.precedence() < level || unclear(left);
        let enclose_right = right.precedence() <= level || unclear(right);
        self.operand(left, enclose_left)?;
        write!(self.out, " {symbol} ")?;
        self.operand(right, enclose_right)
    }

    /// `not` binds more loosely than `!`.
    fn is_loose_not(&self, expr: &Expr) -> bool {
        self.notation == Notation::While && matches!(expr.kind, ExprKind::Not(_))
    }

    fn operand(&mut self, operand: &Expr, enclose: bool) -> fmt::Result {
        if enclose { self.bracketed("(", operand, ")") } else { self.expression(operand) }
    }
}

/// Whether an operand is better in brackets that C's rules do not ask for: a comparison inside a
/// comparison, which the parser refuses, or another operator beside a bitwise one.
fn surprises(outer: Precedence, inner: Precedence) -> bool {
    use Precedence::*;
    match outer {
        Equality | Order => matches!(inner, Equality | Order),
        BitOr | BitXor | BitAnd | Shift => inner != outer && inner < Prefix,
        _ => false,
    }
}

impl Expr {
    fn precedence(&self) -> Precedence {
        use ExprKind::*;
        match &self.kind {
            Binary(op, ..) => op.precedence(),
            Compare(op, ..) => op.precedence(),
            And(..) => Precedence::And,
            Or(..) => Precedence::Or,
            Conditional(..) => Precedence::Conditional,
            Call(function, _) if function.span.is_implied() => Precedence::Prefix,
            Int(_) | Unary(..) | Not(_) | Deref(_) | AddressOf(_) | New(_) | NewArray(_) => {
                Precedence::Prefix
            }
            Bool(_) | Null | Var(_) | Input(_) | Index(..) | Len(_) | Field(..) | Call(..) => {
                Precedence::Postfix
            }
        }
    }
}

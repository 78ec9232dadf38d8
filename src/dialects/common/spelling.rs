//! Writing expressions in a notation that keeps integers and conditions apart.

use super::names::Names;
use super::output::{Written, cannot_say};
use super::shapes::{is_coin, remainder_by_division};
use crate::expr::{BinaryOp, CompareOp, Precedence, UnaryOp};
use crate::syntax::tree::{Expr, ExprKind};
use crate::syntax::{Diagnostic, Sort};

/// A dialect's operators, where dialects differ.
pub struct Spelling {
    pub equal: &'static str,
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    pub divide: &'static str,
    pub remainder: Option<&'static str>,
    /// A test that goes either way.
    pub coin: Option<&'static str>,
    /// The function that chooses between two constants.
    pub choose: Option<&'static str>,
}

impl Spelling {
    pub fn integer(&self, expr: &Expr, names: &Names) -> Written<String> {
        self.integer_above(None, expr, names)
    }

    pub fn condition(&self, test: &Expr, names: &Names) -> Written<String> {
        self.condition_above(None, test, names)
    }

    pub fn negation(&self, test: &Expr, names: &Names) -> Written<String> {
        Ok(format!("{}({})", self.not, self.condition(test, names)?))
    }

    /// In brackets, unless it binds more tightly than `floor`.
    fn integer_above(
        &self,
        floor: Option<Precedence>,
        expr: &Expr,
        names: &Names,
    ) -> Written<String> {
        let (level, text) = match &expr.kind {
            _ if expr.sort != Sort::Int => return Err(cannot_say_expression(expr)),
            ExprKind::Int(value) => (Precedence::Prefix, value.to_string()),
            ExprKind::Var(name) => (Precedence::Postfix, names.variable(name.var()).to_owned()),
            ExprKind::Unary(UnaryOp::Neg, a) => {
                let operand = self.integer_above(Some(Precedence::Prefix), a, names)?;
                (Precedence::Prefix, format!("-{operand}"))
            }
            ExprKind::Binary(BinaryOp::Rem, a, b) if self.remainder.is_none() => {
                let difference = remainder_by_division(a, b);
                let difference = difference.ok_or_else(|| cannot_say(expr.span, "this `%`"))?;
                return self.integer_above(floor, &difference, names);
            }
            ExprKind::Binary(op, a, b) if op.precedence() >= Precedence::Sum => {
                let (symbol, looser) = match op {
                    BinaryOp::Add | BinaryOp::Sub => (op.symbol(), None),
                    BinaryOp::Div => (self.divide, Some(Precedence::Sum)),
                    BinaryOp::Rem => (self.remainder.unwrap_or("%"), Some(Precedence::Sum)),
                    _ => (op.symbol(), Some(Precedence::Sum)),
                };
                let left = self.integer_above(looser, a, names)?;
                let right = self.integer_above(Some(op.precedence()), b, names)?;
                (op.precedence(), format!("{left} {symbol} {right}"))
            }
            ExprKind::Input(Some((low, high))) => match (self.choose, &low.kind, &high.kind) {
                (Some(choose), ExprKind::Int(low), ExprKind::Int(high)) => {
                    (Precedence::Postfix, format!("{choose}({low}, {high})"))
                }
                _ => return Err(cannot_say_expression(expr)),
            },
            _ => return Err(cannot_say_expression(expr)),
        };
        Ok(if Some(level) > floor { text } else { format!("({text})") })
    }

    fn condition_above(
        &self,
        floor: Option<Precedence>,
        test: &Expr,
        names: &Names,
    ) -> Written<String> {
        let both = |a, symbol, b, looser, level| {
            let left = self.condition_above(looser, a, names)?;
            let text = format!("{left} {symbol} {}", self.condition_above(Some(level), b, names)?);
            Ok(if Some(level) > floor { text } else { format!("({text})") })
        };
        if let Some(coin) = self.coin.filter(|_| is_coin(test)) {
            return Ok(coin.to_owned());
        }
        match &test.kind {
            ExprKind::Bool(truth) => Ok(truth.to_string()),
            ExprKind::Not(a) => self.negation(a, names),
            ExprKind::And(a, b) => both(a, self.and, b, Some(Precedence::Or), Precedence::And),
            ExprKind::Or(a, b) => both(a, self.or, b, None, Precedence::Or),
            ExprKind::Compare(op, a, b) => {
                let symbol = if *op == CompareOp::Eq { self.equal } else { op.symbol() };
                Ok(format!("{} {symbol} {}", self.integer(a, names)?, self.integer(b, names)?))
            }
            _ => Ok(format!("{} != 0", self.integer(test, names)?)),
        }
    }
}

/// The refusal of an expression that a writer has no case for.
pub fn cannot_say_expression(expr: &Expr) -> Diagnostic {
    use ExprKind::*;
    let what = match &expr.kind {
        Unary(op, _) => format!("`{}`", op.symbol()),
        Binary(op, ..) => format!("`{}`", op.symbol()),
        Bool(_) | Compare(..) | Not(_) | And(..) | Or(..) => "a condition as a value".into(),
        Conditional(..) => "`c ? a : b`".into(),
        Input(_) => format!("`{expr}` here"),
        Call(..) => "a call here".into(),
        Field(..) | New(_) => "records".into(),
        Index(..) | Len(_) | NewArray(_) => "arrays".into(),
        _ if expr.sort == Sort::Array => "arrays".into(),
        _ => "pointers".into(),
    };
    cannot_say(expr.span, &what)
}

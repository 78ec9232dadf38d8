//! Reading expressions: precedence climbing (Pratt, 1973) over the grammar's flat list of parts.
//!
//! It is done here and not by pest's Pratt parser, since it must limit the height of the tree as
//! it goes, and see how each operator was spelled.

use std::iter::Peekable;

use super::{Pair, Pairs, Read, Reader, Rule, first, next};
use crate::expr::{BinaryOp, CompareOp, Precedence, UnaryOp};
use crate::int::Int;
use crate::syntax::tree::{Expr, ExprKind, Ident};
use crate::syntax::{Diagnostic, Span};

type Parts<'s> = Peekable<Pairs<'s>>;

/// An expression, and what its neighbours need to know of how it was written.
pub struct Operand {
    pub expr: Expr,
    height: usize,
    bracketed: bool,
    /// An `=` in it, which is a comparison only if this turns out to be a condition.
    single_equals: Option<Span>,
}

enum Infix {
    Binary(BinaryOp),
    Compare(CompareOp),
    And,
    Or,
    Choice,
}

impl<'s> Reader<'s> {
    pub(super) fn condition(&mut self, pair: Pair<'s>) -> Read<Expr> {
        let mut test = self.whole(pair)?.expr;
        self.toss_coins(&mut test);
        Ok(test)
    }

    /// As a test, `*` or `?` has two outcomes, and not one for each integer.
    fn toss_coins(&self, test: &mut Expr) {
        let span = test.span;
        match test.kind {
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) => {
                test.operands_mut().for_each(|operand| self.toss_coins(operand));
            }
            ExprKind::Input(None)
                if !self.scanner.text[span.start as usize..span.end as usize].contains("input") =>
            {
                *test = Expr::coin(span);
            }
            _ => {}
        }
    }

    pub(super) fn value(&mut self, pair: Pair<'s>) -> Read<Expr> {
        Ok(*self.whole(pair)?.into_value()?)
    }

    fn whole(&mut self, pair: Pair<'s>) -> Read<Operand> {
        self.above(None, &mut pair.into_inner().peekable())
    }

    /// The longest expression whose operators all bind more tightly than `floor`.
    fn above(&mut self, floor: Option<Precedence>, parts: &mut Parts<'s>) -> Read<Operand> {
        let mut left = self.prefixed(parts)?;
        while let Some((infix, level)) = parts.peek().map(|part| self.infix(part))
            && Some(level) > floor
        {
            let part = next(parts);
            let span = self.span(&part);
            let mut right = |reader: &mut Self| reader.above(Some(level), parts);
            left = match infix {
                Infix::Binary(op) => {
                    if op == BinaryOp::BitXor {
                        let warning =
                            Diagnostic::warning(span, "`^` is exclusive or here, not a power");
                        self.warnings_if_colon.push(warning.help("`--dialect gcl` reads powers"));
                    }
                    let right = right(self)?;
                    self.arithmetic(left, right, |a, b| ExprKind::Binary(op, a, b))?
                }
                Infix::Compare(op) => {
                    let right = right(self)?;
                    self.comparison(left, op, right, (part.as_str() == "=").then_some(span))?
                }
                Infix::And => {
                    right(self).and_then(|right| self.logical(left, right, ExprKind::And))?
                }
                Infix::Or => {
                    right(self).and_then(|right| self.logical(left, right, ExprKind::Or))?
                }
                Infix::Choice => self.nested(span, |reader| reader.choice(left, part, parts))?,
            };
        }
        Ok(left)
    }

    fn infix(&self, part: &Pair<'s>) -> (Infix, Precedence) {
        let compare = |op: CompareOp| (Infix::Compare(op), op.precedence());
        match (part.as_rule(), part.as_str()) {
            (Rule::choice, _) => (Infix::Choice, Precedence::Conditional),
            (_, "&&" | "and" | "∧") => (Infix::And, Precedence::And),
            (_, "||" | "or" | "∨") => (Infix::Or, Precedence::Or),
            (
                _,
                symbol @ ("==" | "=" | "!=" | "<>" | "≠" | "<=" | "≤" | ">=" | "≥" | "<" | ">"),
            ) => compare(CompareOp::spelled(symbol)),
            (_, symbol) => {
                let op = BinaryOp::spelled(symbol);
                (Infix::Binary(op), op.precedence())
            }
        }
    }

    /// An operand one level above those of height `below`.
    fn node(&self, span: Span, below: usize, kind: ExprKind) -> Read<Operand> {
        if below >= self.limits.depth {
            return Err(self.limits.too_deep(span));
        }
        Ok(Operand {
            expr: Expr::at(span, kind),
            height: below + 1,
            bracketed: false,
            single_equals: None,
        })
    }

    fn arithmetic(
        &self,
        left: Operand,
        right: Operand,
        kind: impl FnOnce(Box<Expr>, Box<Expr>) -> ExprKind,
    ) -> Read<Operand> {
        let (span, below) = (left.expr.span.to(right.expr.span), left.height.max(right.height));
        self.node(span, below, kind(left.into_value()?, right.into_value()?))
    }

    fn logical(
        &self,
        left: Operand,
        right: Operand,
        kind: fn(Box<Expr>, Box<Expr>) -> ExprKind,
    ) -> Read<Operand> {
        let single_equals = left.loose_equals().or(right.loose_equals());
        let (span, below) = (left.expr.span.to(right.expr.span), left.height.max(right.height));
        Ok(Operand {
            single_equals,
            ..self.node(span, below, kind(left.expr.into(), right.expr.into()))?
        })
    }

    fn comparison(
        &mut self,
        left: Operand,
        op: CompareOp,
        right: Operand,
        single_equals: Option<Span>,
    ) -> Read<Operand> {
        let span = left.expr.span.to(right.expr.span);
        if matches!(left.expr.kind, ExprKind::Not(_)) && !left.bracketed {
            let message = "this `!` applies to the left side alone, not to the comparison";
            let warning = Diagnostic::warning(left.expr.span, message);
            let warning = warning.help("write `!(a = b)`, or `(!a) = b` if that is meant");
            match single_equals {
                Some(_) => self.warnings.push(warning),
                None => self.warnings_if_colon.push(warning),
            }
        }
        for side in [&left, &right].into_iter().filter(|side| !side.bracketed) {
            let ExprKind::Compare(inner, ..) = side.expr.kind else { continue };
            let help = "write `a < b && b < c`, or bracket the comparison whose 0 or 1 is meant";
            if inner.precedence() == op.precedence() {
                return Err(Diagnostic::error(
                    span,
                    "comparisons cannot be chained, as in `a < b < c`",
                )
                .help(help));
            }
            let message = "this compares the 0 or 1 of another comparison";
            self.warnings.push(Diagnostic::warning(span, message).help(help));
        }
        Ok(Operand {
            single_equals,
            ..self.arithmetic(left, right, |a, b| ExprKind::Compare(op, a, b))?
        })
    }

    fn choice(
        &mut self,
        mut test: Operand,
        middle: Pair<'s>,
        parts: &mut Parts<'s>,
    ) -> Read<Operand> {
        self.toss_coins(&mut test.expr);
        let (a, b) = (self.whole(first(middle))?, self.above(None, parts)?);
        let (span, below) =
            (test.expr.span.to(b.expr.span), test.height.max(a.height).max(b.height));
        let single_equals = test.loose_equals().or(b.single_equals);
        let kind = ExprKind::Conditional(test.expr.into(), a.into_value()?, b.expr.into());
        Ok(Operand { single_equals, ..self.node(span, below, kind)? })
    }

    fn prefixed(&mut self, parts: &mut Parts<'s>) -> Read<Operand> {
        let part = next(parts);
        let start = self.span(&part);
        if part.as_rule() != Rule::prefix {
            let primary = self.primary(part, start)?;
            return self.postfixed(primary, parts);
        }
        let symbol = part.as_str();
        let before_digits = parts.peek().is_some_and(|part| part.as_rule() == Rule::number);
        let mut operand = self.nested(start, |reader| match symbol {
            "not" | "¬" => reader.above(Some(Precedence::And), parts),
            _ => reader.prefixed(parts),
        })?;
        let (span, below) = (start.to(operand.expr.span), operand.height);
        let kind = match (symbol, &mut operand.expr.kind) {
            ("-" | "−", ExprKind::Int(value)) if before_digits => ExprKind::Int(-&*value),
            ("-" | "−", _) if self.is_decrement(start) => return Err(assignment_inside(span)),
            ("-" | "−", _) => ExprKind::Unary(UnaryOp::Neg, operand.into_value()?),
            ("~", _) => ExprKind::Unary(UnaryOp::BitNot, operand.into_value()?),
            ("*", _) => ExprKind::Deref(operand.into_value()?),
            ("&", ExprKind::Var(var)) => ExprKind::AddressOf(var.clone()),
            ("&", _) => return Err(Diagnostic::error(span, "`&` applies to variables only")),
            _ => return self.negation(operand, span),
        };
        self.node(span, below, kind)
    }

    fn negation(&self, operand: Operand, span: Span) -> Read<Operand> {
        let single_equals = operand.loose_equals();
        Ok(Operand {
            single_equals,
            ..self.node(span, operand.height, ExprKind::Not(operand.expr.into()))?
        })
    }

    /// Whether the minus at `sign` starts what C would read as `--x`.
    fn is_decrement(&self, sign: Span) -> bool {
        let (before, rest) = self.scanner.text.split_at(sign.start as usize);
        let is_target =
            |after: &str| after.starts_with(|c: char| c.is_alphabetic() || "_*(".contains(c));
        !before.ends_with('-') && rest.strip_prefix("--").is_some_and(is_target)
    }

    fn postfixed(&mut self, mut operand: Operand, parts: &mut Parts<'s>) -> Read<Operand> {
        let is_postfix =
            |part: &Pair<'s>| matches!(part.as_rule(), Rule::index | Rule::field | Rule::arguments);
        while let Some(part) = parts.next_if(is_postfix) {
            let span = operand.expr.span.to(self.span(&part));
            operand = match (part.as_rule(), &operand.expr.kind) {
                (Rule::index, _) => {
                    let index = self.whole(first(part))?;
                    let below = operand.height.max(index.height);
                    self.node(
                        span,
                        below,
                        ExprKind::Index(operand.into_value()?, index.into_value()?),
                    )?
                }
                (Rule::field, _) => {
                    let (below, field) = (operand.height, self.ident(&first(part)));
                    self.node(span, below, ExprKind::Field(operand.into_value()?, field))?
                }
                (_, ExprKind::Var(function)) if !operand.bracketed => {
                    self.call(function.clone(), part, span)?
                }
                _ => {
                    let error = Diagnostic::error(span, "only a function's name can be called");
                    return Err(error
                        .help("an operator such as `*`, or a `;`, may be missing before the `(`"));
                }
            };
        }
        Ok(operand)
    }

    /// A call, `input(…)` or `len(…)`.
    fn call(&mut self, function: Ident, arguments: Pair<'s>, span: Span) -> Read<Operand> {
        let (mut args, mut below) = (Vec::new(), 0);
        for argument in arguments.into_inner() {
            let argument = self.whole(argument)?;
            below = below.max(argument.height);
            args.push(*argument.into_value()?);
        }
        self.calls_rand |= &*function.name == "rand";
        let kind = match (&*function.name, args.len()) {
            ("len", 1) => ExprKind::Len(args.remove(0).into()),
            ("len", _) => return Err(Diagnostic::error(span, "`len` takes one array")),
            ("input", 0) => ExprKind::Input(None),
            ("input", 2) => ExprKind::Input(Some((args.remove(0).into(), args.remove(0).into()))),
            ("input", _) => {
                return Err(Diagnostic::error(
                    span,
                    "write `input()`, or `input(lo, hi)` with both ends",
                ));
            }
            _ => ExprKind::Call(function, args),
        };
        self.node(span, below, kind)
    }

    fn primary(&mut self, part: Pair<'s>, span: Span) -> Read<Operand> {
        let kind = match (part.as_rule(), part.as_str()) {
            (Rule::name, _) => ExprKind::Var(self.ident(&part)),
            (Rule::number, digits) => return self.number(digits, span),
            (Rule::group, _) => {
                let inner = self.whole(first(part))?;
                return Ok(Operand { expr: Expr { span, ..inner.expr }, bracketed: true, ..inner });
            }
            (Rule::input, _) => return self.call(Ident::new("input"), first(part), span),
            (Rule::any_value, _) => ExprKind::Input(None),
            (Rule::range, _) => return self.range(part, span),
            (Rule::new_int, _) => self.allocator(span)?,
            (Rule::new_record, _) => ExprKind::New(self.scanner.name(first(part).as_str())),
            (Rule::new_array, _) => {
                let length = self.whole(first(first(part)))?;
                return self.node(span, length.height, ExprKind::NewArray(length.into_value()?));
            }
            (_, "true" | "⊤") => ExprKind::Bool(true),
            (_, "false" | "⊥") => ExprKind::Bool(false),
            _ => ExprKind::Null,
        };
        self.node(span, 0, kind)
    }

    /// `[lo, hi]`
    fn range(&mut self, pair: Pair<'s>, span: Span) -> Read<Operand> {
        let ends = pair.clone().into_inner().filter(|end| end.as_rule() == Rule::infinite_word);
        match Vec::from_iter(ends.map(|end| end.as_str().starts_with(['-', '−'])))[..] {
            [] => self.call(Ident::new("input"), pair, span),
            [true, false] => self.node(span, 0, ExprKind::Input(None)),
            _ => {
                let error = Diagnostic::error(span, "a range has two finite ends, or none");
                Err(error.help("write `x = input(); assume(x >= 0);`"))
            }
        }
    }

    fn number(&mut self, text: &'s str, span: Span) -> Read<Operand> {
        let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
        let hex = hex.filter(|digits| digits.starts_with(|c: char| c.is_ascii_hexdigit()));
        let (text, radix) = hex.map_or((text, 10), |digits| (digits, 16));
        let (digits, name) =
            text.split_at(text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len()));
        let value = self.scanner.digits(digits, radix, span)?;
        if radix == 10 && digits.starts_with('0') && value > Int::from(7) {
            self.warnings.push(Diagnostic::warning(
                span,
                format!("this is the decimal number {value}, not octal"),
            ));
        }
        if !name.is_empty() {
            let error = Diagnostic::error(span, "a name cannot follow a number directly");
            return Err(error.help("write a product with `*`, as in `2 * x`"));
        }
        self.node(span, 0, ExprKind::Int(value))
    }
}

impl Operand {
    fn into_value(self) -> Read<Box<Expr>> {
        self.single_equals.map_or(Ok(self.expr.into()), |span| Err(assignment_inside(span)))
    }

    /// As the operand of a logical operator, an `=` in brackets is plainly a comparison.
    fn loose_equals(&self) -> Option<Span> {
        self.single_equals.filter(|_| !self.bracketed)
    }
}

fn assignment_inside(span: Span) -> Diagnostic {
    let error = Diagnostic::error(span, "an assignment is not an expression, as in `x = y = 0`");
    error.help("assign in a statement of its own, or compare with `==`")
}

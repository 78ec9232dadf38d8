//! What every reader of pest's pairs needs: places, shared names, numbers and a bound on depth.

use pest::RuleType;
use pest::iterators::{Pair, Pairs};
use rustc_hash::FxHashMap;

use super::tree::{Expr, ExprKind, Ident};
use super::{Diagnostic, Limits, Name, Span};
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;

pub struct Scanner<'s> {
    pub text: &'s str,
    pub limits: Limits,
    /// The last place that was located. The next is counted from it, which keeps reading linear.
    cursor: Span,
    names: FxHashMap<&'s str, Name>,
    depth: usize,
}

impl<'s> Scanner<'s> {
    pub fn new(text: &'s str, limits: Limits) -> Scanner<'s> {
        let cursor = Span::locate(text, 0..0);
        Scanner { text, limits, cursor, names: FxHashMap::default(), depth: 0 }
    }

    /// Refuses a text with so many tokens that its pairs and its tree would not fit in memory.
    /// Each takes about 200 bytes, and the end of a statement takes three times that.
    pub fn check_tokens(&self) -> Result<(), Diagnostic> {
        let limit = self.limits.bytes.max(Limits::DEFAULT.bytes) / 2;
        if self.text.len() <= limit / 3 {
            return Ok(());
        }
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
        let (mut count, mut at, mut is_open) = (0, 0, false);
        while at < self.text.len() && count <= limit {
            let rest = &self.text[at..];
            let (length, weight) = match rest.as_bytes() {
                [b'/', b'/', ..] => (rest.find('\n').unwrap_or(rest.len()), 0),
                [b'/', b'*', ..] => (rest.find("*/").map_or(rest.len(), |end| end + 2), 0),
                [b';' | b'}', ..] => (1, 3),
                [b'\n', ..] if is_open => (1, 3),
                [b' ' | b'\t' | b'\n', ..] => (1, 0),
                bytes => (bytes.iter().take_while(|byte| is_word(byte)).count().max(1), 1),
            };
            is_open = weight == 1 || weight == 0 && is_open;
            (count, at) = (count + weight, at + length);
        }
        if count <= limit {
            return Ok(());
        }
        let message = format!("the program is longer than the limit of {limit} tokens");
        let help = "raise it with --max-file-size, of which it is half";
        Err(Diagnostic::error(Span::default(), message).help(help))
    }

    pub fn span<R: RuleType>(&mut self, pair: &Pair<'s, R>) -> Span {
        let (start, end) = (pair.as_span().start(), pair.as_span().end());
        let from = self.cursor.start as usize;
        let Span { line, column, .. } = &mut self.cursor;
        let passed = &self.text[from.min(start)..from.max(start)];
        let breaks = passed.bytes().filter(|&byte| byte == b'\n').count() as u32;
        let width = |text: &str| text.chars().rev().take_while(|&c| c != '\n').count() as u32;
        *line = if start < from { *line - breaks } else { *line + breaks };
        *column = match breaks {
            0 if start < from => *column - width(passed),
            0 => *column + width(passed),
            _ => 1 + width(&self.text[..start]),
        };
        self.cursor.start = start as u32;
        Span { end: end as u32, ..self.cursor }
    }

    pub fn ident<R: RuleType>(&mut self, pair: &Pair<'s, R>) -> Ident {
        let span = self.span(pair);
        Ident { name: self.name(pair.as_str()), span, id: 0 }
    }

    pub fn name(&mut self, text: &'s str) -> Name {
        self.names.entry(text).or_insert_with(|| text.into()).clone()
    }

    pub fn digits(&self, digits: &str, radix: u32, span: Span) -> Result<Int, Diagnostic> {
        if digits.len() > self.limits.digits {
            return Err(self.limits.too_many_digits(span));
        }
        let is_number = digits.chars().all(|c| c.is_digit(radix));
        let value = is_number.then(|| Int::parse_radix(digits, radix)).flatten();
        value.ok_or_else(|| Diagnostic::error(span, "this is not a number"))
    }

    /// Goes one level down, unless that is too deep. The caller comes back with [`Self::ascend`].
    pub fn descend(&mut self, span: Span) -> Result<(), Diagnostic> {
        if self.depth > self.limits.depth {
            return Err(self.limits.too_deep(span));
        }
        self.depth += 1;
        Ok(())
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }
}

/// A part that the grammar guarantees.
pub fn next<'s, R>(pairs: &mut impl Iterator<Item = Pair<'s, R>>) -> Pair<'s, R> {
    pairs.next().expect("the grammar requires this part")
}

/// The next part, if it is of this rule.
pub fn next_if<'s, R: RuleType>(pairs: &mut Pairs<'s, R>, rule: R) -> Option<Pair<'s, R>> {
    pairs.peek().filter(|pair| pair.as_rule() == rule).and_then(|_| pairs.next())
}

pub fn first<R: RuleType>(pair: Pair<'_, R>) -> Pair<'_, R> {
    next(&mut pair.into_inner())
}

impl Expr {
    /// `input(0, 1) == 1`: a test that goes either way.
    pub(crate) fn coin(span: Span) -> Expr {
        let node = |kind| Box::new(Expr::at(span, kind));
        let [zero, one] = [Int::ZERO, Int::ONE].map(|value| node(ExprKind::Int(value)));
        let toss = node(ExprKind::Input(Some((zero, one.clone()))));
        Expr::at(span, ExprKind::Compare(CompareOp::Eq, toss, one))
    }
}

impl BinaryOp {
    /// The operator for a symbol that a grammar has admitted.
    pub(crate) fn spelled(symbol: &str) -> BinaryOp {
        let symbol = match symbol {
            "−" => "-",
            "×" | "·" => "*",
            "mod" => "%",
            plain => plain,
        };
        let op = BinaryOp::ALL.into_iter().find(|op| op.symbol() == symbol);
        op.expect("the grammar admits only these operators")
    }
}

impl CompareOp {
    /// The comparison for a symbol that a grammar has admitted.
    pub(crate) fn spelled(symbol: &str) -> CompareOp {
        match symbol {
            "!=" | "<>" | "≠" => CompareOp::Ne,
            "<=" | "≤" => CompareOp::Le,
            ">=" | "≥" => CompareOp::Ge,
            "<" => CompareOp::Lt,
            ">" => CompareOp::Gt,
            _ => CompareOp::Eq,
        }
    }
}

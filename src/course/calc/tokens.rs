//! The words of the calculator and of constraint files, each symbol under one spelling.

use std::ops::Range;

use crate::int::Int;
use crate::syntax::{Diagnostic, Limits, Span};

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(Int),
    Name,
    /// One of the first column of [`SYMBOLS`].
    Symbol(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub bytes: Range<usize>,
}

/// Each symbol, then its other spellings.
#[rustfmt::skip]
const SYMBOLS: &[&[&str]] = &[
    &["⊔", "join", "∨", "or", "||", "∪", "union"], &["⊓", "meet", "∧", "and", "&&", "∩", "inter"],
    &["∇", "widen", "▽"], &["Δ", "narrow", "△", "∆"], &["⊑", "leq", "⊆"], &["⊒", "geq", "⊇"],
    &["∖", "\\"], &["¬", "not", "!"], &["α", "alpha"], &["γ", "gamma"], &["via"], &["mod"],
    &["⊤", "top"], &["⊥", "bot", "bottom", "∅"], &["∞", "inf", "oo"], &["ℤ"],
    &["+"], &["-", "−", "–"], &["*", "×", "·"], &["/", "÷"], &["%"], &["&"], &["|"], &["^"], &["~"],
    &["<<"], &[">>"], &["<"], &["<=", "≤"], &[">"], &[">=", "≥"], &["==", "="], &["!=", "≠", "<>"],
    &["("], &[")"], &["["], &["]"], &["{"], &["}"], &[","], &[".."], &["?"], &[";", "\n"],
];

fn spellings() -> impl Iterator<Item = (&'static str, &'static str)> {
    SYMBOLS.iter().flat_map(|row| row.iter().map(|spelling| (*spelling, row[0])))
}

/// The spellings that are words, for completion and for suggestions.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    spellings()
        .map(|(word, _)| word)
        .filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic()))
}

/// The tokens of `text`, ending in [`Kind::End`]. A line break outside brackets is a `;`.
pub fn tokens(text: &str, limits: &Limits) -> Result<Vec<Token>, Diagnostic> {
    let (mut tokens, mut at, mut brackets) = (Vec::<Token>::new(), 0, 0usize);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if first == '#' || rest.starts_with("//") {
            at += rest.find('\n').unwrap_or(rest.len());
            continue;
        }
        if first.is_whitespace() && (first != '\n' || brackets > 0) {
            at += first.len_utf8();
            continue;
        }
        let span = |length: usize| Span::locate(text, at..at + length);
        let run =
            |goes_on: fn(char) -> bool| &rest[..rest.find(|c| !goes_on(c)).unwrap_or(rest.len())];
        let (kind, length) = if first.is_ascii_digit() {
            let digits = run(|c| c.is_ascii_digit());
            let value = (digits.len() <= limits.digits).then(|| digits.parse().ok()).flatten();
            (
                Kind::Number(value.ok_or_else(|| limits.too_many_digits(span(digits.len())))?),
                digits.len(),
            )
        } else if first.is_alphabetic() || first == '_' {
            // `αγ` is two symbols, and `x₁′` one name.
            let word = if "αγΔ".contains(first) {
                &rest[..first.len_utf8()]
            } else {
                run(|c| c.is_alphanumeric() || "_'′".contains(c))
            };
            let symbol = spellings().find(|(spelling, _)| *spelling == word);
            (symbol.map_or(Kind::Name, |(_, symbol)| Kind::Symbol(symbol)), word.len())
        } else {
            let fitting = spellings().filter(|(spelling, _)| rest.starts_with(spelling));
            let (spelling, symbol) =
                fitting.max_by_key(|(spelling, _)| spelling.len()).ok_or_else(|| {
                    Diagnostic::error(
                        span(first.len_utf8()),
                        format!("`{}` means nothing here", first.escape_debug()),
                    )
                })?;
            (Kind::Symbol(symbol), spelling.len())
        };
        match kind {
            Kind::Symbol("(" | "[" | "{") => brackets += 1,
            Kind::Symbol(")" | "]" | "}") => brackets = brackets.saturating_sub(1),
            _ => {}
        }
        tokens.push(Token { kind, bytes: at..at + length });
        at += length;
    }
    let end = tokens.last().map_or(0, |last| last.bytes.end);
    tokens.push(Token { kind: Kind::End, bytes: end..end });
    Ok(tokens)
}

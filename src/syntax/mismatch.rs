//! A text that a grammar does not match, explained in the user's words.

use itertools::Itertools;
use pest::RuleType;
use pest::error::{Error, ErrorVariant, InputLocation};

use super::{Diagnostic, Limits, Span};

const END: &str = "the end of the text";
const OPEN_COMMENT: &str = "this comment is never closed";

/// Help for a slip, given the text before it, the word found and the phrases for what was expected.
pub type Advice = fn(&str, &str, &[&str]) -> Option<&'static str>;

pub fn offset<R>(error: &Error<R>) -> usize {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    offset
}

pub fn mentions_closer(text: &str) -> bool {
    text.split(|c| !is_word_part(c)).any(|word| matches!(word, "fi" | "endif" | "od" | "done"))
}

pub fn is_cut_short(error: &Diagnostic) -> bool {
    error.message().ends_with(END) && error.message().contains("found")
        || error.message() == OPEN_COMMENT
}

/// Refuses deep brackets before the grammar recurses into them, and a comment that is left open.
pub fn check_nesting(text: &str, limits: Limits) -> Result<(), Diagnostic> {
    open_brackets(text, text.len(), limits).map(drop)
}

/// The offsets of the brackets that are open at `end`, outermost first.
fn open_brackets(text: &str, end: usize, limits: Limits) -> Result<Vec<usize>, Diagnostic> {
    let (mut open, mut at) = (Vec::new(), 0);
    while at < end {
        match &text.as_bytes()[at..] {
            [b'/', b'/', ..] | [b'#', ..] => at += text[at..].find(['\n', '\r']).unwrap_or(end),
            [b'/', b'*', ..] => {
                let unclosed = || Diagnostic::error(Span::locate(text, at..at + 2), OPEN_COMMENT);
                at += text[at + 2..].find("*/").ok_or_else(unclosed)? + 3;
            }
            [b'(' | b'[' | b'{', ..] if open.len() > limits.depth => {
                return Err(limits.too_deep(Span::locate(text, at..at + 1)));
            }
            [b'(' | b'[' | b'{', ..] => open.push(at),
            [b')' | b']' | b'}', ..] => drop(open.pop()),
            _ => {}
        }
        at += 1;
    }
    Ok(open)
}

pub fn explain<R: RuleType>(
    error: &Error<R>,
    text: &str,
    limits: Limits,
    advice: Advice,
) -> Diagnostic {
    let at = offset(error);
    let found = token(&text[at..]);
    // The end of the text is shown after its last word, not on a blank line.
    let start = if found.is_empty() { text.trim_end().len() } else { at };
    let span = Span::locate(text, start..start + found.len());
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        // pest's only other complaint is that the stack is nearly used up.
        return limits.too_deep(span);
    };
    if text[at..].starts_with("/*") {
        return Diagnostic::error(Span::locate(text, at..at + 2), OPEN_COMMENT);
    }
    let phrases = positives.iter().filter_map(|rule| phrase(&format!("{rule:?}")));
    let phrases = Vec::from_iter(phrases.unique());
    let expected = broadest(phrases.iter().map(String::as_str).collect());
    let message = match &expected[..] {
        [] => format!("did not expect {}", describe(found)),
        [only] => format!("expected {only}, found {}", describe(found)),
        [most @ .., last] => {
            format!("expected {} or {last}, found {}", most.join(", "), describe(found))
        }
    };
    let mut error = Diagnostic::error(span, message);
    let wants_bracket = expected.iter().any(|words| matches!(*words, "`)`" | "`]`" | "`}`"));
    if wants_bracket && let Some(open) = open_brackets(text, at, limits).unwrap_or_default().pop() {
        error = error.also(Span::locate(text, open..open + 1), "this is still open");
    }
    match advice(text[..at].trim_end(), found, &expected) {
        Some(advice) => error.help(advice),
        None => error,
    }
}

/// The phrases, without those that a broader one covers.
fn broadest(mut phrases: Vec<&str>) -> Vec<&str> {
    let covers = [
        ("a statement", &["an expression", "a name", "a label", "`=`", "`{`", END][..]),
        ("an expression", &["a name"]),
        ("`;`", &["`=`", "`{`"]),
        ("`=`", &["a name"]),
        ("a label", &[END]),
    ];
    for (broad, narrow) in covers {
        if phrases.contains(&broad) {
            phrases.retain(|phrase| !narrow.contains(phrase));
        }
    }
    phrases
}

/// The words for a rule, by its name in any of our grammars. There are none for what is merely
/// allowed to follow, such as an operator.
fn phrase(rule: &str) -> Option<String> {
    let words = match rule {
        "statement" | "commands" => "a statement",
        "expr" | "line_expr" | "prefix" | "number" | "group" | "guarded" => "an expression",
        "name" | "word" | "declarator" | "parameter" | "target" => "a name",
        "label_name" | "expect_label" => "a label",
        "declaration" => "a declaration",
        "type_name" => "`int`",
        "end" => "`end`",
        "becomes" | "expect_equals" => "`=`",
        "expect_becomes" => "`:=`",
        "expect_arrow" => "`->`",
        "expect_comma" => "`,`",
        "expect_semicolon" => "`;`",
        "expect_colon" => "`:`",
        "expect_lparen" => "`(`",
        "expect_rparen" => "`)`",
        "expect_lbracket" => "`[`",
        "expect_rbracket" => "`]`",
        "expect_lbrace" => "`{`",
        "expect_rbrace" => "`}`",
        "EOI" => END,
        _ => return rule.strip_prefix("expect_").map(|keyword| format!("`{keyword}`")),
    };
    Some(words.to_owned())
}

fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The word or the symbol that `rest` starts with.
fn token(rest: &str) -> &str {
    let pairs = ["++", "--", ":=", "+=", "-=", "==", "!=", "<=", ">=", "&&", "||", "->"];
    let word = rest.chars().take_while(|&c| is_word_part(c)).take(40).map(char::len_utf8).sum();
    let symbol = if pairs.iter().any(|pair| rest.starts_with(pair)) {
        2
    } else {
        rest.ceil_char_boundary(1)
    };
    &rest[..symbol.max(word)]
}

fn describe(token: &str) -> String {
    match token.chars().next() {
        None => END.into(),
        Some('\n' | '\r') => "the end of the line".into(),
        Some(c) if c.is_control() || c.is_whitespace() => {
            format!("the character U+{:04X}", u32::from(c))
        }
        Some(_) => format!("`{token}`"),
    }
}

//! A failed match, in the user's words.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::Rule;
use crate::syntax::{Diagnostic, Limits, Span};

const END: &str = "the end of the text";
const OPEN_COMMENT: &str = "this comment is never closed";

pub fn offset(error: &Error<Rule>) -> usize {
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

pub fn explain(error: &Error<Rule>, text: &str, limits: Limits) -> Diagnostic {
    let at = offset(error);
    let found = token(&text[at..]);
    // The end of the text is shown after its last word, not on a blank line.
    let start = if found.is_empty() { text.trim_end().len() } else { at };
    let span = Span::locate(text, start..start + found.len());
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        // pest's only other complaint is that the stack is nearly used up.
        return limits.too_deep(span);
    };
    let expected = expected(positives);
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

/// What the rules that failed stand for, without what a broader phrase covers.
fn expected(rules: &[Rule]) -> Vec<&'static str> {
    let mut phrases: Vec<&str> = Vec::new();
    for phrase in rules.iter().filter_map(|&rule| phrase(rule)) {
        if !phrases.contains(&phrase) {
            phrases.push(phrase);
        }
    }
    let covers = [
        ("a statement", &["an expression", "a name", "a label", "`=`", "`{`", END][..]),
        ("an expression", &["a name", "a number"]),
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

/// The words for a rule; none for what is merely allowed to follow, such as an operator.
fn phrase(rule: Rule) -> Option<&'static str> {
    use Rule::*;
    Some(match rule {
        statement => "a statement",
        expr | line_expr | prefix | number | group => "an expression",
        name | word | declarator | parameter | target => "a name",
        label_name | point | answer | expect_label => "a label",
        declaration => "a declaration",
        interval | members => "a set such as `[0, 9]`",
        digits | signed => "a number",
        becomes => "`=`",
        expect_semicolon => "`;`",
        expect_colon => "`:`",
        expect_lparen => "`(`",
        expect_rparen => "`)`",
        expect_lbracket => "`[`",
        expect_rbracket | edge => "`]`",
        expect_lbrace => "`{`",
        expect_rbrace => "`}`",
        expect_then => "`then`",
        expect_do => "`do`",
        expect_fi => "`fi`",
        expect_od => "`od`",
        expect_while => "`while`",
        expect_line_end => "the end of the line",
        EOI => END,
        _ => return None,
    })
}

/// Help for the slips that people often make.
fn advice(before: &str, found: &str, expected: &[&str]) -> Option<&'static str> {
    let expects = |phrase| expected.contains(&phrase);
    Some(match found {
        "++" | "--" | ":=" | "+=" | "-=" if !expects("a statement") => {
            "an assignment is a statement of its own, never part of an expression"
        }
        ";" if expects("`{`") => "a function needs no prototype: it may be called before its text",
        "int" if expects("`=`") => "the only integer type is `int`, which is unbounded",
        "{" if before.ends_with('=') => "there are no initialiser lists; assign to each cell",
        "elif" | "elsif" => "write `else if`",
        "end" | "endwhile" => "a body is closed by `fi`, `endif`, `od` or `done`",
        "==" if expects("`=`") => "`==` compares; `=` assigns",
        "else" if expects("a statement") => {
            "this `else` has no `if`; put several statements in `{ }`"
        }
        "#" => "comments start with `//`; a C program needs a file name that ends in `.c`",
        "\"" | "'" | "“" => "the language has no strings or characters",
        "?" | "\u{fffd}" => "a symbol may have been lost when the file was saved; save it as UTF-8",
        _ if before.ends_with('.') && found.starts_with(|c: char| c.is_ascii_digit()) => {
            "the only numbers are integers"
        }
        _ if expects("`fi`") || expects("`od`") => {
            "a file that closes one body with `fi` or `od` closes every `then` and `do` body so"
        }
        _ => return None,
    })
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

//! A failed match of the grammar, in the user's words.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::grammar::Rule;
use super::term::WORDS;
use crate::syntax::{Diagnostic, Limits, Span};

/// What to say was expected: the first of these whose rule was tried where the match failed.
const EXPECTED: [(Rule, &str); 17] = [
    (Rule::table_operator, "an operator"),
    (Rule::term, "a value"),
    (Rule::condition, "a value"),
    (Rule::range, "a value"),
    (Rule::close_group, "`,` or `)`"),
    (Rule::close_set, "`,` or `}`"),
    (Rule::close_range, "`]`"),
    (Rule::minus_infinity, "a number or `-inf`"),
    (Rule::plus_infinity, "a number or `+inf`"),
    (Rule::comma, "`,`"),
    (Rule::add, "an operator or the end of the line"),
    (Rule::integer, "a number"),
    (Rule::domain, "the name of a domain"),
    (Rule::becomes, "`=`"),
    (Rule::name, "a variable"),
    (Rule::on_word, "`on` or the end of the line"),
    (Rule::EOI, "the end of the line"),
];

pub fn explain(error: &Error<Rule>, text: &str, limits: Limits) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let rest = &text[at..];
    let word = rest.chars().take_while(|c| c.is_alphanumeric()).take(40).map(char::len_utf8).sum();
    let found = &rest[..rest.ceil_char_boundary(1).max(word)];
    let start = if found.is_empty() { text.trim_end().len() } else { at };
    let span = Span::locate(text, start..start + found.len());
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        // pest's only other complaint is that the stack is nearly used up.
        return limits.too_deep(span);
    };
    let expected = EXPECTED.iter().find(|(rule, _)| positives.contains(rule));
    let expected = expected.map_or("a value", |(_, words)| words);
    let described = match found {
        "" | "\n" => "the end of the line".to_owned(),
        "\\" => "`\\`".to_owned(),
        _ => format!("`{}`", found.escape_debug()),
    };
    let error = Diagnostic::error(span, format!("expected {expected}, found {described}"));
    if positives.contains(&Rule::table_operator) {
        error.help("for example `table *` or `table join`")
    } else if text.contains(":=") && !text.contains("assign") {
        error.help("an assignment is written `{x <= 3} assign x := x + 1`")
    } else {
        error.suggest(found, WORDS.into_iter().filter(|word| *word != found))
    }
}

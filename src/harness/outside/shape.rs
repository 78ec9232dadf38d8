//! The form of a failure: what is left of it when names, constants and widths are forgotten.
//!
//! Failures of one form are very likely one fault. The converse does not hold, since shrinking can
//! take one fault to several forms.

use std::sync::LazyLock;

use itertools::Itertools;
use regex::Regex;

use super::request::{call_in_main, is_prototype};
use crate::harness::check::Property;

/// The words that give a program its shape.
const KEYWORDS: &str =
    "if else while do for break continue goto return assume assert abort print input new null";

/// Labels, `skip`, and C's types, which are left out; and then any other token.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let dropped = r"\bL\d+:|\b(?:skip|int|long|short|char|signed|unsigned)\b|[;{}(),]";
    Regex::new(&format!(r"{dropped}|(-?\b\d+|\w+|[<>=!]=|<<|>>|\S)")).expect("a valid pattern")
});

/// Whether the form of such a failure is known before it is shrunk. A crash goes by its message.
pub fn form_before_shrinking(property: &str, message: &str) -> Option<String> {
    let is = |kinds: &[Property]| kinds.iter().any(|kind| kind.name() == property);
    if is(&[Property::Crash, Property::Panic]) {
        return Some(format!("{property} {}", message.replace(|c: char| c.is_ascii_digit(), "")));
    }
    is(&[Property::Timeout, Property::EndlessOutput, Property::UnreadableOutput])
        .then(|| property.into())
}

/// The form of a shrunk failure, whose property goes by its name in a saved file.
pub fn form(property: &str, message: &str, program: &str) -> String {
    form_before_shrinking(property, message).unwrap_or_else(|| {
        let is_code = |line: &&str| {
            !line.trim_start().starts_with("//")
                && !is_prototype(line)
                && call_in_main(line).is_none()
        };
        let tokens = program.lines().filter(is_code).flat_map(|line| TOKEN.captures_iter(line));
        let shape = tokens.filter_map(|token| token.get(1)).map(|token| match token.as_str() {
            word if KEYWORDS.split(' ').contains(&word) => word,
            number if number.parse::<crate::int::Int>().is_ok() => "0",
            name if name.starts_with(|c: char| c.is_alphabetic() || c == '_') => "x",
            sign => sign,
        });
        [property].into_iter().chain(shape).join(" ")
    })
}

//! What one line of a sheet is: an answer, more of an answer, a heading, or none of these.
//!
//! Everything here works on text without markup.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::labels::{self, Label, Names, lists, pattern};
use crate::claims::is_known_word;
use crate::course::grade::question::Topic;

/// Lines such as `Date: 3 May`, which may stand anywhere.
const HEADINGS: &str = "name names student students author nom id number no matriculation email \
    e-mail date course class group team exercise sheet homework assignment task problem question domain analysis";
const NAME_HEADINGS: &str = "name names student students author nom";

/// The words before a colon.
static KEY: LazyLock<Regex> = LazyLock::new(|| pattern(r"^\s*([\w@][\w.@' -]{0,40}?)\s*:(.*)"));
/// The order of a tuple, as a student or one of our tables gives it.
static ORDER: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"^\s*(?:(?:[Vv]ariables|[Vv]ars|[Oo]rder)\s*:|.*\bvalue of\b)\s*\(?\s*(\w+(?:\s*,\s*\w+)*)",
    )
});
/// What a table draws round its cells, its legend, and the frame of a LaTeX document.
static DECORATION: LazyLock<Regex> = LazyLock::new(|| {
    let rule = r"[\s|:+]*[-─=_][-─=_\s|:+┼]+[-─=_][\s|:+]*$";
    let legend = r"\W*(?:[WN] )?(?:changed|widened|narrowed)\b";
    let latex = r"[\s{]*\\(?:multicolumn|small\\|(?:sub)*section|document|usepackage|end\{|begin\{(?:tab|longtab))";
    pattern(&format!(r"^(?:[\s{{}}]*$|{rule}|{legend}|{latex})"))
});

pub enum Line<'t> {
    /// With the place of the answer.
    Answer(Label, Range<usize>),
    /// More of the answer that ends so.
    More(Ending, Range<usize>),
    /// The variables that a tuple is of.
    Order(Vec<String>),
    /// `Round 2`, `Result`
    Section(Topic),
    /// The student's.
    Name(&'t str),
    Heading,
    UnknownPoint(&'t str),
    Stray,
}

/// How an answer ends so far.
#[derive(Clone, Copy)]
pub struct Ending {
    is_empty: bool,
    /// Whether it ends in a connective or a comma.
    needs_more: bool,
    open_braces: isize,
}

impl Ending {
    pub const EMPTY: Ending = Ending { is_empty: true, needs_more: false, open_braces: 0 };

    pub fn after(self, text: &str) -> Ending {
        let last_word = text.rsplit(' ').next().unwrap_or_default();
        let count = |brace: char| text.matches(brace).count() as isize;
        Ending {
            is_empty: false,
            needs_more: text.ends_with([
                ',', '&', '|', '∧', '∨', '(', '∪', '=', '≤', '≥', '<', '→', '↦', '←', '∈',
            ]) || lists("and or", last_word),
            open_braces: self.open_braces + count('{') - count('}'),
        }
    }

    pub fn is_in_braces(self) -> bool {
        self.open_braces > 0
    }

    fn is_unfinished(self) -> bool {
        self.needs_more || self.is_in_braces()
    }
}

pub fn is_decoration(line: &str) -> bool {
    DECORATION.is_match(line)
}

impl Line<'_> {
    /// `open` is the ending of the answer on the line before. `is_at_top` says that no answer has come yet.
    pub fn of<'t>(line: &'t str, names: &Names, open: Option<Ending>, is_at_top: bool) -> Line<'t> {
        let key = KEY.captures(line).map(|found| found.extract::<2>().1);
        // In `x: [0, 9]` and `A.next: {B}` the colon is part of an answer.
        let key = key.filter(|[key, _]| !names.is_variable(key) && !names.is_field(key));
        let is_label = |label: &Label| {
            // `3 May` and `1. Intervals` are headings.
            let is_title = is_at_top
                && !line[..label.end].contains(':')
                && is_prose(&line[label.end..], names);
            !is_title && (label.is_certain || !open.is_some_and(Ending::is_unfinished))
        };
        if let Some(label) = names.label(line).filter(is_label) {
            let is_row = line[..label.end].contains('|') && !line[..label.end].contains("|->");
            let end = if is_row { line.trim_end().trim_end_matches('|').len() } else { line.len() };
            let answer = label.end..end.max(label.end);
            return Line::Answer(label, answer);
        } else if let Some(order) = order(line, names) {
            return Line::Order(order);
        } else if let Some((round, _)) =
            labels::round(line, 0).filter(|it| !is_claim(&line[it.1..]))
        {
            return Line::Section(Topic::Round(round));
        }
        let words =
            |text: &'t str| text.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty());
        match (key, open) {
            (Some([key, value]), _) if words(key).any(|word| lists(HEADINGS, word)) => {
                let is_name = words(key).next_back().is_some_and(|word| lists(NAME_HEADINGS, word));
                if is_name && !value.trim().is_empty() {
                    Line::Name(value.trim())
                } else {
                    Line::Heading
                }
            }
            (Some([key, value]), _) if is_claim(value) || key.parse::<u32>().is_ok() => {
                Line::UnknownPoint(key)
            }
            (None, Some(ending)) if goes_on(line, names, ending) => {
                let item = line
                    .trim_start()
                    .strip_prefix(['-', '*', '•'])
                    .filter(|it| it.starts_with(' '));
                Line::More(ending, line.len() - item.unwrap_or(line).len()..line.len())
            }
            _ if !is_claim(line)
                && words(line).any(|it| lists("result invariants final fixpoint", it)) =>
            {
                Line::Section(Topic::Invariant)
            }
            _ if is_at_top && !(is_claim(line) && words(line).any(|it| names.is_variable(it))) => {
                Line::Heading
            }
            _ => Line::Stray,
        }
    }
}

fn order(line: &str, names: &Names) -> Option<Vec<String>> {
    let order = ORDER.captures(line)?.get(1)?.as_str().split(',').map(str::trim);
    order.map(|name| names.is_variable(name).then(|| name.to_owned())).collect()
}

/// Whether a line with no label is more of the answer that ends so.
fn goes_on(line: &str, names: &Names, ending: Ending) -> bool {
    let line = line.trim_start_matches(['-', '*', '•', ' ', '\t']);
    let after = line.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let first = &line[..line.len() - after.len()];
    let starts_well = match first.parse::<u64>() {
        // `9) x = 0` is the answer for a point that does not exist.
        Ok(_) => {
            ending.is_empty && after.trim().is_empty()
                || after.trim_start().starts_with(['<', '>', '≤', '≥', '=', '*', '+', '-'])
        }
        Err(_) if first.is_empty() => ending.is_empty || !line.starts_with(['(', '[']),
        Err(_) => {
            ending.is_empty
                || is_claim(line)
                || names.is_variable(first)
                || names.is_known(first) && after.starts_with('.')
                || lists("and or", first)
        }
    };
    ending.is_unfinished() || starts_well && !is_prose(line, names)
}

/// Whether a text has a sign that answers use, or is one of their words.
fn is_claim(text: &str) -> bool {
    text.contains(['=', '<', '>', '≤', '≥', '≠', '∈', '↦', '→', '←', '⊤', '⊥', '∅', '[', '{'])
        || lists("true false top bot bottom unreachable", text.trim())
}

/// Whether a text has words that no answer has: one, or three if it also has the signs of one.
fn is_prose(text: &str, names: &Names) -> bool {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let is_strange = |word: &&str| {
        word.starts_with(char::is_alphabetic) && !is_known_word(word) && !names.is_known(word)
    };
    words.filter(is_strange).count() >= if is_claim(text) { 3 } else { 1 }
}

//! The label that starts a line: `3:`, `(3)`, `L3 =`, `at point 3:`, `LV_exit(3) =`, `round 2, 3:`.
//!
//! Everything here works on text without markup.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use crate::course::grade::question::Topic;
use crate::syntax::{PointId, Program};

/// Words that may stand before the name of a point, and say nothing more.
const FILLERS: &str = "at of the program point label node location loc statement stmt state \
    invariant inv final answer l p pp pc pt pts x s c i r q σ ρ lv rd ae vb live line alias aliases";

pub const ROUND_WORDS: &str = "round iteration iterate iter pass";

static WORD: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[ ,(\[-]*(@?[\w₀-₉]+(?:\.\w+)*)"));
static PART: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^\s*(?:[Pp]art\s+\(?(\w+)[):.]?|\((\w+)\)|([a-z])\))"));
/// The mark after a point's name. The group holds those that nothing but a label is followed by.
static SEPARATOR: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"^(?:( *[)\]]? *(?::=?|\|->|-+>|=>|[→↦⇒\t])| *[)\]] *[=.-]?\s|[)\]]|\.\s)| *(?:[=,|&]|-\s)|\s+)",
    )
});

pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}

pub fn lists(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|it| it == word.to_lowercase())
}

/// The names that a sheet for one program may use.
pub struct Names<'a> {
    pub program: &'a Program,
    points: FxHashMap<&'a str, PointId>,
    variables: FxHashSet<&'a str>,
}

pub struct Label {
    pub topic: Option<Topic>,
    pub point: PointId,
    /// Where the answer starts.
    pub end: usize,
    /// Whether the line could not also go on from the one before, as `1 - x ≥ 0` could.
    pub is_certain: bool,
    /// Whether it says "line", though the point of that name is on another one.
    pub is_misplaced: bool,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Program) -> Names<'a> {
        let points =
            program.point_ids().map(|point| (&*program.point(point).name, point)).collect();
        Names { program, points, variables: program.variables.iter().map(|it| &*it.name).collect() }
    }

    pub fn is_variable(&self, word: &str) -> bool {
        self.variables.contains(word)
    }

    /// Whether it is a name such as `A.next`.
    pub fn is_field(&self, name: &str) -> bool {
        name.rsplit_once('.')
            .is_some_and(|(_, field)| self.program.fields.iter().any(|it| *it.name == *field))
    }

    /// Whether the program has a variable, a point or a field of this name.
    pub fn is_known(&self, word: &str) -> bool {
        self.is_variable(word)
            || self.points.contains_key(word)
            || self.is_field(&format!(".{word}"))
    }

    fn point(&self, word: &str) -> Option<PointId> {
        let is_exit = || lists("exit end", word) && !self.is_variable(word);
        self.points.get(word).copied().or_else(|| is_exit().then(|| self.program.exit()))
    }

    /// The point in a word such as `L3` or `out_3`, with the topic that the rest gives.
    fn point_in(&self, word: &str) -> Option<(Option<Topic>, PointId)> {
        if let Some(point) = self.point(word) {
            return Some((None, point));
        }
        let word = String::from_iter(word.nfkc());
        let digits = word.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let splits = word.rsplit_once('_').into_iter().chain([word.split_at(digits)]);
        let mut splits = splits
            .filter(|_| !self.is_variable(&word) && !self.is_variable(&word.replace('_', "")));
        splits.find_map(|(words, point)| Some((topic_of(words)?, self.point(point)?)))
    }

    /// The point that all of `text` names.
    pub fn whole_label(&self, text: &str) -> Option<PointId> {
        // Our tables put a sign before a widening point.
        let text = format!(
            "{}:",
            text.trim_start_matches(['∇', ' ']).trim_start_matches("W ").trim_end_matches(':')
        );
        self.label(&text)
            .filter(|it| it.end == text.len() && !it.is_misplaced && it.topic.is_none())
            .map(|it| it.point)
    }

    /// The `(a)` that a line starts with, and where it ends.
    pub fn part<'t>(&self, line: &'t str, parts: &[String]) -> Option<(&'t str, usize)> {
        let found = PART.captures(line)?;
        let name = found.iter().skip(1).flatten().next()?.as_str();
        let is_part = found.get(1).is_some()
            || parts.iter().any(|part| part == name)
            || name.len() == 1
                && name.starts_with(|c: char| c.is_ascii_lowercase())
                && !self.is_variable(name);
        (is_part && self.point(name).is_none()).then(|| (name, found[0].len()))
    }

    pub fn label(&self, line: &str) -> Option<Label> {
        let mut at = line.len() - line.trim_start_matches([' ', '\t', '|', '*', '•', '{']).len();
        let (mut topic, mut is_decorated, mut says_line) = (None, false, false);
        // No label has more words than this.
        for _ in 0..8 {
            if let Some((round, end)) = round(line, at) {
                (topic, is_decorated, at) = (Some(Topic::Round(round)), true, end);
                continue;
            }
            let (word, end) = word(line, at)?;
            // In `exit 3:` the first word is a topic, and in `exit: 3` it is the point.
            let is_topic = topic_of(word).is_some() && self.is_label_after(line, end);
            if let Some((own, point)) = self.point_in(word).filter(|_| !is_topic) {
                let (topic, end) = match round(line, end) {
                    Some((round, end)) => (Some(Topic::Round(round)), end),
                    None => (own.or(topic), end),
                };
                let (is_clear, end) = separator(line, end)?;
                let is_certain = is_clear || is_decorated || self.point(word).is_none();
                let is_misplaced =
                    says_line && word.parse() != Ok(self.program.point(point).span.line);
                let is_label = is_clear || !self.is_variable(word);
                return is_label.then_some(Label { topic, point, end, is_certain, is_misplaced });
            } else if self.is_variable(word) && !is_topic {
                return None;
            }
            topic = topic_of(word)?.or(topic);
            (is_decorated, says_line, at) = (true, says_line || lists("line", word), end);
        }
        None
    }

    fn is_label_after(&self, line: &str, at: usize) -> bool {
        word(line, at).is_some_and(|(next, end)| {
            let rest = line[end..].trim_start_matches([')', ']', ' ']);
            self.point(next).is_some() && rest.starts_with([':', '='])
        })
    }
}

fn word(line: &str, at: usize) -> Option<(&str, usize)> {
    let found = WORD.captures(&line[at..])?.get(1)?;
    Some((found.as_str(), at + found.end()))
}

/// The number in `round 2`, and where it ends.
pub fn round(line: &str, at: usize) -> Option<(usize, usize)> {
    let (_, end) = word(line, at).filter(|(word, _)| lists(ROUND_WORDS, word))?;
    let (number, end) = word(line, end)?;
    Some((number.parse().ok()?, end))
}

/// Whether the mark at `at` can only end a label, and where it ends.
fn separator(line: &str, at: usize) -> Option<(bool, usize)> {
    let found = SEPARATOR.captures(&line[at..])?;
    let (is_clear, end) = (found.get(1).is_some(), at + found[0].len());
    let goes_on = line[end..].starts_with(['<', '>', '=', '≤', '≥', '≠', '*', '/', '|', '&'])
        || line[end..].starts_with("+ ");
    (is_clear || !goes_on).then_some((is_clear, end))
}

/// What words such as `LV_exit` ask for: `None` if one is unknown, `Some(None)` if they only fill.
pub fn topic_of(words: &str) -> Option<Option<Topic>> {
    let mut topic = None;
    for word in words.to_lowercase().split(['_', '-', ' ']).filter(|word| !word.is_empty()) {
        let analysis = ["lv", "rd", "ae", "vb", "live"].iter().find_map(|it| word.strip_prefix(it));
        topic = Some(match analysis.filter(|rest| !rest.is_empty()).unwrap_or(word) {
            "kill" => Topic::Kill,
            "gen" => Topic::Gen,
            "in" | "entry" | "before" => Topic::Invariant,
            "out" | "exit" | "after" => Topic::After,
            "strong" => Topic::Strong,
            "may" => Topic::MayAlias,
            "must" => Topic::MustAlias,
            "proved" | "proves" => Topic::Proved,
            _ if lists(FILLERS, word) => continue,
            _ => return None,
        });
    }
    Some(topic).filter(|_| !words.is_empty())
}

//! Where one command or statement ends, when it may take several lines.

use super::commands;
use crate::syntax;

/// The lines so far of one command or statement.
#[derive(Default)]
pub struct Entry {
    text: String,
    /// How many more `{` than `}` there are.
    open_braces: isize,
}

impl Entry {
    pub fn push(&mut self, line: &str) {
        let code = without_comments(line);
        self.open_braces += code.matches('{').count() as isize - code.matches('}').count() as isize;
        self.text.extend([line, "\n"]);
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    /// Whether the next line belongs to this entry. `peek` gives that line if it is already there,
    /// as in a script or a paste.
    pub fn goes_on(&self, peek: impl FnOnce() -> Option<String>) -> bool {
        let entry = self.text();
        if !commands::is_statement(entry) {
            return false;
        }
        let is_unfinished =
            || syntax::is_unfinished(entry) && syntax::parse_expression(entry).is_err();
        // A statement with a mistake in it must not run from the middle on.
        let is_open = self.open_braces > 0 || awaits_closer(&without_comments(entry));
        if is_open {
            // Parsing comes last, or a long block would be parsed again at each of its lines.
            let is_code = |next: &str| {
                next.is_empty() || next.starts_with("//") || commands::is_statement(next)
            };
            return peek().is_none_or(|next| is_code(next.trim())) || is_unfinished();
        }
        is_unfinished()
            || words(&without_comments(entry)).any(|word| word == "if")
                && peek().is_some_and(|next| words(&next).next() == Some("else"))
    }
}

fn without_comments(text: &str) -> String {
    let lines = text.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code));
    lines.collect::<Vec<_>>().join("\n")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Whether a body starts on the line after its `then` or `do`, and no `fi` or `od` has closed it.
fn awaits_closer(code: &str) -> bool {
    let has_body_below = |line: &str| {
        let line = line.trim_end();
        line.ends_with("then") || line.ends_with("do") && words(line).any(|word| word == "while")
    };
    let count = |wanted: &[&str]| words(code).filter(|word| wanted.contains(word)).count();
    code.lines().any(has_body_below)
        && count(&["then", "do"]) > count(&["fi", "endif", "od", "done"])
}

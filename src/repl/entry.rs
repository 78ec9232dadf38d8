//! Where one command or statement ends, when it may take several lines.

use super::commands;
use super::console::Input;
use super::session::Session;
use crate::syntax;

impl Session<'_> {
    /// The next command or statement, over as many lines as it needs.
    pub(super) fn read_entry(&mut self) -> Option<String> {
        self.console.complete_with(self.vocabulary());
        let mut entry = String::new();
        loop {
            let line = match self.console.read(if entry.is_empty() { "> " } else { ". " }) {
                Input::Line(line) => line,
                Input::Cancelled => return Some(String::new()),
                Input::End => return Some(entry).filter(|entry| !entry.is_empty()),
            };
            if line.trim().is_empty() && self.console.is_terminal() {
                return Some(if entry.is_empty() { self.repeatable.clone() } else { entry });
            }
            entry = format!("{entry}\n{line}").trim().to_owned();
            if !self.goes_on(&entry) {
                self.console.remember(&entry);
                return Some(entry);
            }
        }
    }

    fn goes_on(&mut self, entry: &str) -> bool {
        if !commands::is_statement(entry) {
            return false;
        }
        if syntax::is_unfinished(entry) && syntax::parse_expression(entry).is_err() {
            return true;
        }
        let code = without_comments(entry);
        // A statement with a mistake in it must not run from the middle on.
        let is_open = code.matches('{').count() > code.matches('}').count() || awaits_closer(&code);
        if !is_open && !words(&code).any(|word| word == "if") {
            return false;
        }
        match self.console.peek() {
            Some(next) if is_open => {
                let next = next.trim();
                next.is_empty() || next.starts_with("//") || commands::is_statement(next)
            }
            Some(next) => words(next).next() == Some("else"),
            None => is_open,
        }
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

//! A sheet that has been cut into answers.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::labels::pattern;
use crate::claims::without_comments;
use crate::course::grade::question::Question;
use crate::syntax::{Diagnostic, Span};

/// A file with more than this is no answer sheet, and the rest would say nothing new.
const MAX_PROBLEMS: usize = 20;

/// One line or cell, or several lines that go on from each other.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) pieces: Vec<Range<usize>>,
    /// The names of the variables that its values are of, if the sheet gives them.
    pub order: Option<Vec<String>>,
}

#[derive(Debug, Default)]
pub struct Sheet {
    /// With spaces for its comments.
    pub(super) text: String,
    pub student: Option<String>,
    /// Several entries for one question are one answer, which claims them all.
    pub answers: BTreeMap<Question, Vec<Entry>>,
    /// What could not be read.
    pub problems: Vec<Diagnostic>,
}

impl Sheet {
    /// Whether a sheet that `exercise` wrote, for any program, still has nothing filled in.
    pub fn is_blank(text: &str) -> bool {
        static UNFILLED: LazyLock<Regex> =
            LazyLock::new(|| pattern(r"^$|:$|^variables:|\bpoint +\||^[\w.@]+[ |]*\|$"));
        without_comments(text).lines().all(|line| UNFILLED.is_match(line.trim()))
    }

    pub fn written(&self, entry: &Entry) -> String {
        Vec::from_iter(entry.pieces.iter().map(|piece| &self.text[piece.clone()])).join("\n")
    }

    /// Notes a problem that was found in what [`Sheet::written`] gave for `entry`.
    pub fn complain_of(&mut self, entry: &Entry, problem: &Diagnostic) {
        let place = |offset: u32| {
            let mut offset = offset as usize;
            for piece in &entry.pieces {
                if offset <= piece.len() {
                    return piece.start + offset;
                }
                offset -= piece.len() + 1;
            }
            entry.pieces[entry.pieces.len() - 1].end
        };
        self.complain(place(problem.span().start)..place(problem.span().end), problem.message());
    }

    pub(super) fn complain(&mut self, at: Range<usize>, message: &str) -> Option<&mut Diagnostic> {
        (self.problems.len() < MAX_PROBLEMS).then(|| {
            self.problems.push_mut(Diagnostic::error(Span::locate(&self.text, at), message))
        })
    }
}

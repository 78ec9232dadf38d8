//! A claim that has been parsed, and can point into the text that it came from.

use std::ops::Range;

use super::markup::Plain;
use super::parse::parse;
use super::term::{Misread, Term};
use crate::syntax::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub struct Claim<'s> {
    source: &'s str,
    plain: Plain,
    pub(super) term: Term,
}

impl<'s> Claim<'s> {
    pub fn parse(source: &'s str) -> Result<Claim<'s>, Diagnostic> {
        let plain = Plain::new(source);
        match parse(&plain.text) {
            Ok(term) => Ok(Claim { source, plain, term }),
            Err(misread) => Err(locate(source, &plain, misread)),
        }
    }

    /// How a part of it was written, without markup.
    pub(super) fn written(&self, term: &Term) -> &str {
        &self.plain.text[term.at.clone()]
    }

    /// An error at a place that a [`Named`](super::Named) gives.
    pub fn error(&self, at: Range<usize>, message: impl Into<String>) -> Diagnostic {
        self.explain(Misread(at, message.into()))
    }

    pub(super) fn explain(&self, misread: Misread) -> Diagnostic {
        locate(self.source, &self.plain, misread)
    }
}

fn locate(source: &str, plain: &Plain, Misread(at, message): Misread) -> Diagnostic {
    Diagnostic::error(Span::locate(source, plain.origin(at)), message)
}

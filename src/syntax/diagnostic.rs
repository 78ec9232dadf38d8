//! Errors and warnings that point into a text.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::Span;

/// What is wrong with a text, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    is_warning: bool,
    message: String,
    /// The place of the fault, then related places, each with the words to put beside its caret.
    marks: Vec<(Span, String)>,
    help: Option<String>,
}

impl Diagnostic {
    /// An error at `span`; with `Span::default()`, about the text as a whole.
    pub(crate) fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        let marks = vec![(span, String::new())];
        let details = Details { is_warning: false, message: message.into(), marks, help: None };
        Diagnostic(Box::new(details))
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        let mut warning = Diagnostic::error(span, message);
        warning.0.is_warning = true;
        warning
    }

    /// Puts words beside the caret.
    pub(crate) fn label(mut self, words: impl Into<String>) -> Diagnostic {
        self.0.marks[0].1 = words.into();
        self
    }

    /// Points at a second place.
    pub(crate) fn also(mut self, span: Span, words: impl Into<String>) -> Diagnostic {
        self.0.marks.push((span, words.into()));
        self
    }

    /// Says how to mend it.
    pub(crate) fn help(mut self, words: impl Into<String>) -> Diagnostic {
        self.0.help = Some(words.into());
        self
    }

    /// Offers the one of `known` that `name` is most likely a slip for, if any is close.
    pub(crate) fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match crate::spelling::nearest(name, known) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line of the fault, counted from 1, if it has one.
    pub fn line(&self) -> Option<u32> {
        Some(self.span().line).filter(|&line| line > 0)
    }

    pub(crate) fn span(&self) -> Span {
        self.0.marks[0].0
    }

    /// The message over the lines of `text` that it concerns, with carets.
    pub fn render(&self, file: &str, text: &str) -> String {
        self.draw(file, text, Renderer::plain())
    }

    /// The same, with a terminal's colours.
    pub(crate) fn render_styled(&self, file: &str, text: &str) -> String {
        self.draw(file, text, Renderer::styled())
    }

    fn draw(&self, file: &str, text: &str, renderer: Renderer) -> String {
        let level = if self.0.is_warning { Level::WARNING } else { Level::ERROR };
        let group = Group::with_title(level.primary_title(&self.0.message));
        let group = if self.line().is_none() || text.is_empty() {
            group.element(Origin::path(file))
        } else {
            let placed = self.0.marks.iter().enumerate().filter(|(_, (span, _))| span.line > 0);
            let annotations = placed.map(|(index, (span, words))| {
                let kind =
                    if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let words = Some(words.as_str()).filter(|words| !words.is_empty());
                kind.span(first_line(text, *span)).label(words)
            });
            group.element(Snippet::source(text).path(file).annotations(annotations))
        };
        let help = self.0.help.iter().map(|help| Level::HELP.message(help));
        renderer.term_width(80).render(&[group.elements(help)])
    }
}

/// The part of `span` that lies in `text`, on its first line.
fn first_line(text: &str, span: Span) -> Range<usize> {
    let start = text.floor_char_boundary(span.start as usize);
    let end = text.floor_char_boundary(span.end as usize).max(start);
    start..text[start..end].find('\n').map_or(end, |length| start + length)
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line() {
            write!(f, "line {line}: ")?;
        }
        f.write_str(self.message())
    }
}

impl std::error::Error for Diagnostic {}

impl Span {
    /// The span of these bytes of `text`. It takes linear time, so it is for errors.
    pub(crate) fn locate(text: &str, bytes: Range<usize>) -> Span {
        let before = &text[..text.floor_char_boundary(bytes.start)];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        let [start, end, line, column] = [bytes.start, bytes.end, line, column].map(|n| n as u32);
        Span { start, end, line, column }
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

//! C as its parser sees it, and the way back to the lines that the user wrote.

use std::ops::Range;

use lang_c::ast::TranslationUnit;
use lang_c::driver::{Config, SyntaxError, parse_preprocessed};

use super::lexical::{needs_preprocessor, tokens, without_comments, without_line_markers};
use super::nesting::{Excess, MAX_AMBIGUITIES, first_excess};
use super::preprocess::preprocess;
use super::respell::for_the_parser;
use super::settings::{Settings, heed};
use crate::syntax::{Diagnostic, Span};

pub struct Source<'a> {
    original: &'a str,
    /// The bytes of each original line.
    lines: Vec<Range<usize>>,
    /// Without comments and directives.
    pub expanded: String,
    /// Where each expanded line starts.
    starts: Vec<usize>,
    /// The original line of each expanded one; for a header, that of the `#include`.
    origins: Vec<usize>,
    /// Whether it has a `#pragma pack`.
    pub packs_structs: bool,
}

impl<'a> Source<'a> {
    /// Only a file that needs the preprocessor pays for starting it.
    pub fn new(original: &'a str, settings: Settings) -> Result<Self, Diagnostic> {
        let mut end = 0;
        let lines = original.split('\n').map(|line| {
            end += line.len() + 1;
            end - line.len() - 1..end - 1
        });
        let mut source = Source {
            original,
            lines: lines.collect(),
            expanded: String::new(),
            starts: Vec::new(),
            origins: Vec::new(),
            packs_structs: false,
        };
        let bare = without_line_markers(&without_comments(original));
        if needs_preprocessor(original, &bare) {
            let expanded = preprocess(&without_line_markers(original), settings)?;
            source.follow(
                &expanded
                    .map_err(|(line, words)| Diagnostic::error(source.whole_line(line), words))?,
            );
        } else {
            source.follow(&bare);
        }
        heed(settings.interrupt)?;
        source.expanded = for_the_parser(&source.expanded);
        let ends = source.expanded.match_indices('\n').map(|(at, _)| at + 1);
        source.starts = std::iter::once(0).chain(ends).collect();
        Ok(source)
    }

    /// Takes in the preprocessor's output, following its markers of the form `# LINE "FILE"`.
    fn follow(&mut self, output: &str) {
        let (mut number, mut header_start) = (1, None);
        for line in output.lines() {
            let Some(directive) = line.strip_prefix('#') else {
                self.origins.push(number);
                self.expanded.extend([line, "\n"]);
                number += 1;
                continue;
            };
            let mut words = directive.split_whitespace();
            match (words.next().map(str::parse::<usize>), words.next()) {
                (Some(Ok(next)), Some("\"<stdin>\"")) => {
                    let header = header_start.take().unwrap_or(self.origins.len());
                    self.origins[header..].fill(next.max(2) - 1);
                    number = next;
                }
                (Some(Ok(_)), _) => header_start = header_start.or(Some(self.origins.len())),
                (_, word) => {
                    self.packs_structs |= word.is_some_and(|word| word.starts_with("pack"));
                    number += 1;
                }
            }
        }
    }

    pub fn parse(&self, settings: Settings) -> Result<TranslationUnit, Diagnostic> {
        if let Some((offset, excess)) = first_excess(&self.expanded, settings.limits.depth) {
            let span = self.span(offset..offset + 1);
            let message =
                format!("this nests more than {MAX_AMBIGUITIES} types, `sizeof`s, `++`s and `--`s");
            return Err(match excess {
                Excess::Depth => settings.limits.too_deep(span),
                Excess::Ambiguity => Diagnostic::error(span, message).help("split it up"),
            });
        }
        heed(settings.interrupt)?;
        parse(self.expanded.clone()).map_err(|error| self.syntax_error(&error))
    }

    fn syntax_error(&self, error: &SyntaxError) -> Diagnostic {
        let Some((start, token)) =
            tokens(&self.expanded).find(|(start, token)| start + token.len() > error.offset)
        else {
            let end = self.original.trim_end().len();
            return Diagnostic::error(
                Span::locate(self.original, end..end),
                "the C text ends too soon",
            );
        };
        let found = token[..token.floor_char_boundary(40)].lines().next().unwrap_or_default();
        let message = match [";", ")", "]"].iter().find(|mark| error.expected.contains(*mark)) {
            _ if found.starts_with("/*") => "this comment is never closed".to_owned(),
            Some(mark) => format!("this is not valid C: expected `{mark}`, found `{found}`"),
            None => format!("this is not valid C: did not expect `{found}`"),
        };
        Diagnostic::error(self.span(start..start + token.len()), message)
    }

    /// Where some expanded text was written: exactly, or else the line of the macro that made it.
    pub fn span(&self, bytes: Range<usize>) -> Span {
        let index = self.starts.partition_point(|&start| start <= bytes.start) - 1;
        let (line_start, number) =
            (self.starts[index], self.origins.get(index).copied().unwrap_or(0));
        let Some(line) = self.lines.get(number.wrapping_sub(1)) else { return Span::default() };
        let end = self.expanded.floor_char_boundary(bytes.end.min(bytes.start + 200));
        let words = self
            .expanded
            .get(bytes.start..end)
            .and_then(|text| text.lines().next())
            .unwrap_or_default();
        let (written, column) = (&self.original[line.clone()], bytes.start - line_start);
        let in_place = written.get(column..).is_some_and(|rest| rest.starts_with(words));
        let moved = || written[..written.floor_char_boundary(1000)].find(words);
        match in_place.then_some(column).or_else(moved) {
            Some(column) => self.on_line(number, column, words.len()),
            None => self.whole_line(number),
        }
    }

    fn whole_line(&self, number: usize) -> Span {
        let Some(line) = self.lines.get(number.wrapping_sub(1)) else { return Span::default() };
        let written = &self.original[line.clone()];
        self.on_line(number, written.len() - written.trim_start().len(), written.trim().len())
    }

    fn on_line(&self, number: usize, column: usize, length: usize) -> Span {
        let start = self.lines[number - 1].start + column;
        let [start, end, line, column] =
            [start, start + length, number, column + 1].map(|n| n as u32);
        Span { start, end, line, column }
    }
}

pub fn parse(text: String) -> Result<TranslationUnit, SyntaxError> {
    parse_preprocessed(&Config::with_gcc(), text).map(|parsed| parsed.unit)
}

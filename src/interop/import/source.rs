//! C as its parser sees it, and the way back to the lines that the user wrote.

use std::ops::Range;
use std::path::Path;

use lang_c::ast::TranslationUnit;
use lang_c::driver::{Config, SyntaxError, parse_preprocessed};

use super::DataModel;
use super::preprocess::preprocess;
use crate::syntax::{Diagnostic, Limits, Span};

pub struct Source<'a> {
    original: &'a str,
    /// The bytes of each original line.
    lines: Vec<Range<usize>>,
    /// Without comments and directives.
    pub expanded: String,
    /// Where each expanded line starts, and its original line; for a header, that of the `#include`.
    origins: Vec<(usize, usize)>,
}

impl<'a> Source<'a> {
    /// Only a file that needs the preprocessor pays for starting it.
    pub fn new(
        original: &'a str,
        folder: &Path,
        model: DataModel,
        limits: Limits,
    ) -> Result<Self, Diagnostic> {
        let mut end = 0;
        let lines = original.split('\n').map(|line| {
            end += line.len() + 1;
            end - line.len() - 1..end - 1
        });
        let mut source = Source {
            original,
            lines: lines.collect(),
            expanded: String::new(),
            origins: Vec::new(),
        };
        let bare = without_line_markers(&without_comments(original));
        let has_directives = bare.lines().any(|line| line.trim_start().starts_with('#'));
        if has_directives
            || original.contains("\\\n")
            || ["__LINE__", "__FILE__"].iter().any(|name| bare.contains(name))
        {
            let expanded = preprocess(&without_line_markers(original), folder, model, limits)?;
            source.follow(
                &expanded
                    .map_err(|(line, words)| Diagnostic::error(source.whole_line(line), words))?,
            );
        } else {
            source.follow(&bare);
        }
        Ok(source)
    }

    /// Takes in the preprocessor's output, following its markers of the form `# LINE "FILE"`.
    fn follow(&mut self, output: &str) {
        let (mut number, mut header_start) = (1, None);
        for line in output.lines() {
            let Some(directive) = line.strip_prefix('#') else {
                self.origins.push((self.expanded.len(), number));
                self.expanded.extend([line, "\n"]);
                number += 1;
                continue;
            };
            let mut words = directive.split_whitespace();
            match (words.next().map(str::parse::<usize>), words.next()) {
                (Some(Ok(next)), Some("\"<stdin>\"")) => {
                    let header = header_start.take().unwrap_or(self.origins.len());
                    self.origins[header..].iter_mut().for_each(|origin| origin.1 = next.max(2) - 1);
                    number = next;
                }
                (Some(Ok(_)), _) => header_start = header_start.or(Some(self.origins.len())),
                _ => number += 1,
            }
        }
    }

    pub fn parse(&self, limits: Limits) -> Result<TranslationUnit, Diagnostic> {
        if let Some(offset) = too_deep(&self.expanded, limits.depth) {
            return Err(limits.too_deep(self.span(offset..offset + 1)));
        }
        let parsed = parse_preprocessed(&Config::with_gcc(), self.expanded.clone());
        parsed.map(|parsed| parsed.unit).map_err(|error| self.syntax_error(&error))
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
        let found = &token[..token.floor_char_boundary(40)];
        let message = match [";", ")", "]"].iter().find(|mark| error.expected.contains(*mark)) {
            Some(mark) => format!("this is not valid C: expected `{mark}`, found `{found}`"),
            None => format!("this is not valid C: did not expect `{found}`"),
        };
        Diagnostic::error(self.span(start..start + token.len()), message)
    }

    /// Where some expanded text was written: exactly, or else the line of the macro that made it.
    pub fn span(&self, bytes: Range<usize>) -> Span {
        let index = self.origins.partition_point(|&(start, _)| start <= bytes.start);
        let Some(&(line_start, number)) = self.origins.get(index.wrapping_sub(1)) else {
            return Span::default();
        };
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

/// Words, quoted text, comments and single characters, each with its offset.
pub fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let length = match rest.as_bytes() {
            [] => return None,
            [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            [quote @ (b'"' | b'\''), inside @ ..] => {
                let mut escaped = false;
                let closes = |byte: &u8| {
                    !std::mem::replace(&mut escaped, false) && {
                        escaped = *byte == b'\\';
                        byte == quote || *byte == b'\n'
                    }
                };
                inside.iter().position(closes).map_or(rest.len(), |end| end + 2)
            }
            _ => rest.find(|c| !is_word(c)).unwrap_or(rest.len()).max(rest.ceil_char_boundary(1)),
        };
        let (offset, token) = (text.len() - rest.len(), &rest[..length]);
        rest = &rest[length..];
        Some((offset, token))
    })
}

/// Comments become spaces, so that all else keeps its place. One left open stays, to be refused.
fn without_comments(text: &str) -> String {
    let is_comment = |token: &str| {
        token.starts_with("//") || token.starts_with("/*") && token[2..].ends_with("*/")
    };
    let mut bare = String::with_capacity(text.len());
    for (start, comment) in tokens(text).filter(|(_, token)| is_comment(token)) {
        bare.push_str(&text[bare.len()..start]);
        bare.extend(comment.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    bare.push_str(&text[bare.len()..]);
    bare
}

/// Lines are counted as they stand in the file, whatever an earlier preprocessor left in it.
fn without_line_markers(text: &str) -> String {
    let is_marker = |line: &str| {
        let directive = line.trim_start().strip_prefix('#').unwrap_or_default().trim_start();
        !line.contains("*/")
            && directive.trim_start_matches("line ").starts_with(|c: char| c.is_ascii_digit())
    };
    text.split('\n')
        .map(|line| if is_marker(line) { "" } else { line })
        .collect::<Vec<_>>()
        .join("\n")
}

/// The first place that may nest deeper than `limit`. The parser recurses without a limit of its
/// own, so this counts each open bracket, and each operator and statement that is not yet ended.
fn too_deep(text: &str, limit: usize) -> Option<usize> {
    // The depths at which the innermost bracket and the current expression began.
    let (mut floor, mut expression, mut depth, mut outer) = (0, 0, 0, Vec::new());
    let mut tokens = tokens(text).peekable();
    while let Some((offset, token)) = tokens.next() {
        match token {
            "(" | "[" | "{" => {
                outer.push((floor, expression, depth));
                // The keyword before a statement's brace has counted already.
                depth += usize::from(token != "{" || expression == floor);
                (floor, expression) = (depth, depth);
            }
            ")" | "]" | "}" => {
                (floor, expression, depth) = outer.pop().unwrap_or_default();
                depth += 1;
            }
            "if" | "while" | "for" | "do" | "switch" | ":" => {
                (expression, depth) = (expression + 1, depth.max(expression + 1))
            }
            "," | ";" => depth = expression,
            _ => {
                depth += usize::from(
                    token == "sizeof" || token.starts_with(|c| "+-*/%&|^~!<>=?.".contains(c)),
                )
            }
        }
        if matches!(token, ";" | "}") {
            let goes_on = tokens.peek().is_some_and(|&(_, next)| next == "else");
            expression = if goes_on { expression } else { floor };
            depth = expression;
        } else if token == ")"
            && tokens.peek().is_some_and(|&(_, next)| matches!(next, "{" | "if" | "while" | "for"))
        {
            depth = expression;
        }
        if depth > limit {
            return Some(offset);
        }
    }
    None
}

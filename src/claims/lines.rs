//! The lines of `LABEL: CONDITION` that an outside analyser prints.

use crate::syntax::{Diagnostic, Span};

/// What is claimed under one label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub label: String,
    /// The line of the label, counted from 1.
    pub number: u32,
    pub text: String,
}

/// The claims of a text, in order. A claim may go on over several lines. A label with nothing after
/// it claims nothing, and is left out.
pub fn lines(text: &str) -> Result<Vec<Line>, Diagnostic> {
    let (mut lines, mut start): (Vec<Line>, usize) = (Vec::new(), 0);
    // A `?` whose `:` is still to come, which would otherwise look like the end of a label.
    let mut open_choices = 0;
    for (line, number) in without_comments(text).split_inclusive('\n').zip(1..) {
        let is_label = |name: &str| {
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_.@".contains(c))
        };
        let labelled = line.split_once(':').filter(|it| open_choices <= 0 && is_label(it.0.trim()));
        match (labelled, lines.last_mut()) {
            (Some((label, claim)), _) => {
                lines.push(Line { label: label.trim().into(), number, text: claim.into() });
                open_choices = 1;
            }
            (None, Some(last)) => last.text += line,
            (None, None) if line.trim().is_empty() => {}
            (None, None) => {
                let span = Span::locate(text, start..start + line.trim_end().len());
                return Err(Diagnostic::error(span, "expected a label and a `:`"));
            }
        }
        open_choices += line.matches(" ? ").count() as isize - line.matches(':').count() as isize;
        start += line.len();
    }
    lines.retain(|line| !line.text.trim().is_empty());
    Ok(lines)
}

/// The text with spaces in place of its comments, so that every byte keeps its offset.
/// They start with `//`, `/*` or `#`, or with LaTeX's `%` at the start of a line.
pub fn without_comments(text: &str) -> String {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    let mut is_line_start = true;
    while let Some(first) = rest.chars().next() {
        // The second allocation of the statement `A` is called `A#2`.
        let is_in_name = kept.ends_with(|c: char| c.is_alphanumeric() || c == '\\')
            && rest[first.len_utf8()..].starts_with(|c: char| c.is_ascii_digit());
        let line = || rest.find('\n').unwrap_or(rest.len());
        let comment = match first {
            '/' if rest.starts_with("//") => line(),
            '/' if rest.starts_with("/*") => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            '#' if !is_in_name && !kept.ends_with('\\') => line(),
            '%' if is_line_start
                && !rest[1..].trim_start_matches(' ').starts_with(|c: char| c.is_ascii_digit()) =>
            {
                line()
            }
            _ => 0,
        };
        if comment == 0 {
            kept.push(first);
        }
        kept.extend(rest[..comment].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        is_line_start = first == '\n' || is_line_start && first.is_whitespace();
        rest = &rest[comment.max(first.len_utf8())..];
    }
    kept
}

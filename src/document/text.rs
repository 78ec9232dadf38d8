//! Styled text.

use std::borrow::Cow;
use std::fmt;
use std::ops::Add;

use unicode_width::UnicodeWidthStr;

/// What a piece of text is. The words must carry the meaning, since a style may not show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Plain,
    Strong,
    Dim,
    /// Program text, a command or a file name.
    Code,
    /// An abstract value or a formula, written with Unicode symbols: `0 ≤ i ≤ 10`.
    Math,
    /// A formula that has just changed.
    Changed,
    Good,
    Warning,
    Bad,
}

/// Pieces of text, each in one style. Join them with `+`. Nothing in them is ever markup.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Text(Vec<(Style, String)>);

macro_rules! constructors {
    ($($name:ident $style:ident),*) => {$(
        pub fn $name(text: impl Into<String>) -> Text {
            Text::styled(Style::$style, text)
        }
    )*};
}

impl Text {
    constructors!(strong Strong, dim Dim, code Code, math Math, good Good, warning Warning, bad Bad);

    pub fn styled(style: Style, text: impl Into<String>) -> Text {
        let text = text.into();
        Text(if text.is_empty() { Vec::new() } else { vec![(style, text)] })
    }

    /// The parts with `separator` between them.
    pub fn join(parts: impl IntoIterator<Item = Text>, separator: &str) -> Text {
        parts.into_iter().reduce(|all, part| all + separator + part).unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = (Style, &str)> {
        self.0.iter().map(|(style, text)| (*style, text.as_str()))
    }

    pub(super) fn push(&mut self, style: Style, text: &str) {
        match self.0.last_mut() {
            Some((last, joined)) if *last == style => joined.push_str(text),
            _ if text.is_empty() => {}
            _ => self.0.push((style, text.to_owned())),
        }
    }

    pub(super) fn map(&self, change: fn(&str) -> Cow<str>) -> Text {
        Text(self.pieces().map(|(style, text)| (style, change(text).into_owned())).collect())
    }

    /// The width in terminal columns.
    pub(super) fn width(&self) -> usize {
        self.pieces().map(|(_, text)| text.width()).sum()
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        Text::styled(Style::Plain, text)
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Text {
        Text::styled(Style::Plain, text)
    }
}

impl<T: Into<Text>> Add<T> for Text {
    type Output = Text;
    fn add(mut self, other: T) -> Text {
        other.into().pieces().for_each(|(style, text)| self.push(style, text));
        self
    }
}

/// The words without their styles.
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces().try_for_each(|(_, text)| f.write_str(text))
    }
}

/// Control characters in a user's text must not drive the terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| c.is_control() && c != '\n';
    if text.contains(is_unsafe) {
        text.replace('\t', "    ").replace('\r', "").replace(is_unsafe, "?").into()
    } else {
        text.into()
    }
}

/// A count with its thousands marked: `52,011`.
pub fn grouped(number: impl fmt::Display) -> String {
    let mut digits = number.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    digits
}

/// A count of something whose plural adds an `s`: `1 state`, `52,011 states`.
pub fn count(number: impl fmt::Display, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

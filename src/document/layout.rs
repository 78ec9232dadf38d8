//! Fitting text and tables to a width.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Style, Text};

/// The space between two columns.
pub const GUTTER: usize = 2;

/// A column is not squeezed below this; the table continues in another panel instead.
const NARROWEST: usize = 18;

/// Breaks text into lines of at most `width` columns, and at each `\n`.
pub fn wrap(text: &Text, width: usize) -> Vec<Text> {
    if text.width() <= width && text.pieces().all(|(_, piece)| !piece.contains('\n')) {
        return vec![text.clone()];
    }
    let letters: Vec<Letter> =
        text.pieces().flat_map(|(style, piece)| piece.chars().map(move |c| (style, c))).collect();
    let mut lines = Vec::new();
    for mut rest in letters.split(|&(_, c)| c == '\n') {
        loop {
            let (line, after) = rest.split_at(break_point(rest, width));
            let mut text = Text::default();
            line.iter().for_each(|&(style, c)| text.push(style, c.encode_utf8(&mut [0; 4])));
            lines.push(text);
            rest = &after[after.iter().take_while(|&&(_, c)| c == ' ').count()..];
            if rest.is_empty() {
                break;
            }
        }
    }
    lines
}

type Letter = (Style, char);

/// Where the first line ends. Prose breaks at any space; a formula between its facts if it can,
/// and else, as code does, outside brackets.
fn break_point(letters: &[Letter], width: usize) -> usize {
    let (mut used, mut depth) = (0, 0_usize);
    let (mut any_space, mut outer_space, mut good_space) = (None, None, None);
    for (index, &(style, c)) in letters.iter().enumerate() {
        let is_formula = matches!(style, Style::Math | Style::Changed);
        let nests = is_formula || style == Style::Code;
        match c {
            '(' | '[' | '{' if nests => depth += 1,
            ')' | ']' | '}' if nests => depth = depth.saturating_sub(1),
            ' ' if index > 0 && letters[index - 1].1 != ' ' => {
                any_space = Some(index);
                if depth == 0 {
                    outer_space = any_space;
                }
                let between_facts = depth == 0 && matches!(letters[index - 1].1, ',' | ';' | '∨');
                if between_facts || !nests {
                    good_space = any_space;
                }
            }
            _ => {}
        }
        used += c.width().unwrap_or(0);
        if used > width {
            return good_space.or(outer_space).or(any_space).unwrap_or(index.max(1));
        }
    }
    letters.len()
}

/// The width of the longest line of a text.
pub fn natural_width(text: &Text) -> usize {
    if text.pieces().any(|(_, piece)| piece.contains('\n')) {
        return text.to_string().lines().map(UnicodeWidthStr::width).max().unwrap_or(0);
    }
    text.width()
}

/// Some columns of a table, each with the width that it gets.
pub type Panel = Vec<(usize, usize)>;

/// Shares `width` among columns that would like `natural` widths. Columns that cannot fit side by
/// side go to further panels, each of which repeats the first `keys` columns.
pub fn panels(natural: &[usize], keys: usize, width: usize) -> Vec<Panel> {
    let keys = keys.min(natural.len());
    let least = |column: usize| natural[column].min(NARROWEST) + GUTTER;
    let mut groups: Vec<Vec<usize>> = vec![(0..keys).collect()];
    for column in keys..natural.len() {
        let last = groups.len() - 1;
        let used: usize = groups[last].iter().map(|&column| least(column)).sum();
        if groups[last].len() > keys && used + least(column) > width + GUTTER {
            groups.push((0..keys).chain([column]).collect());
        } else {
            groups[last].push(column);
        }
    }
    groups.iter().map(|columns| squeeze(columns, natural, width)).collect()
}

/// Narrow columns keep their width, and the wide ones share what is left equally.
fn squeeze(columns: &[usize], natural: &[usize], width: usize) -> Panel {
    let mut left = (width + GUTTER).saturating_sub(GUTTER * columns.len());
    let mut panel: Panel = columns.iter().map(|&column| (column, natural[column])).collect();
    panel.sort_by_key(|&(_, width)| width);
    for (done, (_, width)) in panel.iter_mut().enumerate() {
        *width = (*width).min((left / (columns.len() - done)).max(4));
        left = left.saturating_sub(*width);
    }
    panel.sort_unstable();
    panel
}

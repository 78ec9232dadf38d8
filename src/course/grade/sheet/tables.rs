//! Tables on a sheet: typed with bars or tabs, or pasted from Markdown, LaTeX, CSV or a terminal.

use std::ops::Range;

use super::labels::{Names, ROUND_WORDS, lists, round, topic_of};
use crate::claims::Plain;
use crate::course::grade::question::Topic;
use crate::syntax::PointId;

/// The column of a cell, and its bytes in the line.
type CellAt = (usize, Range<usize>);

/// The first title of a table that has a row for each point.
const POINT_TITLES: &str = "point points label node location pp";
/// Columns that hold no answer.
const OTHER_TITLES: &str = "statement stmt code instruction line comment why note";

/// What stands between two cells. A space stands for two or more.
const DIVIDERS: [char; 6] = ['|', '│', '&', '\t', ',', ' '];

#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    Topic(Topic),
    /// The values of the variable of this name.
    Variable(String),
    /// In a table that has a row for each round.
    Point(PointId),
    /// The only column whose title says nothing that we know, or one of several.
    Unknown,
    Other,
}

/// What the first cell of a row names.
#[derive(Clone, Copy)]
pub enum Row {
    Point(PointId),
    Round(usize),
}

pub struct Table {
    divider: char,
    /// All but the first.
    pub columns: Vec<Column>,
    /// How many characters stand before each of them in the header.
    indents: Vec<usize>,
}

impl Table {
    /// The table whose header is `line`.
    pub fn headed(line: &str, names: &Names) -> Option<Table> {
        DIVIDERS.into_iter().find_map(|divider| {
            let cells = cells(line, divider);
            let titles = Vec::from_iter(cells.iter().map(|cell| plain(&line[cell.clone()])));
            let (first, rest) = titles.split_first().filter(|(_, rest)| !rest.is_empty())?;
            let first = first.rsplit(' ').next().unwrap_or_default();
            let columns = if first == "#" || lists(ROUND_WORDS, first) {
                rest.iter()
                    .map(|title| names.whole_label(title).map(Column::Point))
                    .collect::<Option<_>>()?
            } else if lists(POINT_TITLES, first) && !titles[0].contains([':', '=']) {
                // `point, x = 0` is an answer about a variable called `point`.
                let is_title = |title: &String| !title.contains(['=', '<', '>', '≤', '≥', '[']);
                rest.iter()
                    .all(is_title)
                    .then(|| Vec::from_iter(rest.iter().map(|title| column(title, names))))?
            } else {
                return None;
            };
            let indents =
                cells[1..].iter().map(|cell| line[..cell.start].chars().count()).collect();
            Some(Table { divider, columns, indents })
        })
    }

    /// What `line` is a row of, and the place of each of its other cells with its column. A line
    /// that only goes on from the row above has no row.
    pub fn row(&self, line: &str, names: &Names) -> Option<(Option<Row>, Vec<CellAt>)> {
        let cells = cells(line, self.divider);
        let first = plain(&line[cells.first()?.clone()]);
        let is_spaced = self.divider == ' ';
        let indent = |cell: &Range<usize>| line[..cell.start].chars().count();
        let is_wrapped = is_spaced && indent(&cells[0]) >= self.indents[0];
        let row = match self.columns[0] {
            _ if is_wrapped => None,
            Column::Point(_) => {
                Some(Row::Round(round(&first, 0).map(|it| it.0).or(first.parse().ok())?))
            }
            _ => Some(Row::Point(names.whole_label(&first)?)),
        };
        let rest = &cells[usize::from(!is_wrapped)..];
        // Spaces cannot show an empty cell, so a short row goes by the places of the titles.
        let place = |(index, cell): (usize, &Range<usize>)| {
            let nearest = || {
                (0..self.indents.len()).min_by_key(|&it| self.indents[it].abs_diff(indent(cell)))
            };
            let is_short = is_spaced && rest.len() < self.columns.len();
            (if is_short { nearest().unwrap_or(index) } else { index }, cell.clone())
        };
        Some((row, rest.iter().enumerate().map(place).collect()))
    }
}

fn plain(cell: &str) -> String {
    Plain::new(cell).text.trim().to_owned()
}

fn column(title: &str, names: &Names) -> Column {
    let number = title.trim_start_matches(['r', 'R', '#']).parse().ok();
    match round(title, 0).map(|(round, _)| round).or(number) {
        _ if names.is_variable(title) => Column::Variable(title.into()),
        Some(round) => Column::Topic(Topic::Round(round)),
        None if title.is_empty() || lists(OTHER_TITLES, title) => Column::Other,
        None => topic_of(title).flatten().map_or(Column::Unknown, Column::Topic),
    }
}

/// The places of the cells of a line, without the spaces round them.
fn cells(line: &str, divider: char) -> Vec<Range<usize>> {
    let (mut cells, mut start, mut is_quoted) = (Vec::new(), 0, false);
    let line = line.trim_end_matches(['\n', ' ']);
    let line = if divider == '&' {
        line.trim_end_matches(r"\hline").trim_end().trim_end_matches(r"\\")
    } else {
        line
    };
    for (at, character) in line.char_indices() {
        let (before, after) = (&line[..at], &line[at + character.len_utf8()..]);
        is_quoted ^= character == '"' && divider == ',';
        let is_doubled = before.ends_with(divider) || after.starts_with(divider);
        let divides = match divider {
            ' ' => is_doubled,
            // `||` and `&&` are operators, and `\|` and `\&` are escaped.
            '|' | '&' => !is_doubled && !before.ends_with('\\') && !after.starts_with("->"),
            _ => !is_quoted,
        };
        if character == divider && divides {
            cells.push(start..at);
            start = at + character.len_utf8();
        }
    }
    cells.push(start..line.len());
    let trimmed = |cell: Range<usize>| {
        let end = cell.start + line[cell.clone()].trim_end().len();
        end - line[cell].trim().len()..end
    };
    let mut cells = Vec::from_iter(cells.into_iter().map(trimmed));
    if divider == ' ' {
        cells.retain(|cell| !cell.is_empty());
    } else if "|│".contains(divider) && cells.len() > 1 && cells[0].is_empty() {
        cells.remove(0);
        cells.pop_if(|last| Range::is_empty(last));
    }
    cells
}

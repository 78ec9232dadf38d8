//! The table of the REPL: a row for each variable, and a column for each way of seeing it.

use rustc_hash::FxHashMap;

use crate::document::{Cell, Mark, Table, Text};

pub struct Column {
    /// Empty for the concrete state.
    pub analysis: String,
    pub what: &'static str,
    pub cells: Vec<String>,
    /// Whether the concrete state is in γ of this column, where that is known.
    pub covers: Option<bool>,
}

/// The cells of the last table, by column and row.
#[derive(Default)]
pub struct LastTable(FxHashMap<(String, &'static str, String), String>);

impl Column {
    pub fn new(
        analysis: &str,
        what: &'static str,
        cells: impl IntoIterator<Item = String>,
    ) -> Column {
        Column {
            analysis: analysis.to_owned(),
            what,
            cells: cells.into_iter().collect(),
            covers: None,
        }
    }
}

/// Marks each cell that differs from the one that was last `shown` in its place.
pub fn side_by_side(rows: Vec<String>, columns: Vec<Column>, shown: &mut LastTable) -> Table {
    let heading = |column: &Column| Text::from(format!("{}\n{}", column.analysis, column.what));
    let mut table = Table::new([Text::default()].into_iter().chain(columns.iter().map(heading)));
    let before = std::mem::take(&mut shown.0);
    for (index, name) in rows.iter().enumerate() {
        let cell = |column: &Column| {
            let (place, text) =
                ((column.analysis.clone(), column.what, name.clone()), &column.cells[index]);
            let mark = before
                .get(&place)
                .is_some_and(|old| old != text && !text.is_empty())
                .then_some(Mark::Changed);
            shown.0.insert(place, text.clone());
            Cell::marked(
                if column.analysis.is_empty() { Text::strong(text) } else { Text::math(text) },
                mark,
            )
        };
        table.row([Text::code(name).into()].into_iter().chain(columns.iter().map(cell)));
    }
    if columns.iter().any(|column| column.covers.is_some()) {
        let verdict = |column: &Column| match column.covers {
            Some(true) => Text::good("yes"),
            Some(false) => Text::bad("NO"),
            None => Text::default(),
        };
        table.row([Text::dim("in γ")].into_iter().chain(columns.iter().map(verdict)));
    }
    table
}

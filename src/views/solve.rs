//! What `solve` shows.

use serde_json::{Value, json};

use crate::course::constraints::Solved;
use crate::document::{Cell, Document, Equation, Mark, Table, Text, count};
use crate::lattice::solver::{Operator, Stop};

/// The constraints and the iterates of a large system are shown only in part. Its solution is whole.
const MAX_ROWS: usize = 200;
const MAX_CELL_BYTES: usize = 400;

pub fn document(solved: &Solved) -> Document {
    let line = |left: &str, relation, right: &str| Equation {
        left: Text::math(left),
        relation,
        right: Text::math(right),
    };
    let mut document = Document::new();
    let shown = solved.constraints.iter().take(MAX_ROWS);
    document.equations(shown.map(|(unknown, bound)| line(unknown, "⊒", &shortened(bound))));
    if let Some(more @ 1..) = solved.constraints.len().checked_sub(MAX_ROWS) {
        document.paragraph(Text::dim(format!("… and {}.", count(more, "more constraint"))));
    }
    document.table(iterates(solved));
    let Some(last) = solved.iterates.last() else { return document };
    let steps = count(last.number, "iteration");
    document.paragraph(match (solved.stop, solved.least) {
        (Stop::Stable, true) => Text::good("The least solution") + format!(", after {steps}:"),
        (Stop::Stable, false) => {
            Text::good("A solution") + format!(", after {steps}. It may not be the least:")
        }
        (Stop::Interrupted, _) => {
            Text::bad("Interrupted") + format!(" after {steps}. The last iterate is no solution.")
        }
        (Stop::IterationLimit, _) => {
            Text::bad("The system did not settle")
                + format!(" in {steps}. The last iterate is no solution.")
        }
    });
    if solved.stop == Stop::Stable {
        let values = solved.unknowns.iter().zip(&last.values);
        document.equations(values.map(|(unknown, (value, _))| line(unknown, "=", value)));
    }
    document
}

/// A row for each unknown and a column for each iterate, with `…` for those left out.
fn iterates(solved: &Solved) -> Table {
    let mut columns = Vec::new();
    for (at, iterate) in solved.iterates.iter().enumerate() {
        if at > 0 && solved.iterates[at - 1].number + 1 < iterate.number {
            columns.push(None);
        }
        columns.push(Some(iterate));
    }
    let numbers =
        columns.iter().map(|column| column.map_or("…".into(), |it| it.number.to_string()));
    let mut table = Table::new(["iterate".to_owned()].into_iter().chain(numbers));
    for (row, unknown) in solved.unknowns.iter().enumerate().take(MAX_ROWS) {
        let cells = columns.iter().map(|column| match column.map(|iterate| &iterate.values[row]) {
            Some((value, change)) => Cell::marked(Text::math(shortened(value)), change.map(mark)),
            None => "…".into(),
        });
        table.row([Text::math(unknown).into()].into_iter().chain(cells));
    }
    if let Some(more @ 1..) = solved.unknowns.len().checked_sub(MAX_ROWS) {
        table.gap(format!("{}; the JSON has them all", count(more, "more unknown")));
    }
    table
}

fn shortened(text: &str) -> String {
    let end = text.floor_char_boundary(MAX_CELL_BYTES);
    text[..end].to_owned() + if end < text.len() { "…" } else { "" }
}

fn mark(operator: Operator) -> Mark {
    match operator {
        Operator::Widen => Mark::Widened,
        Operator::Narrow => Mark::Narrowed,
        _ => Mark::Changed,
    }
}

pub fn json(solved: &Solved) -> Value {
    let by_unknown = |values: Vec<&String>| -> Value {
        solved.unknowns.iter().zip(values).map(|(name, value)| (name, value.as_str())).collect()
    };
    let iterates: Vec<Value> = solved
        .iterates
        .iter()
        .map(|it| by_unknown(it.values.iter().map(|(value, _)| value).collect()))
        .collect();
    let stable = solved.stop == Stop::Stable;
    json!({
        "lattice": solved.lattice,
        "stable": stable,
        "least": stable && solved.least,
        "solution": iterates.last().filter(|_| stable),
        "invariants": (stable && !solved.invariants.is_empty()).then(|| by_unknown(solved.invariants.iter().collect())),
        "numbers": solved.iterates.iter().map(|iterate| iterate.number).collect::<Vec<_>>(),
        "iterates": iterates,
    })
}

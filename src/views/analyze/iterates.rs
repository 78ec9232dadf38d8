//! The solver's iterates: as a table, and as a slide for each.

use super::facts::{Detail, Facts};
use super::listing::listing;
use crate::analysis::{Invariant, Outcome};
use crate::document::{Cell, Document, Mark, Table, Text, count};
use crate::expr::Var;
use crate::lattice::solver::Operator;
use crate::syntax::PointId;
use crate::views::Source;

/// With more points than this, the table lists the changes and has no column for each point.
const MAX_COLUMNS: usize = 16;

/// The same, where each iterate changes only one point.
const FEW_COLUMNS: usize = 9;

/// Of a long iteration, only so many first and last iterates are shown.
const FIRST: usize = 60;
const LAST: usize = 10;

/// More variables than this are easier to read by name than by place.
const MAX_TUPLE: usize = 4;

pub fn mark(operator: Operator) -> Mark {
    match operator {
        Operator::Widen => Mark::Widened,
        Operator::Narrow => Mark::Narrowed,
        _ => Mark::Changed,
    }
}

/// An iterate, with every point's value and, if it changed, its mark.
struct Shown {
    number: usize,
    /// How many iterates just before it are left out.
    skipped: usize,
    values: Vec<(Invariant, Option<Mark>)>,
}

/// The iterates up to `last`. Unless `whole`, each holds only the points that changed.
fn select(outcome: &Outcome, last: usize, detail: &Detail, whole: bool) -> Vec<Shown> {
    let (mut shown, mut current, mut skipped) = (Vec::new(), Vec::new(), 0);
    for (number, changes) in (0..=last).zip(outcome.iterates()) {
        if number == 0 {
            current = changes.iter().map(|(value, _)| value.clone()).collect();
        }
        let changes = changes.into_iter().filter(|_| number > 0);
        let mut values: Vec<_> =
            changes.map(|(value, operator)| (value, Some(mark(operator)))).collect();
        values.iter().for_each(|(value, _)| current[value.point().index()] = value.clone());
        if *detail != Detail::All && number >= FIRST && number + LAST <= last {
            skipped += 1;
            continue;
        }
        if whole {
            let unchanged = current.iter().map(|value| (value.clone(), None)).collect();
            for change in std::mem::replace(&mut values, unchanged) {
                values[change.0.point().index()].1 = change.1;
            }
        }
        shown.push(Shown { number, skipped: std::mem::take(&mut skipped), values });
    }
    shown
}

fn left_out(skipped: usize) -> String {
    format!("{} (--all lists them)", count(skipped, "iterate"))
}

pub fn document(title: &str, outcome: &Outcome, facts: &Facts) -> Document {
    let mut document = Document::new();
    document.heading(title).append(iterates_table(outcome, outcome.solution().rounds, facts));
    document
}

/// The table of the iterates up to `last`, from an outcome that kept its record.
pub fn iterates_table(outcome: &Outcome, last: usize, facts: &Facts) -> Document {
    let sweeps = || outcome.iterates().skip(1).take(FIRST).any(|changes| changes.len() > 1);
    let in_columns = match facts.program.points.len() {
        ..=FEW_COLUMNS => true,
        points => points <= MAX_COLUMNS && sweeps(),
    };
    let shown = select(outcome, last, facts.detail, in_columns);
    let mut document = Document::new();
    if !in_columns {
        document.table(changes_table(&shown, facts));
        return document;
    }
    let tuple = tuple_variables(outcome, &shown, facts);
    if let Some(vars) = &tuple {
        let names = vars.iter().map(|&var| outcome.cfg().name(var)).collect();
        document.paragraph(Text::from("The value of ") + bracketed(names) + " at each point:");
    }
    let text = |value: &Invariant| match &tuple {
        Some(vars) if !value.is_bottom() => {
            bracketed(vars.iter().map(|&var| value.describe_var(var)).collect())
        }
        _ => facts.text(value),
    };
    let names = facts.program.points.iter().map(|point| &*point.name);
    let mut table = Table::new(["#"].into_iter().chain(names)).with_numeric([0]);
    for Shown { number, skipped, values } in &shown {
        if *skipped > 0 {
            table.gap(left_out(*skipped));
        }
        let cells = values.iter().map(|(value, mark)| Cell::marked(text(value), *mark));
        table.row([number.to_string().into()].into_iter().chain(cells));
    }
    document.table(table);
    document
}

fn changes_table(shown: &[Shown], facts: &Facts) -> Table {
    let mut table = Table::new(["#", "point", "new value"]).with_numeric([0]);
    for Shown { number, skipped, values } in shown {
        if *skipped > 0 {
            table.gap(left_out(*skipped));
        }
        let number = || Cell::from(number.to_string());
        if table.rows.is_empty() {
            table.row([number(), "all".into(), Text::math("⊥").into()]);
        } else if values.is_empty() {
            table.row([number(), "none".into()]);
        }
        for (value, mark) in values {
            let point = Cell::from(&*facts.program.point(value.point()).name);
            table.row([number(), point, Cell::marked(facts.text(value), *mark)]);
        }
    }
    table
}

/// The variables, if a tuple of their values says all that every shown value does.
fn tuple_variables(outcome: &Outcome, shown: &[Shown], facts: &Facts) -> Option<Vec<Var>> {
    let program = facts.program;
    let vars = facts.variables(program.exit());
    let independent = |(value, _): &(Invariant, _)| {
        value.condition().conjuncts().iter().all(|part| part.vars().len() <= 1)
    };
    let fits = outcome.analysis().is_numeric()
        && (1..=MAX_TUPLE).contains(&vars.len())
        && !outcome.cfg().uses_memory()
        && program.point_ids().all(|point| facts.variables(point) == vars)
        && shown.iter().flat_map(|iterate| &iterate.values).all(independent);
    fits.then_some(vars)
}

fn bracketed(parts: Vec<String>) -> Text {
    Text::math(if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) })
}

/// For each iterate, the source with the values so far.
pub fn slides(source: &Source, outcome: &Outcome, facts: &Facts) -> Document {
    let mut document = Document::new();
    let last = outcome.solution().rounds;
    for Shown { number, values, .. } in select(outcome, last, facts.detail, true) {
        let note = |point: PointId| match &values[point.index()] {
            (value, Some(mark)) => {
                facts.text(value) + " " + Text::warning(format!("← {}", mark.name()))
            }
            (value, None) => facts.text(value),
        };
        let mut listing = listing(source, outcome, &Detail::All, note);
        listing.drop_prose();
        document
            .heading(format!("{}: iterate {number}", outcome.analysis().name()))
            .listing(listing);
    }
    document
}

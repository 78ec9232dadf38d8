//! The source with the invariants beside it.

use super::facts::Detail;
use crate::analysis::Outcome;
use crate::dialects::Dialect;
use crate::document::{Listing, Text};
use crate::syntax::PointId;
use crate::views::Source;

/// The source with a note before each statement, and with `exit` below it.
pub fn listing(
    source: &Source,
    outcome: &Outcome,
    detail: &Detail,
    mut note: impl FnMut(PointId) -> Text,
) -> Listing {
    let program = &source.program;
    let mut listing = Listing::new(&source.text);
    let is_shown = |&point: &PointId| {
        *detail == Detail::All || widens_at(outcome, point) || !is_translators(source, point)
    };
    for point in program.point_ids().filter(is_shown) {
        let line = if point == program.exit() { u32::MAX } else { program.point(point).span.line };
        listing.note(line, point_label(outcome, point), note(point));
    }
    listing
}

/// Whether a point of a C program lies in a header, or inside what is one statement in C.
fn is_translators(source: &Source, point: PointId) -> bool {
    let Source { program, text, .. } = source;
    if source.dialect() != Dialect::C || point == program.exit() {
        return false;
    }
    let start = program.point(point).span.start;
    let previous = point.index().checked_sub(1).map(|index| program.points[index].span.start);
    previous == Some(start) || text.as_bytes().get(start as usize) == Some(&b'#')
}

pub fn legend(outcome: &Outcome) -> Text {
    let widens = outcome.cfg().program.point_ids().any(|point| widens_at(outcome, point));
    let what = if outcome.is_stable() { "what holds just before it" } else { "its last value" };
    Text::dim(format!(
        "Beside a line: its point{} and {what}.",
        if widens { " (∇ a widening point)" } else { "" }
    ))
}

/// The name of a point, after `∇` if the solver widens there.
pub fn point_label(outcome: &Outcome, point: PointId) -> String {
    let sign = if widens_at(outcome, point) { "∇ " } else { "" };
    format!("{sign}{}", outcome.cfg().program.point(point).name)
}

/// In an analysis that is not numeric every chain is finite, and widening only joins.
pub fn widens_at(outcome: &Outcome, point: PointId) -> bool {
    outcome.analysis().is_numeric() && outcome.is_widening_point(point)
}

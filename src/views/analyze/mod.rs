//! What `analyze` shows.

mod checks;
mod facts;
mod iterates;
mod json;
mod tables;

pub use checks::{check_text, verdict_text};
pub use facts::{Detail, Facts};
pub use iterates::{iterates_table, mark};

use super::Source;
use super::control_flow::{Annotation, control_flow};
use super::flow::Flow;
use crate::analysis::{Kind, Outcome};
use crate::document::figures::Figure;
use crate::document::{Document, Format, Listing, Text, count};
use crate::lattice::solver::Stop;
use crate::syntax::PointId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum View {
    #[default]
    Source,
    Table,
    EntryExit,
    Iterates,
    Equations,
    Pointers,
    Graph,
}

/// One or more analyses of one program.
pub struct Report<'a> {
    pub source: &'a Source,
    pub outcomes: &'a [Outcome],
    pub view: View,
    /// Whether the iterates come before the view.
    pub iterates: bool,
    pub detail: Detail,
}

impl Report<'_> {
    pub fn document(&self, format: Format) -> Document {
        let mut document = Document::new();
        for outcome in self.outcomes.iter().filter(|_| self.shows_iterates()) {
            document.append(match format {
                Format::Beamer => iterates::slides(self.source, outcome, &self.facts(outcome)),
                _ => iterates::document(
                    &self.title(&[outcome], "iterates"),
                    outcome,
                    &self.facts(outcome),
                ),
            });
        }
        match self.view {
            View::Source | View::Table => self.invariants(&mut document),
            View::Iterates => {}
            View::Equations => self.equations(&mut document),
            View::EntryExit => {
                self.each(&mut document, "entry and exit values", |document, outcome| {
                    document.table(tables::entry_exit(outcome, &self.facts(outcome)));
                })
            }
            View::Pointers => self.each(&mut document, "pointers", |document, outcome| {
                document.table(tables::pointers(outcome));
            }),
            View::Graph => self.each(&mut document, "control flow", |document, outcome| {
                document.figure(graph(outcome, &self.facts(outcome)));
            }),
        }
        let remarks: Vec<Text> = self
            .outcomes
            .iter()
            .flat_map(|outcome| self.warnings(outcome))
            .chain(self.detail.remark(&self.source.program))
            .chain(self.source.assumption().map(Text::dim))
            .collect();
        if !remarks.is_empty() {
            document.paragraph(Text::join(remarks, "\n"));
        }
        document
    }

    fn facts<'a>(&'a self, outcome: &'a Outcome) -> Facts<'a> {
        Facts::new(outcome, &self.detail)
    }

    fn shows_iterates(&self) -> bool {
        self.iterates || self.view == View::Iterates
    }

    fn title(&self, outcomes: &[&Outcome], topic: &str) -> String {
        let names: Vec<&str> = outcomes.iter().map(|outcome| outcome.analysis().name()).collect();
        format!("{}: {} {topic}", self.source.name, names.join(", "))
    }

    fn each(&self, document: &mut Document, topic: &str, show: impl Fn(&mut Document, &Outcome)) {
        for outcome in self.outcomes {
            show(document.heading(self.title(&[outcome], topic)), outcome);
        }
    }

    fn equations(&self, document: &mut Document) {
        let flow = Flow::of(&self.source.program);
        let backward = self.outcomes.iter().all(|outcome| outcome.analysis().kind() == Kind::Live);
        let equations = if backward { flow.backward_equations() } else { flow.equations() };
        document.heading(format!("{}: equations", self.source.name)).equations(equations);
    }

    fn invariants(&self, document: &mut Document) {
        let stable = self.outcomes.iter().all(Outcome::is_stable);
        let topic = if stable { "analysis" } else { "analysis, not stable" };
        document.heading(self.title(&Vec::from_iter(self.outcomes), topic));
        match self.outcomes {
            [outcome] if self.view == View::Source => {
                let facts = self.facts(outcome);
                let note = |point| facts.at(outcome, point);
                document
                    .listing(listing(self.source, outcome, &self.detail, note))
                    .paragraph(legend(outcome));
            }
            _ => {
                document.table(tables::side_by_side(self.outcomes, &self.detail));
            }
        }
        for outcome in self.outcomes.iter().filter(|outcome| outcome.is_stable()) {
            document.append(tables::findings(outcome, self.outcomes.len() > 1));
        }
        if stable {
            document.append(checks::document(self.source, self.outcomes, &self.detail));
        }
    }

    fn warnings(&self, outcome: &Outcome) -> Vec<Text> {
        let whose = if self.outcomes.len() > 1 {
            format!(" ({})", outcome.analysis().name())
        } else {
            String::new()
        };
        let note = |note| Text::warning("Note") + format!("{whose}: {note}.");
        let unstable = (!outcome.is_stable())
            .then(|| Text::bad("No invariant") + format!("{whose}: {}.", ending(outcome)));
        unstable.into_iter().chain(outcome.notes().into_iter().map(note)).collect()
    }
}

/// Why the solver stopped.
pub fn ending(outcome: &Outcome) -> String {
    let iterates = count(outcome.solution().rounds, "iterate");
    match outcome.stop() {
        Stop::Stable => format!("stable after {iterates}"),
        Stop::IterationLimit => {
            format!("the values had not stabilised after {iterates} (--max-iterations)")
        }
        Stop::Interrupted => format!("the solver was interrupted after {iterates}"),
    }
}

/// The source with a note before each statement, and with `exit` below it.
fn listing(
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
    let Source { program, text, name } = source;
    if !Source::is_c(name) || point == program.exit() {
        return false;
    }
    let start = program.point(point).span.start;
    let previous = point.index().checked_sub(1).map(|index| program.points[index].span.start);
    previous == Some(start) || text.as_bytes().get(start as usize) == Some(&b'#')
}

fn legend(outcome: &Outcome) -> Text {
    let widens = outcome.cfg().program.point_ids().any(|point| widens_at(outcome, point));
    let what = if outcome.is_stable() { "what holds just before it" } else { "its last value" };
    Text::dim(format!(
        "Beside a line: its point{} and {what}.",
        if widens { " (∇ a widening point)" } else { "" }
    ))
}

/// The name of a point, after `∇` if the solver widens there.
fn point_label(outcome: &Outcome, point: PointId) -> String {
    let sign = if widens_at(outcome, point) { "∇ " } else { "" };
    format!("{sign}{}", outcome.cfg().program.point(point).name)
}

/// In an analysis that is not numeric every chain is finite, and widening only joins.
pub fn widens_at(outcome: &Outcome, point: PointId) -> bool {
    outcome.analysis().is_numeric() && outcome.is_widening_point(point)
}

/// The control-flow graph with the invariants and the widening points.
pub fn graph(outcome: &Outcome, facts: &Facts) -> Figure {
    control_flow(&outcome.cfg().program, &|point| Annotation {
        invariant: facts.at(outcome, point),
        is_widening_point: widens_at(outcome, point),
    })
}

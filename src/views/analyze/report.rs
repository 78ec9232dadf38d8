//! Analyses of one program as a document.

use super::facts::{Detail, Facts};
use super::listing::{legend, listing, widens_at};
use super::{checks, iterates, tables};
use crate::analysis::{Invariant, Options, Outcome};
use crate::document::figures::Figure;
use crate::document::{Document, Format, Text, count};
use crate::lattice::solver::Stop;
use crate::syntax::PointId;
use crate::views::Source;
use crate::views::calc::working;
use crate::views::control_flow::{Annotation, control_flow};
use crate::views::flow::Flow;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum View {
    #[default]
    Source,
    Table,
    EntryExit,
    Iterates,
    Equations,
    KillGen,
    Pointers,
    Preconditions,
    Matrix,
    Generators,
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
    /// The points to show; all if there are none.
    pub at: &'a [PointId],
    /// For the backward pass of [`View::Preconditions`].
    pub options: &'a Options,
}

impl Report<'_> {
    pub fn document(&self, format: Format) -> Document {
        let (mut document, points) = (Document::new(), &Vec::from_iter(self.points()));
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
            // A spreadsheet has no place for a listing.
            View::Source if format != Format::Csv => self.invariants(&mut document, View::Source),
            View::Source | View::Table => self.invariants(&mut document, View::Table),
            View::Iterates => {}
            View::Equations => self.equations(&mut document),
            View::EntryExit => {
                self.each(&mut document, "entry and exit values", |document, outcome| {
                    document.table(tables::entry_exit(outcome, points, &self.facts(outcome)));
                })
            }
            View::KillGen => self.each(&mut document, "kill and gen", |document, outcome| {
                document.append(tables::kill_gen(outcome, points));
            }),
            View::Preconditions => {
                self.each(&mut document, "preconditions", |document, outcome| {
                    let (facts, found) = (self.facts(outcome), self.preconditions(outcome));
                    document.append(tables::preconditions(
                        outcome,
                        points,
                        &facts,
                        found.as_deref(),
                    ));
                })
            }
            View::Matrix | View::Generators => {
                let topic = if self.view == View::Matrix { "matrices" } else { "generators" };
                self.each(&mut document, topic, |document, outcome| {
                    let facts = self.facts(outcome);
                    if outcome.is_stable() {
                        document
                            .append(working::at_points(outcome, points, &|it| facts.variables(it)));
                    }
                })
            }
            View::Pointers => self.each(&mut document, "pointers", |document, outcome| {
                document.table(tables::pointers(outcome, points));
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

    pub(super) fn points(&self) -> impl Iterator<Item = PointId> {
        self.source.program.point_ids().filter(|&point| self.shows(point))
    }

    fn shows(&self, point: PointId) -> bool {
        self.at.is_empty() || self.at.contains(&point)
    }

    pub(super) fn preconditions(&self, outcome: &Outcome) -> Option<Vec<Invariant>> {
        (self.view == View::Preconditions).then(|| outcome.preconditions(self.options))?
    }

    pub(super) fn shows_iterates(&self) -> bool {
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
        let backward = self.outcomes.iter().all(|outcome| outcome.analysis().is_backward());
        let equations = if backward { flow.backward_equations() } else { flow.equations() };
        document.heading(format!("{}: equations", self.source.name)).equations(equations);
    }

    fn invariants(&self, document: &mut Document, view: View) {
        let stable = self.outcomes.iter().all(Outcome::is_stable);
        let topic = if stable { "analysis" } else { "analysis, not stable" };
        document.heading(self.title(&Vec::from_iter(self.outcomes), topic));
        match self.outcomes {
            [outcome] if view == View::Source && self.at.is_empty() => {
                let facts = self.facts(outcome);
                let note = |point| facts.at(outcome, point);
                document
                    .listing(listing(self.source, outcome, &self.detail, note))
                    .paragraph(legend(outcome));
            }
            _ => {
                document.table(tables::side_by_side(
                    self.outcomes,
                    &Vec::from_iter(self.points()),
                    &self.detail,
                ));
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

/// The control-flow graph with the invariants and the widening points.
pub fn graph(outcome: &Outcome, facts: &Facts) -> Figure {
    control_flow(&outcome.cfg().program, &|point| Annotation {
        invariant: facts.at(outcome, point),
        is_widening_point: widens_at(outcome, point),
    })
}

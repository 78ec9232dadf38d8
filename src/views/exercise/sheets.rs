//! What the sheets of an exercise share.

use crate::course::exercise::{Exercise, Kind, Solved};
use crate::dialects::Dialect;
use crate::document::{Document, Table, Text};
use crate::syntax::Program;

pub struct Sheets<'a> {
    pub exercise: &'a Exercise,
    /// Counted from 1.
    pub number: usize,
    /// What the names of its files start with.
    pub stem: &'a str,
}

impl Sheets<'_> {
    pub(super) fn program(&self) -> &Program {
        self.exercise.draft.program()
    }

    pub fn program_file(&self) -> String {
        format!("{}.{}", self.stem, self.exercise.draft.dialect.extension())
    }

    /// What another command needs in order to read the program's file.
    pub(super) fn dialect_flag(&self) -> String {
        let dialect = self.exercise.draft.dialect;
        if dialect == Dialect::Imp { String::new() } else { format!(" --dialect {dialect}") }
    }

    pub fn answers_file(&self) -> String {
        format!("{}-answers.txt", self.stem)
    }

    /// A document that starts with its title and the program.
    pub(super) fn opening(&self, what: &str) -> Document {
        let topic = match self.exercise.kind {
            Kind::Iterate => "iterating to a fixpoint",
            Kind::NeedsWidening => "why widening is needed",
            Kind::NarrowingHelps => "narrowing",
            Kind::ThresholdsHelp => "widening with thresholds",
            Kind::Separates => "comparing two domains",
            Kind::FalseAlarm => "an alarm",
            Kind::PointsTo => "points-to analysis",
            Kind::FindTheFault => "a faulty analyser",
            Kind::Dataflow => "a dataflow analysis",
            Kind::Unification => "inclusion and unification",
            Kind::Relational => "a relational domain",
        };
        let mut document = Document::new();
        document
            .heading(format!("{what} {}: {topic}", self.number))
            .code(self.exercise.draft.listing());
        document
    }

    /// The invariants of some analyses, side by side.
    pub(super) fn invariants(&self, columns: &[&Solved]) -> Table {
        let titles = columns.iter().map(|solved| &solved.setup.title[..]);
        let mut table = Table::new(["point"].into_iter().chain(titles));
        for point in self.program().point_ids() {
            let values = columns.iter().map(|it| Text::math(it.outcome.at(point).to_string()));
            table.row([Text::from(&*self.program().point(point).name)].into_iter().chain(values));
        }
        table
    }
}

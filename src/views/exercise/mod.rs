//! The sheets of an exercise: the question, the worked solution and the blank answers.

mod question;
mod solution;
mod working;

use serde_json::{Value, json};

use crate::course::exercise::{Exercise, Kind, Lesson, Solved};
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
    fn program(&self) -> &Program {
        self.exercise.draft.program()
    }

    pub fn program_file(&self) -> String {
        format!("{}.imp", self.stem)
    }

    pub fn answers_file(&self) -> String {
        format!("{}-answers.txt", self.stem)
    }

    /// A document that starts with its title and the program.
    fn opening(&self, what: &str) -> Document {
        let topic = match self.exercise.kind {
            Kind::Iterate => "iterating to a fixpoint",
            Kind::NeedsWidening => "why widening is needed",
            Kind::NarrowingHelps => "narrowing",
            Kind::ThresholdsHelp => "widening with thresholds",
            Kind::Separates => "comparing two domains",
            Kind::FalseAlarm => "an alarm",
            Kind::PointsTo => "points-to analysis",
            Kind::FindTheFault => "a faulty analyser",
        };
        let mut document = Document::new();
        document
            .heading(format!("{what} {}: {topic}", self.number))
            .code(&self.exercise.draft.text);
        document
    }

    /// The analysis whose invariants the answer sheet asks for.
    fn marked(&self) -> Option<&Solved> {
        match &self.exercise.lesson {
            Lesson::Iterates(solved) | Lesson::Divergence { widened: solved, .. } => Some(solved),
            Lesson::Contrast(it) if self.exercise.kind == Kind::FalseAlarm => Some(&it.weak),
            Lesson::Contrast(it) => Some(&it.strong),
            Lesson::Fault(it) => Some(&it.sound),
            Lesson::Pointers { .. } => None,
        }
    }

    fn grade_command(&self) -> Option<String> {
        let flags = &self.marked()?.setup.flags;
        Some(format!("soundcheck grade {} {} {flags}", self.program_file(), self.answers_file()))
    }

    /// A line for each point, to be filled in; `None` where the answers are no conditions.
    pub fn blank_answers(&self) -> Option<String> {
        let (title, command) = (&self.marked()?.setup.title, self.grade_command()?);
        let mut sheet = format!(
            "// Exercise {}: the final invariant at each point ({title}).\n\
             // Write conditions such as `0 <= x <= 9, y in [1, +inf]`, `true` or `false`.\n\
             // To mark it: {command}\n",
            self.number
        );
        sheet.extend(self.program().points.iter().map(|point| format!("{}:\n", point.name)));
        Some(sheet)
    }

    /// The invariants of some analyses, side by side.
    fn invariants(&self, columns: &[&Solved]) -> Table {
        let titles = columns.iter().map(|solved| &solved.setup.title[..]);
        let mut table = Table::new(["point"].into_iter().chain(titles));
        for point in self.program().point_ids() {
            let values = columns.iter().map(|it| Text::math(it.outcome.at(point).to_string()));
            table.row([Text::from(&*self.program().point(point).name)].into_iter().chain(values));
        }
        table
    }

    /// With `render`, which draws a document as text.
    pub fn json(&self, render: impl Fn(&Document) -> String) -> Value {
        let invariants = self.marked().map(|solved| {
            let name = |point| self.program().point(point).name.to_string();
            let entry = |point| (name(point), solved.outcome.at(point).condition_text());
            self.program().point_ids().map(entry).collect::<Value>()
        });
        json!({
            "name": self.stem,
            "program": self.exercise.draft.text,
            "question": render(&self.question()),
            "solution": render(&self.solution()),
            "flags": self.marked().map(|solved| &solved.setup.flags),
            "invariants": invariants,
        })
    }
}

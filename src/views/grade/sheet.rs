//! Each mark of a sheet, with its reason.

use itertools::Itertools;

use super::report::{MarkReport, Marked, SHOWN_VALUES, is_cell, is_main, styled};
use crate::course::grade::{Mark, Question, Topic};
use crate::document::{Document, Style, Table, Text, count};
use crate::views::states::elided;

impl MarkReport<'_> {
    pub fn in_detail(&self, sheet: &Marked) -> Document {
        let mut document = Document::new();
        let whose = sheet.student.as_ref().map(|name| format!("{} ({name})", sheet.file));
        document.heading(self.title(whose.as_ref().unwrap_or(&sheet.file)));
        for part in 0..self.key.parts.len() {
            document.append(self.iterates(sheet, part));
        }
        let answers = Vec::from_iter(sheet.marks.iter().filter(|(question, _)| !is_cell(question)));
        let (main, others): (Vec<_>, Vec<_>) =
            answers.iter().partition(|(question, _)| is_main(question));
        if !answers.is_empty() {
            let first = if others.is_empty() { "point" } else { "question" };
            let mut table = Table::new([first, "mark", "expected", "why"]);
            for (question, mark) in &answers {
                table.row(self.row(question, mark));
            }
            document.table(table);
        }
        let mut totals = Vec::new();
        if !main.is_empty() || sheet.marks.is_empty() {
            let program = &self.source.program;
            let is_blank = |&point: &_| {
                !sheet.marks.contains_key(&Question { part: 0, topic: Topic::Invariant, point })
            };
            let blank = Vec::from_iter(
                program.point_ids().filter(is_blank).map(|it| program.point(it).name.to_string()),
            );
            let blank = (!blank.is_empty()).then(|| {
                format!(
                    "{} not answered ({})",
                    blank.len(),
                    elided(blank.iter().cloned(), SHOWN_VALUES)
                )
            });
            totals.push(total(&count(program.points.len(), "point"), &main, blank));
        }
        if !others.is_empty() {
            let noun = if main.is_empty() { "answer" } else { "other answer" };
            totals.push(total(&count(others.len(), noun), &others, None));
        }
        if !totals.is_empty() {
            document.paragraph(Text::join(totals, "\n"));
        }
        document.append(self.caveats(std::slice::from_ref(sheet)));
        document
    }

    fn row(&self, question: &Question, mark: &Mark) -> [Text; 4] {
        [
            self.label(question).into(),
            styled(mark),
            Text::math(self.expected(question)),
            self.reason(mark),
        ]
    }

    /// For a spreadsheet: one table with a row for each answer, which names its sheet if `named`.
    pub fn as_rows(&self, named: bool) -> Document {
        let titles = ["sheet", "student", "point", "mark", "expected", "why"];
        let has_students = self.sheets.iter().any(|sheet| sheet.student.is_some());
        let is_shown =
            |column: usize| [named, named && has_students].get(column).is_none_or(|it| *it);
        let mut table = Table::new((0..).zip(titles).filter(|it| is_shown(it.0)).map(|it| it.1));
        for sheet in self.sheets {
            let answers = sheet.marks.iter().map(|(question, mark)| self.row(question, mark));
            // A sheet with nothing that can be marked must not vanish from the table.
            let nothing = (named && sheet.marks.is_empty()).then(|| {
                let why = sheet.problems.first().map_or("nothing is answered", |it| it);
                [Text::default(), Text::default(), Text::default(), why.into()]
            });
            for row in answers.chain(nothing) {
                let whose =
                    [Text::code(&sheet.file), sheet.student.clone().unwrap_or_default().into()];
                table.row(
                    (0..)
                        .zip(whose.into_iter().chain(row))
                        .filter(|it| is_shown(it.0))
                        .map(|it| it.1),
                );
            }
        }
        let mut document = Document::new();
        document.table(table);
        document
    }

    /// The table of iterates with a mark in each cell, and what is wrong with each wrong one.
    fn iterates(&self, sheet: &Marked, part: usize) -> Document {
        let mut document = Document::new();
        let cells = Vec::from_iter(sheet.cells(part));
        if cells.is_empty() {
            return document;
        }
        let (program, key) = (&self.source.program, &self.key.parts[part]);
        let rounds = Vec::from_iter(cells.iter().map(|(question, _)| question.topic).dedup());
        let corner = if part == 0 { "point".into() } else { format!("({}) point", key.name) };
        let mut table =
            Table::new([corner].into_iter().chain(rounds.iter().map(|it| it.column_title())));
        for point in program.point_ids() {
            let cell = |&topic: &Topic| match sheet.marks.get(&Question { part, topic, point }) {
                Some(Mark::Follows(_)) => Text::styled(Style::Good, "follows"),
                mark => mark.map(styled).unwrap_or_default(),
            };
            table.row(
                [Text::from(&*program.point(point).name)]
                    .into_iter()
                    .chain(rounds.iter().map(cell)),
            );
        }
        document.table(table);
        let wrong = cells.iter().filter(|(_, mark)| !mark.is_right());
        document.list(wrong.enumerate().map(|(index, (question, mark))| {
            let place = if index == 0 { "The first wrong cell is" } else { "Another is" };
            let reason =
                Some(self.reason(mark)).filter(|it| !it.is_empty()).map(|it| Text::from("; ") + it);
            Text::from(format!("{place} {}: expected ", self.cell_name(question)))
                + Text::math(self.expected(question))
                + reason.unwrap_or_default()
                + "."
        }));
        // A table that stops early has answered less than one that goes on to the fixpoint.
        let is_blank = |(round, point)| {
            !sheet.marks.contains_key(&Question { part, topic: Topic::Round(round), point })
        };
        let needed =
            (1..=key.rounds_needed()).cartesian_product(Vec::from_iter(program.point_ids()));
        let blank = needed.filter(|&cell| is_blank(cell)).count();
        let follow = cells.iter().filter(|(_, mark)| matches!(mark, Mark::Follows(_))).count();
        let note =
            (follow > 0).then(|| format!(" The {follow} that follow from a slip count as right."));
        let of = count(cells.len() + blank, "cell");
        document.paragraph(
            total(&of, &cells, (blank > 0).then(|| format!("{blank} not answered")))
                + note.unwrap_or_default(),
        );
        document
    }
}

fn total(of: &str, marks: &[(&Question, &Mark)], blank: Option<String>) -> Text {
    let counts = marks.iter().counts_by(|(_, mark)| mark.name());
    let made =
        Mark::NAMES.into_iter().filter_map(|name| Some(format!("{} {name}", counts.get(name)?)));
    Text::strong(format!("Of {of}: {}.", made.chain(blank).join(", ")))
}

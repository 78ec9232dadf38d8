//! One table for a class, with a row for each sheet.

use std::collections::BTreeSet;

use super::report::{MarkReport, Marked, is_cell, is_main, styled};
use crate::course::grade::{Mark, Question, Topic};
use crate::document::{Document, Style, Table, Text, count};

/// With more questions than this, the table for people has only the totals.
const MAX_QUESTION_COLUMNS: usize = 12;

impl MarkReport<'_> {
    /// For a spreadsheet it has `every` column; for people, the marks or else their totals, as far
    /// as they say anything. The columns that every class has come first.
    pub fn class(&self, every: bool) -> Document {
        let column = |title: &str, cell: &dyn Fn(&Marked) -> Text| {
            (title.to_owned(), Vec::from_iter(self.sheets.iter().map(cell)))
        };
        let all = self.source.program.point_ids().filter(|_| every);
        let mut questions = BTreeSet::from_iter(all.map(|point| Question {
            part: 0,
            topic: Topic::Invariant,
            point,
        }));
        questions.extend(
            self.sheets.iter().flat_map(|sheet| sheet.marks.keys()).filter(|it| !is_cell(it)),
        );
        let few = questions.len() <= MAX_QUESTION_COLUMNS;
        questions.retain(|_| few || every);
        let marks_of = |question: &Question| {
            let title = if is_main(question) {
                format!("at {}", self.label(question))
            } else {
                self.label(question)
            };
            column(&title, &|sheet| sheet.marks.get(question).map(styled).unwrap_or_default())
        };
        let has_students = self.sheets.iter().any(|sheet| sheet.student.is_some());
        let students =
            || column("student", &|sheet| sheet.student.clone().unwrap_or_default().into());

        let mut columns = vec![column("sheet", &|sheet| Text::code(&sheet.file))];
        columns.extend((has_students && !every).then(students));
        let first_total = columns.len();
        for name in &Mark::NAMES[..if few && !every { 1 } else { Mark::NAMES.len() }] {
            columns.push(column(name, &|sheet| sheet.total(name).to_string().into()));
        }
        let totals = first_total..columns.len();
        columns.extend(questions.iter().filter(|it| is_main(it)).map(marks_of));
        if every || self.sheets.iter().any(|sheet| !sheet.problems.is_empty()) {
            let first = |sheet: &Marked| sheet.problems.first().cloned().unwrap_or_default().into();
            columns.push(column("problem", &first));
        }
        columns.extend(questions.iter().filter(|it| !is_main(it)).map(marks_of));
        for (index, part) in self.key.parts.iter().enumerate() {
            if self.sheets.iter().any(|sheet| sheet.cells(index).next().is_some()) {
                let name = if index == 0 { String::new() } else { format!("({}) ", part.name) };
                columns.push(column(&format!("{name}first wrong cell"), &|sheet| {
                    self.first_slip(sheet, index)
                }));
            }
        }
        columns.extend((has_students && every).then(students));

        let mut table =
            Table::new(columns.iter().map(|(title, _)| &title[..])).with_numeric(totals);
        for row in 0..self.sheets.len() {
            table.row(columns.iter().map(|(_, cells)| cells[row].clone()));
        }
        let mut document = Document::new();
        document.heading(self.title(&count(self.sheets.len(), "sheet"))).table(table);
        document.append(self.caveats(self.sheets));
        document
    }

    fn first_slip(&self, sheet: &Marked, part: usize) -> Text {
        match sheet.cells(part).find(|(_, mark)| !mark.is_right()) {
            Some((question, _)) => Text::styled(Style::Bad, self.cell_name(question)),
            None if sheet.cells(part).next().is_some() => Text::styled(Style::Good, "none"),
            None => Text::default(),
        }
    }
}

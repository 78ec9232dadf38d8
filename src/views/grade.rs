//! The marks of one answer sheet, or of a class.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::Source;
use super::collect::completeness;
use super::states::{brief, elided, replay_flags, witness_json};
use crate::cfg::Cfg;
use crate::course::grade::{Basis, Key, Mark, Valuation};
use crate::document::{Document, Style, Table, Text, count};
use crate::syntax::PointId;

/// With more points than this, a class's table has only the totals.
const MAX_POINT_COLUMNS: usize = 12;
const SHOWN_VALUES: usize = 12;

/// One file's marks.
pub struct Marked {
    pub file: String,
    pub marks: BTreeMap<PointId, Mark>,
    /// What could not be read: the file, or lines of it.
    pub problems: Vec<String>,
}

pub struct Report<'a> {
    pub source: &'a Source,
    pub key: &'a Key,
    pub sheets: &'a [Marked],
}

impl Marked {
    fn total(&self, name: &str) -> usize {
        self.marks.values().filter(|mark| mark.name() == name).count()
    }

    pub fn is_all_right(&self) -> bool {
        !self.marks.is_empty() && self.total(Mark::Right.name()) == self.marks.len()
    }
}

impl Report<'_> {
    fn cfg(&self) -> &Cfg {
        self.key.outcome.cfg()
    }

    fn name(&self, point: PointId) -> &str {
        &self.source.program.point(point).name
    }

    fn title(&self, whose: &str) -> String {
        format!("{whose}: {} analysis of {}", self.key.outcome.analysis().name(), self.source.name)
    }

    /// Each mark of one sheet, with its reason.
    pub fn in_detail(&self, sheet: &Marked) -> Document {
        let mut document = Document::new();
        let mut table = Table::new(["point", "mark", "expected", "why"]);
        for (&point, mark) in &sheet.marks {
            let (name, expected) = (self.name(point).into(), self.expected(point));
            table.row([name, styled(mark), expected, self.reason(mark)]);
        }
        document.heading(self.title(&sheet.file));
        if !sheet.marks.is_empty() {
            document.table(table);
        }
        document.paragraph(self.totals(sheet)).append(self.caveats(std::slice::from_ref(sheet)));
        document
    }

    /// What the analysis says of the integers, which is all that an answer can speak of.
    fn expected(&self, point: PointId) -> Text {
        let integers = self.source.program.visible_integers(point);
        let invariant = self.key.outcome.at(point).only(&integers);
        Text::math(invariant.to_string())
    }

    fn totals(&self, sheet: &Marked) -> Text {
        let made = Mark::NAMES.into_iter().filter(|name| sheet.total(name) > 0);
        let mut totals = Vec::from_iter(made.map(|name| format!("{} {name}", sheet.total(name))));
        let points = self.source.program.point_ids();
        let blank = Vec::from_iter(points.filter(|point| !sheet.marks.contains_key(point)));
        if !blank.is_empty() {
            let names =
                elided(blank.iter().map(|&point| self.name(point).to_owned()), SHOWN_VALUES);
            totals.push(format!("{} not answered ({names})", blank.len()));
        }
        let of = count(self.source.program.points.len(), "point");
        Text::strong(format!("Of {of}: {}.", totals.join(", ")))
    }

    fn reason(&self, mark: &Mark) -> Text {
        match mark {
            Mark::Right | Mark::Unreadable => Text::default(),
            Mark::Coarser(extra) => Text::from("sound, but also allows ") + self.state(extra),
            Mark::Tighter { left_out, .. } => {
                let start = "true of every collected state, but the analysis also allows ";
                Text::from(start) + self.state(left_out)
            }
            Mark::Wrong { state, run } => {
                let flags = replay_flags(self.cfg(), run);
                let run = match flags.is_empty() {
                    true => Text::from("the run"),
                    false => Text::from("the run with ") + Text::code(flags),
                };
                let values = if state.is_empty() {
                    "".into()
                } else {
                    Text::from(" with ") + self.state(state)
                };
                run + " comes here" + values
            }
            Mark::Undecided => "no run refutes it, but it could not be compared with that".into(),
        }
    }

    fn state(&self, state: &Valuation) -> Text {
        let pairs =
            state.iter().map(|(var, it)| format!("{} = {}", self.cfg().name(*var), brief(it)));
        if state.is_empty() { "any state".into() } else { Text::math(elided(pairs, SHOWN_VALUES)) }
    }

    /// One row for each sheet. For a spreadsheet it has `every` column; for people, the marks
    /// at the points or else their totals, as far as they say anything.
    pub fn class(&self, every: bool) -> Document {
        let program = &self.source.program;
        let column = |title: &str, cell: &dyn Fn(&Marked) -> Text| {
            (title.to_owned(), Vec::from_iter(self.sheets.iter().map(cell)))
        };
        let answered = |point: &PointId| self.sheets.iter().any(|it| it.marks.contains_key(point));
        let points = Vec::from_iter(program.point_ids().filter(|point| every || answered(point)));
        let few = points.len() <= MAX_POINT_COLUMNS;
        let mut columns = vec![column("sheet", &|sheet| Text::code(&sheet.file))];
        for name in &Mark::NAMES[..if few && !every { 1 } else { Mark::NAMES.len() }] {
            columns.push(column(name, &|sheet| sheet.total(name).to_string().into()));
        }
        let totals = 1..columns.len();
        for point in points.iter().filter(|_| few || every) {
            let mark = |sheet: &Marked| sheet.marks.get(point).map(styled).unwrap_or_default();
            columns.push(column(&format!("at {}", self.name(*point)), &mark));
        }
        if every || self.sheets.iter().any(|sheet| !sheet.problems.is_empty()) {
            let first = |sheet: &Marked| sheet.problems.first().cloned().unwrap_or_default().into();
            columns.push(column("problem", &first));
        }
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

    fn caveats(&self, sheets: &[Marked]) -> Document {
        let rests_on =
            |basis| sheets.iter().flat_map(|it| it.marks.values()).any(|it| it.basis() == basis);
        let mut document = Document::new();
        if rests_on(Basis::CutCollection) {
            let caveat = "(cut): this rests on a cut collection, so a run that was not tried may \
                          still refute the answer. ";
            document.paragraph(Text::from(caveat) + completeness(&self.key.collection));
        }
        if rests_on(Basis::Search) {
            document.paragraph("(search): this rests on a search, not a proof; check it by hand.");
        }
        document
    }

    pub fn json(&self) -> Value {
        let sheet = |sheet: &Marked| {
            let answers = sheet.marks.iter().map(|(&point, mark)| self.mark_json(point, mark));
            let totals = Mark::NAMES.map(|name| (name.to_owned(), sheet.total(name).into()));
            json!({
                "file": sheet.file,
                "totals": Map::from_iter(totals),
                "answers": Value::from_iter(answers),
                "problems": sheet.problems,
            })
        };
        json!({
            "domain": self.key.outcome.analysis().name(),
            "complete": self.key.collection.is_complete(),
            "results": Value::from_iter(self.sheets.iter().map(sheet)),
        })
    }

    fn mark_json(&self, point: PointId, mark: &Mark) -> Value {
        let mut entry = json!({
            "name": self.name(point),
            "mark": mark.name(),
            "basis": mark.basis().name(),
            "expected": self.key.outcome.at(point).condition_text(),
        });
        if let Mark::Coarser(state)
        | Mark::Tighter { left_out: state, .. }
        | Mark::Wrong { state, .. } = mark
        {
            entry["state"] =
                state.iter().map(|(var, it)| (self.cfg().name(*var), it.to_string())).collect();
        }
        if let Mark::Wrong { run, .. } = mark {
            entry["witness"] = witness_json(self.cfg(), run);
        }
        entry
    }
}

fn styled(mark: &Mark) -> Text {
    let style = match mark {
        Mark::Right => Style::Good,
        Mark::Wrong { .. } | Mark::Unreadable => Style::Bad,
        _ => Style::Warning,
    };
    let caveat = match mark.basis() {
        Basis::Proof => "",
        Basis::CutCollection => " (cut)",
        Basis::Search => " (search)",
    };
    Text::styled(style, mark.name()) + caveat
}

//! Going through the lines of a sheet, with what its headings and tables have said so far.

use std::ops::Range;

use super::answers::{Entry, Sheet};
use super::labels::{Label, Names, lists};
use super::lines::{Ending, Line, is_decoration};
use super::tables::{Column, Row, Table};
use crate::claims::{Plain, without_comments};
use crate::course::grade::question::{Question, Topic};
use crate::syntax::Program;

/// What a cell says if its value is that of the round before.
const DITTOS: &str = "\" '' 〃 = same idem ditto unchanged";

impl Sheet {
    /// `parts` has the name of each part, starting with an empty one for the main analysis.
    pub fn read(program: &Program, parts: &[String], text: &str) -> Sheet {
        let sheet = Sheet { text: without_comments(text), ..Sheet::default() };
        let mut reader = Reader {
            source: text,
            names: Names::new(program),
            parts,
            sheet,
            entries: Vec::new(),
            section: (Some(0), Topic::Invariant),
            main_part: None,
            order: None,
            table: None,
            last_row: None,
            open: None,
        };
        let mut line = 0..0;
        for piece in text.split_inclusive('\n') {
            line.end += piece.len();
            // Our LaTeX breaks its long lines so.
            if !piece.trim_end().trim_end_matches(['\\', ';', '%']).ends_with(r"\allowbreak") {
                reader.line(line.clone());
                line.start = line.end;
            }
        }
        reader.line(line);
        reader.finish()
    }
}

struct Reader<'a> {
    source: &'a str,
    names: Names<'a>,
    parts: &'a [String],
    sheet: Sheet,
    entries: Vec<(Question, Entry)>,
    /// The part and the topic that the last headings gave. A part that is not known is `None`.
    section: (Option<usize>, Topic),
    /// What the sheet's headings call the main part.
    main_part: Option<String>,
    order: Option<Vec<String>>,
    /// With its part.
    table: Option<(Table, Option<usize>)>,
    /// Its last row, and where that starts in `entries`.
    last_row: Option<(Row, usize)>,
    /// How the last entry ends so far, if the next line may go on from it.
    open: Option<Ending>,
}

impl Reader<'_> {
    fn line(&mut self, line: Range<usize>) {
        let (raw, written) = (&self.source[line.clone()], &self.sheet.text[line.clone()]);
        let plain = Plain::new(written);
        let place = |range: Range<usize>| {
            let origin = plain.origin(range);
            line.start + origin.start..line.start + origin.end
        };
        let part = self.names.part(&plain.text, self.parts);
        let start = part.map_or(0, |(_, end)| end);
        let (rest, whole) = (&plain.text[start..], place(0..plain.text.trim_end().len()));
        let index =
            part.map_or(self.section.0, |(name, _)| self.parts.iter().position(|it| it == name));
        // The header of a table of iterates may start with `#`, which elsewhere starts a comment.
        let header =
            if raw.trim_start_matches(['|', ' ']).starts_with('#') { raw } else { written };
        if let Some(table) = Table::headed(header, &self.names) {
            return self.start_table(table, index, whole);
        }
        let is_in_braces = self.open.is_some_and(Ending::is_in_braces);
        if !is_in_braces && (is_decoration(written) || is_decoration(&plain.text))
            || self.table_row(line.clone())
        {
            return;
        }
        let open = self.open.take().filter(|_| part.is_none());
        let extend = |reader: &mut Self, ending, range: Range<usize>| {
            let range = start + range.start..start + range.end;
            reader.extend(ending, place(range.clone()), &plain.text[range]);
        };
        match (Line::of(rest, &self.names, open, self.entries.is_empty()), part) {
            (Line::Answer(label, answer), _) => {
                if self.start_answer(index, &label, whole) {
                    extend(self, Ending::EMPTY, answer);
                }
            }
            (Line::More(ending, answer), _) => extend(self, ending, answer),
            (Line::Order(order), _) => self.order = Some(order),
            (Line::Section(topic), _) => self.section.1 = topic,
            (Line::UnknownPoint(name), _) => self.unknown_point(name, whole),
            (Line::Name(name), _) => {
                // Taking markup off would also take the apostrophe out of a name.
                let as_written = self.sheet.text[line].split_once(':').map(|it| it.1.trim());
                let name = as_written
                    .filter(|it| !it.contains(['\\', '*', '"']))
                    .unwrap_or(name)
                    .to_owned();
                self.sheet.student.get_or_insert(name);
            }
            (_, Some((name, _))) => self.start_part(name),
            (Line::Heading, None) => {}
            (Line::Stray, None) => {
                let why = "this line has no label; start it with a point, as in `3:`, or with `//`";
                self.sheet.complain(whole, why);
            }
        }
    }

    /// Whether the label gives a question.
    fn start_answer(&mut self, part: Option<usize>, label: &Label, line: Range<usize>) -> bool {
        match part {
            None => self.unknown_part(line),
            Some(_) if label.is_misplaced => {
                let why = "this is ambiguous: the point of this name is on another line; leave out `line`";
                self.sheet.complain(line, why);
            }
            Some(part) => {
                let topic = label.topic.unwrap_or(self.section.1);
                let entry = Entry { pieces: Vec::new(), order: self.order.clone() };
                self.entries.push((Question { part, topic, point: label.point }, entry));
                return true;
            }
        }
        false
    }

    /// Adds a piece, which is `plain` without its markup, to the last entry.
    fn extend(&mut self, ending: Ending, piece: Range<usize>, plain: &str) {
        let is_blank = plain.trim().trim_matches(['_', '.', ' ']).is_empty();
        if let Some((_, entry)) = self.entries.last_mut().filter(|_| !is_blank) {
            entry.pieces.push(piece);
        }
        self.open = Some(if is_blank { ending } else { ending.after(plain.trim()) });
    }

    /// The first heading that names no part is taken for the main one.
    fn start_part(&mut self, name: &str) {
        let named = self.parts.iter().position(|it| it == name);
        if named.is_none()
            && !self.entries.iter().rev().take(1000).any(|(question, _)| question.part == 0)
        {
            self.main_part = Some(name.into());
        }
        let part = named.or((self.main_part.as_deref() == Some(name)).then_some(0));
        (self.section, self.table) = ((part, Topic::Invariant), None);
    }

    fn unknown_part(&mut self, at: Range<usize>) {
        self.sheet.complain(at, "no analysis is given for this part; name one with `--part`");
    }

    fn unknown_point(&mut self, name: &str, line: Range<usize>) {
        let points = self.names.program.points.iter().map(|it| &*it.name);
        if let Some(problem) = self.sheet.complain(line, &format!("there is no point `{name}`")) {
            *problem = problem.clone().suggest(name, points);
        }
    }

    fn start_table(&mut self, mut table: Table, part: Option<usize>, header: Range<usize>) {
        let unknown = Vec::from_iter(
            (0..table.columns.len()).filter(|&it| table.columns[it] == Column::Unknown),
        );
        match unknown[..] {
            [] => {}
            [only] if !table.columns.contains(&Column::Topic(Topic::Invariant)) => {
                table.columns[only] = Column::Topic(Topic::Invariant);
            }
            _ => {
                let why = "this is ambiguous: which column holds the answers? Head it `entry`, or a round as `round 1`";
                self.sheet.complain(header.clone(), why);
            }
        }
        if part.is_none() {
            self.unknown_part(header);
        }
        (self.table, self.last_row, self.open) = (Some((table, part)), None, None);
    }

    /// Takes the line as a row of the current table, if it is one.
    fn table_row(&mut self, line: Range<usize>) -> bool {
        let Some((table, part)) = &self.table else { return false };
        let text = &self.sheet.text[line.clone()];
        let Some((row, cells)) = table.row(text, &self.names) else { return false };
        if row.is_some() && cells.is_empty() && text.contains(':') {
            return false;
        }
        self.last_row = row.map(|row| (row, self.entries.len())).or(self.last_row);
        let (Some((row, first)), Some(part)) = (self.last_row, *part) else { return true };
        let mut surplus = None;
        for (index, cell) in cells
            .into_iter()
            .filter(|(_, cell)| !text[cell.clone()].trim_matches(['_', '\\']).is_empty())
        {
            let cell = line.start + cell.start..line.start + cell.end;
            let (topic, point, order) = match (row, table.columns.get(index)) {
                (Row::Point(point), Some(Column::Topic(topic))) => {
                    (*topic, point, self.order.clone())
                }
                (Row::Point(point), Some(Column::Variable(name))) => {
                    (self.section.1, point, Some(vec![name.clone()]))
                }
                (Row::Round(round), Some(Column::Point(point))) => {
                    (Topic::Round(round), *point, self.order.clone())
                }
                (_, Some(_)) => continue,
                (_, None) => {
                    surplus = Some(cell);
                    break;
                }
            };
            let question = Question { part, topic, point };
            match self.entries[first..]
                .iter_mut()
                .find(|it| it.0 == question && it.1.order == order)
            {
                Some((_, entry)) => entry.pieces.push(cell),
                None => self.entries.push((question, Entry { pieces: vec![cell], order })),
            }
        }
        if let Some(cell) = surplus {
            self.entries.truncate(first);
            self.sheet.complain(
                cell,
                "this row has more cells than the table has titles; add a title for each",
            );
        }
        self.open = None;
        true
    }

    fn finish(self) -> Sheet {
        let Reader { mut sheet, mut entries, .. } = self;
        entries.retain(|(_, entry)| !entry.pieces.is_empty());
        entries.sort_by_key(|(question, _)| *question);
        for (question, entry) in entries {
            let earlier = match question.topic {
                Topic::Round(round @ 1..) if lists(DITTOS, sheet.written(&entry).trim()) => sheet
                    .answers
                    .get(&Question { topic: Topic::Round(round - 1), ..question })
                    .cloned(),
                _ => None,
            };
            sheet
                .answers
                .entry(question)
                .or_default()
                .extend(earlier.unwrap_or_else(|| vec![entry]));
        }
        sheet
    }
}

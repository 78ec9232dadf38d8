//! The one model of everything that is shown to people.

use super::Text;
use super::figures::Figure;

#[derive(Clone, Debug, Default)]
pub struct Document {
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub enum Block {
    Heading(String),
    /// Wrapped to the width; a `\n` starts a new line.
    Paragraph(Text),
    List(Vec<Text>),
    /// Lines that are shown as they stand, so that they can be copied: a program, a command.
    Code(String),
    Table(Table),
    Listing(Listing),
    Equations(Vec<Equation>),
    Figure(Box<Figure>),
}

impl Document {
    pub fn new() -> Document {
        Document::default()
    }

    pub fn push(&mut self, block: Block) -> &mut Self {
        self.blocks.push(block);
        self
    }

    pub fn append(&mut self, other: Document) -> &mut Self {
        self.blocks.extend(other.blocks);
        self
    }

    pub fn heading(&mut self, title: impl Into<String>) -> &mut Self {
        self.push(Block::Heading(title.into()))
    }

    pub fn paragraph(&mut self, text: impl Into<Text>) -> &mut Self {
        self.push(Block::Paragraph(text.into()))
    }

    pub fn list(&mut self, items: impl IntoIterator<Item = impl Into<Text>>) -> &mut Self {
        let items: Vec<Text> = items.into_iter().map(Into::into).collect();
        if items.is_empty() { self } else { self.push(Block::List(items)) }
    }

    pub fn code(&mut self, code: impl Into<String>) -> &mut Self {
        self.push(Block::Code(code.into()))
    }

    pub fn table(&mut self, table: Table) -> &mut Self {
        self.push(Block::Table(table))
    }

    pub fn listing(&mut self, listing: Listing) -> &mut Self {
        self.push(Block::Listing(listing))
    }

    pub fn figure(&mut self, figure: Figure) -> &mut Self {
        self.push(Block::Figure(Box::new(figure)))
    }

    pub fn equations(&mut self, equations: impl IntoIterator<Item = Equation>) -> &mut Self {
        self.push(Block::Equations(equations.into_iter().collect()))
    }
}

/// A table that is too wide wraps its cells, and then continues below under its key columns.
#[derive(Clone, Debug)]
pub struct Table {
    pub header: Vec<Text>,
    pub rows: Vec<Row>,
    /// How many leading columns name a row.
    pub keys: usize,
    /// The columns that are aligned on the right.
    pub numeric: Vec<usize>,
    /// For a form, how many lines of handwriting each blank has room for on paper; otherwise 0.
    pub room: usize,
}

#[derive(Clone, Debug)]
pub enum Row {
    Cells(Vec<Cell>),
    /// Stands for rows that are left out, and says which: `997 more states`.
    Gap(String),
}

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub text: Text,
    pub mark: Option<Mark>,
}

/// Why a cell stands out. Each has a sign, which a legend under the table explains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Changed,
    Widened,
    Narrowed,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl Into<Text>>) -> Table {
        let header = header.into_iter().map(Into::into).collect();
        Table { header, rows: Vec::new(), keys: 1, numeric: Vec::new(), room: 0 }
    }

    pub fn with_keys(self, keys: usize) -> Table {
        Table { keys, ..self }
    }

    pub fn with_numeric(self, columns: impl IntoIterator<Item = usize>) -> Table {
        Table { numeric: columns.into_iter().collect(), ..self }
    }

    /// A table to fill in by hand, with a row for each of `keys` and `room` lines in each blank.
    pub fn form(header: Vec<String>, keys: impl IntoIterator<Item = String>, room: usize) -> Table {
        let blanks = header.len().saturating_sub(1).max(1);
        let blank = Text::dim("_".repeat((84 / blanks).max(12) - 2));
        let mut table = Table { room, ..Table::new(header) };
        for key in keys {
            table.row([key.into()].into_iter().chain(vec![blank.clone(); blanks]));
        }
        table
    }

    /// Adds a row; cells that it lacks are empty.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<Cell>>) -> &mut Self {
        let mut cells: Vec<Cell> = cells.into_iter().map(Into::into).collect();
        cells.resize_with(self.header.len(), Cell::default);
        self.rows.push(Row::Cells(cells));
        self
    }

    pub fn gap(&mut self, left_out: impl Into<String>) -> &mut Self {
        self.rows.push(Row::Gap(left_out.into()));
        self
    }

    /// The rows that are not gaps.
    pub(super) fn cells(&self) -> impl Iterator<Item = &[Cell]> {
        self.rows.iter().filter_map(|row| match row {
            Row::Cells(cells) => Some(&cells[..]),
            Row::Gap(_) => None,
        })
    }

    /// What the marks that occur mean.
    pub(super) fn legend(&self) -> Text {
        let occurs = |mark: &Mark| self.cells().flatten().any(|cell| cell.mark == Some(*mark));
        let marks = [Mark::Changed, Mark::Widened, Mark::Narrowed].into_iter().filter(occurs);
        Text::join(marks.map(|mark| Text::dim(format!("{} {}", mark.sign(), mark.name()))), "   ")
    }
}

impl Cell {
    pub fn marked(text: impl Into<Text>, mark: impl Into<Option<Mark>>) -> Cell {
        Cell { text: text.into(), mark: mark.into() }
    }
}

impl<T: Into<Text>> From<T> for Cell {
    fn from(text: T) -> Cell {
        Cell::marked(text, None)
    }
}

impl Mark {
    pub fn sign(self) -> &'static str {
        match self {
            Mark::Changed => "*",
            Mark::Widened => "∇",
            Mark::Narrowed => "Δ",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Mark::Changed => "changed",
            Mark::Widened => "widened",
            Mark::Narrowed => "narrowed",
        }
    }
}

/// Source text with notes beside it.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug, Default)]
pub struct Line {
    /// `None` for a line that is not in the source.
    pub number: Option<u32>,
    pub source: String,
    /// Whether to point at this line.
    pub current: bool,
    pub notes: Vec<Note>,
}

/// What holds at a point.
#[derive(Clone, Debug)]
pub struct Note {
    /// The name of the point; it may be empty.
    pub label: String,
    pub text: Text,
}

impl Listing {
    pub fn new(source: &str) -> Listing {
        let line = |(source, number): (&str, u32)| Line {
            number: Some(number),
            source: source.trim_end().replace('\t', "    "),
            ..Line::default()
        };
        Listing { lines: source.trim_end().lines().zip(1..).map(line).collect() }
    }

    /// Puts a note beside a line, or below the source if it has no such line.
    pub fn note(&mut self, line: u32, label: impl Into<String>, text: impl Into<Text>) {
        let note = Note { label: label.into(), text: text.into() };
        self.line_mut(line).notes.push(note);
    }

    /// Points at a line, or below the source if it has no such line.
    pub fn point_at(&mut self, line: u32) {
        self.line_mut(line).current = true;
    }

    /// Keeps only the lines within `radius` of the one that is pointed at.
    pub fn focus(&mut self, radius: usize) {
        if let Some(current) = self.lines.iter().position(|line| line.current) {
            self.lines.truncate(current.saturating_add(radius).saturating_add(1));
            self.lines.drain(..current.saturating_sub(radius));
        }
    }

    /// Drops the blank lines and those that hold only a comment, to save room on a slide.
    pub fn drop_prose(&mut self) {
        let is_prose = |source: &str| source.is_empty() || source.trim_start().starts_with("//");
        self.lines.retain(|line| !line.notes.is_empty() || !is_prose(&line.source));
    }

    fn line_mut(&mut self, number: u32) -> &mut Line {
        let order = |line: &Line| line.number.unwrap_or(u32::MAX);
        let index = self.lines.binary_search_by_key(&number, order).unwrap_or_else(|_| {
            if self.lines.last().is_none_or(|last| last.number.is_some()) {
                self.lines.push(Line::default());
            }
            self.lines.len() - 1
        });
        &mut self.lines[index]
    }
}

/// One line of a system, which is aligned on its relation.
#[derive(Clone, Debug)]
pub struct Equation {
    pub left: Text,
    /// `=` or `⊒`.
    pub relation: &'static str,
    pub right: Text,
}

//! Text for a terminal. It fits the width, and colour only repeats what the words or signs say.

use std::io::{self, Write};

use anstyle::AnsiColor;

use super::Settings;
use crate::document::layout::{GUTTER, Panel, natural_width, panels, wrap};
use crate::document::{
    Block, Cell, Equation, Line, Listing, Mark, Row, Style, Table, Text, ascii, printable,
};

pub fn block(out: &mut dyn Write, block: &Block, settings: Settings) -> io::Result<()> {
    let mut screen = Screen { out, settings, owed: 0 };
    match block {
        Block::Heading(title) => screen.hanging(&Text::default(), &Text::strong(title)),
        Block::Paragraph(text) => screen.hanging(&Text::default(), text),
        Block::List(items) => items.iter().try_for_each(|item| screen.hanging(&"• ".into(), item)),
        Block::Code(code) => code.lines().try_for_each(|line| screen.line(&line.into())),
        Block::Figure(figure) => self::block(screen.out, &figure.as_text(settings), settings),
        Block::Table(table) => screen.table(table),
        Block::Listing(listing) => screen.listing(listing),
        Block::Equations(equations) => screen.equations(equations),
    }
}

struct Screen<'a> {
    out: &'a mut dyn Write,
    settings: Settings,
    /// Spaces that are written only if something follows them on the line.
    owed: usize,
}

impl Screen<'_> {
    /// The text as it will appear, so that it can be measured.
    fn spell(&self, text: &Text) -> Text {
        if self.settings.ascii { text.map(ascii).map(printable) } else { text.map(printable) }
    }

    /// Writes spelled text, padded to `width`.
    fn put(&mut self, text: &Text, width: usize) -> io::Result<()> {
        for (style, piece) in text.pieces() {
            let paint = if self.settings.colour { paint(style) } else { anstyle::Style::new() };
            let shown = piece.trim_end_matches(' ');
            if !shown.is_empty() {
                self.out.write_all(&b" ".repeat(std::mem::take(&mut self.owed)))?;
                write!(self.out, "{paint}{shown}{paint:#}")?;
            }
            self.owed += piece.len() - shown.len();
        }
        if width > 0 {
            self.owed += width.saturating_sub(text.width());
        }
        Ok(())
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.owed = 0;
        self.out.write_all(b"\n")
    }

    fn line(&mut self, text: &Text) -> io::Result<()> {
        self.put(&self.spell(text), 0)?;
        self.end_line()
    }

    /// Wrapped text whose later lines are indented past `lead`.
    fn hanging(&mut self, lead: &Text, text: &Text) -> io::Result<()> {
        let mut lead = self.spell(lead);
        let indent = lead.width();
        for line in wrap(&self.spell(text), self.settings.width.saturating_sub(indent).max(16)) {
            self.put(&std::mem::take(&mut lead), indent)?;
            self.put(&line, 0)?;
            self.end_line()?;
        }
        Ok(())
    }

    fn equations(&mut self, equations: &[Equation]) -> io::Result<()> {
        let width = |equation: &Equation| self.spell(&equation.left).width();
        let widths: Vec<usize> = equations.iter().map(width).collect();
        let widest = widths.iter().copied().max().unwrap_or(0);
        equations.iter().zip(widths).try_for_each(|(equation, width)| {
            let relation = format!("{} {} ", " ".repeat(widest - width), equation.relation);
            self.hanging(&(equation.left.clone() + relation), &equation.right)
        })
    }

    fn table(&mut self, table: &Table) -> io::Result<()> {
        let strong = |text: &Text| self.spell(&Text::strong(text.to_string()));
        let header: Vec<Text> = table.header.iter().map(strong).collect();
        let mut natural: Vec<usize> = header.iter().map(natural_width).collect();
        for cells in table.cells() {
            for (width, cell) in natural.iter_mut().zip(cells) {
                *width = natural_width(&self.cell(cell)).max(*width);
            }
        }
        for (index, panel) in panels(&natural, table.keys, self.settings.width).iter().enumerate() {
            if index > 0 {
                self.end_line()?;
            }
            if header.iter().any(|title| !title.is_empty()) {
                self.row(table, panel, &|_, column| header[column].clone())?;
                let rules = panel.iter().map(|&(_, width)| Text::dim("─".repeat(width)));
                self.line(&Text::join(rules, &" ".repeat(GUTTER)))?;
            }
            for row in &table.rows {
                match row {
                    Row::Cells(cells) => {
                        self.row(table, panel, &|s, column| s.cell(&cells[column]))?
                    }
                    Row::Gap(left_out) => self.hanging(&Text::dim("… "), &Text::dim(left_out))?,
                }
            }
        }
        let legend = table.legend();
        if legend.is_empty() { Ok(()) } else { self.line(&legend) }
    }

    fn cell(&self, cell: &Cell) -> Text {
        let Some(mark) = cell.mark else { return self.spell(&cell.text) };
        let style = if mark == Mark::Changed { Style::Strong } else { Style::Warning };
        let sign = Text::styled(style, mark.sign());
        self.spell(&(Text::styled(Style::Changed, cell.text.to_string() + " ") + sign))
    }

    fn row(
        &mut self,
        table: &Table,
        panel: &Panel,
        text: &dyn Fn(&Self, usize) -> Text,
    ) -> io::Result<()> {
        let cells: Vec<Vec<Text>> =
            panel.iter().map(|&(column, width)| wrap(&text(self, column), width)).collect();
        let blank = Text::default();
        for index in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            for (lines, &(column, width)) in cells.iter().zip(panel) {
                let line = lines.get(index).unwrap_or(&blank);
                let spare = width.saturating_sub(line.width());
                let before = if table.numeric.contains(&column) { spare } else { 0 };
                self.owed += before;
                self.put(line, width - before + GUTTER)?;
            }
            self.end_line()?;
        }
        Ok(())
    }

    fn listing(&mut self, listing: &Listing) -> io::Result<()> {
        let columns = Columns::of(listing, self);
        listing.lines.iter().try_for_each(|line| self.source_line(line, &columns))
    }

    /// A line and its notes. The notes of a line too long to have them beside it go below it.
    fn source_line(&mut self, line: &Line, columns: &Columns) -> io::Result<()> {
        let style = if line.current { Style::Strong } else { Style::Plain };
        let source = self.spell(&Text::styled(style, line.source.as_str()));
        let mut notes = Vec::new();
        for note in &line.notes {
            let mut label = self.spell(&Text::dim(note.label.as_str()));
            for text in wrap(&self.spell(&note.text), columns.note) {
                notes.push((std::mem::take(&mut label), text));
            }
        }
        let sources = wrap(&source, self.settings.width.saturating_sub(columns.margin()).max(16));
        let first = if source.width() > columns.source { sources.len() } else { 0 };
        let blank = Text::default();
        for row in 0..sources.len().max(first + notes.len()) {
            self.margin((row == 0).then_some(line), columns)?;
            self.put(sources.get(row).unwrap_or(&blank), columns.source + GUTTER)?;
            if let Some((label, text)) = row.checked_sub(first).and_then(|index| notes.get(index)) {
                self.owed += columns.label.saturating_sub(label.width());
                self.put(label, 0)?;
                self.owed += if columns.label > 0 { GUTTER } else { 0 };
                self.put(text, 0)?;
            }
            self.end_line()?;
        }
        Ok(())
    }

    fn margin(&mut self, line: Option<&Line>, columns: &Columns) -> io::Result<()> {
        let arrow = if line.is_some_and(|line| line.current) { "▶" } else { "" };
        self.put(&self.spell(&Text::warning(arrow)), columns.arrow)?;
        let number = line.and_then(|line| line.number).map(|n| n.to_string()).unwrap_or_default();
        let bar = if self.settings.ascii { '|' } else { '│' };
        self.put(&Text::dim(format!("{number:>0$} {bar} ", columns.number)), 0)
    }
}

/// The widths of the parts of a listing.
struct Columns {
    arrow: usize,
    number: usize,
    source: usize,
    label: usize,
    note: usize,
}

impl Columns {
    fn of(listing: &Listing, screen: &Screen) -> Columns {
        let lines = || listing.lines.iter();
        let notes = || lines().flat_map(|line| &line.notes);
        let width = |text: &str| screen.spell(&text.into()).width();
        let last = lines().filter_map(|line| line.number).max().unwrap_or(1);
        let mut columns = Columns {
            arrow: if lines().any(|line| line.current) { 2 } else { 0 },
            number: last.to_string().len(),
            source: 0,
            label: notes().map(|note| width(&note.label)).max().unwrap_or(0).min(16),
            note: notes().map(|note| natural_width(&screen.spell(&note.text))).max().unwrap_or(0),
        };
        let taken = columns.margin() + columns.label + 2 * GUTTER;
        let room = screen.settings.width.saturating_sub(taken).max(24);
        let most = room - columns.note.min(room / 2);
        let annotated = lines().filter(|line| !line.notes.is_empty());
        let fitting = annotated.map(|line| width(&line.source)).filter(|&width| width <= most);
        columns.source = fitting.max().unwrap_or(0);
        columns.note = room - columns.source;
        columns
    }

    fn margin(&self) -> usize {
        self.arrow + self.number + " | ".len()
    }
}

fn paint(style: Style) -> anstyle::Style {
    let plain = anstyle::Style::new();
    match style {
        Style::Plain | Style::Code => plain,
        Style::Strong => plain.bold(),
        Style::Dim => plain.dimmed(),
        Style::Math => AnsiColor::Cyan.on_default(),
        Style::Changed => AnsiColor::Cyan.on_default().bold(),
        Style::Good => AnsiColor::Green.on_default(),
        Style::Warning => AnsiColor::Yellow.on_default().bold(),
        Style::Bad => AnsiColor::Red.on_default().bold(),
    }
}

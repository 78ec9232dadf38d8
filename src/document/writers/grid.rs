//! Tables, listings and equations as the rows of a LaTeX table, for a page or a slide to hold.

use super::tex;
use crate::document::layout::{GUTTER, Panel, natural_width, panels, wrap};
use crate::document::{Block, Cell, Equation, Line, Listing, Mark, Row, Table, Text};

#[derive(Default)]
pub struct Grid {
    pub columns: String,
    /// What goes above and below the rows on each page.
    pub head: String,
    pub foot: String,
    pub rows: Vec<GridRow>,
    /// The widest cell of each column, if there is a head.
    pub widest: Vec<String>,
    /// Whether the rows are the steps of an iteration.
    pub stepwise: bool,
}

pub struct GridRow {
    pub cells: Vec<String>,
    /// About how many lines it takes.
    pub height: usize,
}

impl GridRow {
    pub fn tex(&self) -> String {
        self.cells.join(" & ") + " \\\\\n"
    }
}

/// A page on which about `line` characters fill a line.
#[derive(Clone, Copy)]
pub struct Page {
    pub line: usize,
}

impl Page {
    /// None for a block that is prose or a figure.
    pub fn grids(self, block: &Block) -> Vec<Grid> {
        match block {
            Block::Code(code) => vec![self.code(code)],
            Block::Table(table) if table.room > 0 => form(table),
            Block::Table(table) => self.table(table),
            Block::Listing(listing) => vec![self.listing(listing)],
            Block::Equations(equations) => vec![self.equations(equations)],
            _ => Vec::new(),
        }
    }

    /// A column that wraps at about `width` characters.
    fn wrapping(self, width: usize) -> String {
        let share = width as f64 / self.line as f64;
        format!(r">{{\raggedright\arraybackslash}}p{{{share:.3}\linewidth}}")
    }

    fn code(self, code: &str) -> Grid {
        let row =
            |line: &Text| GridRow { cells: vec![tex::verbatim(&line.to_string())], height: 1 };
        let rows = wrap(&code.trim_end().into(), self.line).iter().map(row).collect();
        Grid { columns: "l".into(), rows, ..Grid::default() }
    }

    fn table(self, table: &Table) -> Vec<Grid> {
        let mut natural: Vec<usize> = table.header.iter().map(natural_width).collect();
        for cells in table.cells() {
            for (width, cell) in natural.iter_mut().zip(cells) {
                *width = (natural_width(&cell.text) + cell.mark.map_or(0, |_| GUTTER)).max(*width);
            }
        }
        let panels = panels(&natural, table.keys, self.line);
        panels.iter().map(|panel| self.panel(table, panel, &natural)).collect()
    }

    fn panel(self, table: &Table, panel: &Panel, natural: &[usize]) -> Grid {
        let breaks = |column: usize| {
            let mut texts =
                table.cells().map(|cells| &cells[column].text).chain([&table.header[column]]);
            texts.any(|text| text.pieces().any(|(_, piece)| piece.contains('\n')))
        };
        let column = |&(column, width): &(usize, usize)| match table.numeric.contains(&column) {
            _ if width < natural[column] || breaks(column) => self.wrapping(width),
            true => "r".into(),
            false => "l".into(),
        };
        let row = |cells: &[Cell]| {
            let heights =
                panel.iter().map(|&(column, width)| wrap(&cells[column].text, width).len());
            let cells = panel.iter().map(|&(column, _)| cell(&cells[column])).collect();
            GridRow { cells, height: heights.max().unwrap_or(1) }
        };
        let across = |text: &Text| {
            let cell = format!(r"\multicolumn{{{}}}{{@{{}}l}}{{{}}}", panel.len(), tex::text(text));
            GridRow { cells: vec![cell], height: 1 }
        };
        let (mut head, mut foot) = ("\\toprule\n".to_owned(), "\\bottomrule\n".to_owned());
        if table.header.iter().any(|title| !title.is_empty()) {
            let titles: Vec<Cell> = table.header.iter().cloned().map(Cell::from).collect();
            head = head + &row(&titles).tex() + "\\midrule\n";
        }
        let legend = table.legend();
        if !legend.is_empty() {
            foot += &across(&legend).tex();
        }
        let rows = table.rows.iter().map(|content| match content {
            Row::Cells(cells) => row(cells),
            Row::Gap(left_out) => across(&Text::dim(format!("… {left_out}"))),
        });
        let columns = panel.iter().map(column).collect();
        let widest = panel.iter().map(|&(column, _)| {
            let cells = table.cells().map(|cells| &cells[column]);
            cells
                .max_by_key(|cell| (cell.text.width(), cell.mark.is_some()))
                .map(cell)
                .unwrap_or_default()
        });
        Grid {
            columns,
            head,
            foot,
            widest: widest.collect(),
            rows: rows.collect(),
            stepwise: !legend.is_empty(),
        }
    }

    fn listing(self, listing: &Listing) -> Grid {
        let annotated = listing.lines.iter().filter(|line| !line.notes.is_empty());
        let source =
            annotated.map(|line| line.source.chars().count()).max().unwrap_or(0).min(self.line / 2);
        let labels = listing
            .lines
            .iter()
            .flat_map(|line| &line.notes)
            .map(|note| note.label.chars().count());
        let note = self.line - source - labels.max().unwrap_or(0).min(self.line / 5) - 5 * GUTTER;
        let rows =
            listing.lines.iter().flat_map(|line| self.source_line(line, source, note)).collect();
        Grid { columns: format!("rlr{}", remainder(self.line - note)), rows, ..Grid::default() }
    }

    fn source_line(self, line: &Line, source_width: usize, note_width: usize) -> Vec<GridRow> {
        let number = line.number.map(|number| number.to_string()).unwrap_or_default();
        let mut margin = Text::from(if line.current { "▶ " } else { "" }) + Text::dim(number);
        let width = if line.notes.is_empty() { self.line - 8 } else { source_width };
        let sources = wrap(&line.source.as_str().into(), width);
        let row = |index: usize| {
            let margin = format!(r"{{\scriptsize {}}}", tex::text(&std::mem::take(&mut margin)));
            let code = tex::verbatim(&sources.get(index).map(Text::to_string).unwrap_or_default());
            let Some(note) = line.notes.get(index) else {
                return GridRow { cells: vec![margin, format!(r"\rlap{{{code}}}")], height: 1 };
            };
            let label = tex::text(&Text::dim(note.label.as_str()));
            let cells = vec![margin, code, label, tex::text(&note.text)];
            GridRow { cells, height: wrap(&note.text, note_width).len() }
        };
        (0..sources.len().max(line.notes.len())).map(row).collect()
    }

    fn equations(self, equations: &[Equation]) -> Grid {
        let left = equations.iter().map(|equation| equation.left.width()).max().unwrap_or(0);
        let width = self.line - left.min(self.line / 2) - 3 * GUTTER;
        let row = |Equation { left, relation, right }: &Equation| GridRow {
            cells: vec![tex::text(left), tex::math(relation), tex::text(right)],
            height: wrap(right, width).len(),
        };
        let rows = equations.iter().map(row).collect();
        Grid { columns: format!("rc{}", remainder(self.line - width)), rows, ..Grid::default() }
    }
}

/// Ruled boxes that fill the line, at most four beside each other so that each is wide enough.
fn form(table: &Table) -> Vec<Grid> {
    let titles = &table.header[1..];
    let across = titles.len().div_ceil(titles.len().div_ceil(4).max(1)).max(1);
    let blank = format!(r"p{{\dimexpr(\linewidth-5em)/{across}-9pt\relax}}|");
    // A line of handwriting takes 7 mm, which is two lines of print.
    let strut = format!(r"\rule[-{}mm]{{0pt}}{{{}mm}}", 7 * table.room - 3, 7 * table.room + 2);
    let grid = |titles: &[Text]| {
        let head = Vec::from_iter(table.header[..1].iter().chain(titles).map(tex::text));
        let row = |(index, cells): (usize, &[Cell])| {
            let rule = if index > 0 { r"\hline " } else { "" };
            let key = format!("{rule}{strut}{}", tex::text(&cells[0].text));
            let cells = [vec![key], vec![String::new(); titles.len()]].concat();
            GridRow { cells, height: 2 * table.room }
        };
        Grid {
            columns: format!(r"|p{{\dimexpr5em-10pt\relax}}|{}", blank.repeat(titles.len())),
            head: format!("\\hline\n{} \\\\\n\\hline\n", head.join(" & ")),
            foot: "\\hline\n".into(),
            rows: table.cells().enumerate().map(row).collect(),
            widest: head,
            stepwise: false,
        }
    };
    titles.chunks(across).map(grid).collect()
}

/// A column that wraps in what `taken` characters leave of the line.
fn remainder(taken: usize) -> String {
    let taken = 0.55 * taken as f64;
    format!(r">{{\raggedright\arraybackslash}}p{{\dimexpr\linewidth-{taken:.1}em\relax}}")
}

fn cell(cell: &Cell) -> String {
    let text = tex::text(&cell.text);
    let Some(mark) = cell.mark else { return text };
    let colour = if mark == Mark::Changed { "blue!70!black" } else { "red!70!black" };
    format!(
        r"\textcolor{{{colour}}}{{{text}\,${{}}^{{{}}}$}}",
        tex::math(mark.sign()).trim_matches('$')
    )
}

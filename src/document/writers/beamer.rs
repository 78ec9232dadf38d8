//! Beamer frames. A heading starts a frame, and what does not fit goes on in another.

use std::io::{self, Write};

use super::grid::{Grid, GridRow, Page};
use super::{latex, tex};
use crate::document::layout::wrap;
use crate::document::{Block, Text};

const PAGE: Page = Page { line: 84 };

/// The lines of small type that fit under a title.
const LINES: usize = 17;

/// The same two in normal type, which a short program gets.
const LARGE_PAGE: Page = Page { line: 68 };
const LARGE_LINES: usize = 13;

/// The width and height that a picture may take, in points.
const PICTURE: [f64; 2] = [390.0, 182.0];

/// Wrapped lines are only estimated, so a table that comes out too tall is shrunk.
const SHRUNK: &str = r"\ifdim\totalheight>0.8\textheight 0.8\textheight\else\totalheight\fi";

#[derive(Default)]
pub struct Slides {
    title: String,
    /// The lines that the open frame holds, if one is open.
    used: Option<usize>,
}

impl Slides {
    pub fn block(&mut self, out: &mut dyn Write, block: &Block) -> io::Result<()> {
        let height = |text: &Text| wrap(text, PAGE.line).len();
        match block {
            Block::Heading(title) => {
                self.title = tex::prose(title);
                self.close(out)
            }
            Block::Paragraph(text) => {
                self.make_room(out, height(text))?;
                latex::block(out, block, PAGE.line)
            }
            Block::List(items) => items.iter().try_for_each(|item| {
                self.make_room(out, height(item) + 1)?;
                latex::block(out, &Block::List(vec![item.clone()]), PAGE.line)
            }),
            Block::Figure(figure) => {
                let picture = figure.tikz(PICTURE).map_err(io::Error::other)?;
                self.make_room(out, LINES - 2)?;
                writeln!(out, "{{\\centering\n{picture}\\par}}")
            }
            Block::Listing(listing) if listing.lines.len() <= LARGE_LINES => {
                self.large_if_possible(out, block)
            }
            _ => PAGE.grids(block).iter().try_for_each(|grid| self.grid(out, grid)),
        }
    }

    fn large_if_possible(&mut self, out: &mut dyn Write, block: &Block) -> io::Result<()> {
        let lines = |grid: &Grid| grid.rows.iter().map(|row| row.height).sum::<usize>();
        match (&PAGE.grids(block)[..], &LARGE_PAGE.grids(block)[..]) {
            ([small], [large]) if lines(large) == lines(small) && lines(large) <= LARGE_LINES => {
                self.make_room(out, lines(large) * LINES / LARGE_LINES)?;
                write!(out, r"{{\normalsize")?;
                tabular(out, large, &large.rows)?;
                writeln!(out, "}}")
            }
            (grids, _) => grids.iter().try_for_each(|grid| self.grid(out, grid)),
        }
    }

    fn grid(&mut self, out: &mut dyn Write, grid: &Grid) -> io::Result<()> {
        let around = (grid.head.lines().count() + grid.foot.lines().count()).div_ceil(2);
        let mut rest = &grid.rows[..];
        while !rest.is_empty() {
            let (mut height, mut count) = (around + rest[0].height, 1);
            while let Some(row) = rest.get(count).filter(|row| height + row.height <= LINES) {
                (height, count) = (height + row.height, count + 1);
            }
            self.make_room(out, height)?;
            tabular(out, grid, &rest[..count])?;
            rest = &rest[count..];
        }
        Ok(())
    }

    fn make_room(&mut self, out: &mut dyn Write, height: usize) -> io::Result<()> {
        if self.used.is_some_and(|used| used + height > LINES) {
            self.close(out)?;
        }
        if self.used.is_none() {
            writeln!(out, r"\begin{{frame}}[t]{{{}}}", self.title)?;
            writeln!(
                out,
                r"\footnotesize\setlength{{\tabcolsep}}{{4pt}}\setlength{{\parskip}}{{1ex}}"
            )?;
        }
        *self.used.get_or_insert(0) += height + 1;
        Ok(())
    }

    pub fn close(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.used.take().map_or(Ok(()), |_| writeln!(out, r"\end{{frame}}"))
    }
}

/// The steps of an iteration appear one at a time.
fn tabular(out: &mut dyn Write, grid: &Grid, rows: &[GridRow]) -> io::Result<()> {
    writeln!(out, r"\resizebox*{{!}}{{{SHRUNK}}}{{%")?;
    write!(out, "\\begin{{tabular}}{{@{{}}{}@{{}}}}\n{}", grid.columns, grid.head)?;
    for (row, step) in rows.iter().zip(1..) {
        let reveal = |cell: &String| match grid.stepwise && row.cells.len() > 1 {
            true => format!(r"\visible<{step}->{{{cell}}}"),
            false => cell.clone(),
        };
        write!(out, "{}", GridRow { cells: row.cells.iter().map(reveal).collect(), ..*row }.tex())?;
    }
    writeln!(out, "{}\\end{{tabular}}}}\\par", grid.foot)
}

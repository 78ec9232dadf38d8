//! LaTeX for pdflatex. Long tables and listings break across pages.

use std::io::{self, Write};

use super::grid::{Grid, Page};
use super::{Format, Settings, tex};
use crate::document::Block;

const PACKAGES: &str = r"\usepackage{amsmath,amssymb,array,booktabs,longtable,xcolor,tikz}";

const ARTICLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}\raggedright";

const SLIDES: &str = r"\documentclass[aspectratio=169]{beamer}
\usefonttheme[onlymath]{serif}
\setbeamertemplate{navigation symbols}{}";

/// The points that one column of `--width` stands for: 100 fill the line of a whole document.
const COLUMN: f64 = 4.7;

/// The lines of a table that is not broken across pages.
const SHORT_TABLE: usize = 32;

const PICTURE_HEIGHT: f64 = 620.0;

pub fn begin(out: &mut dyn Write, settings: Settings) -> io::Result<()> {
    if !settings.standalone {
        return writeln!(out, "% Needs {PACKAGES}");
    }
    writeln!(out, "{}", if settings.format == Format::Beamer { SLIDES } else { ARTICLE })?;
    writeln!(out, r"\usepackage[T1]{{fontenc}}\usepackage{{lmodern}}")?;
    writeln!(out, "{PACKAGES}\n\\begin{{document}}")
}

pub fn end(out: &mut dyn Write, settings: Settings) -> io::Result<()> {
    if settings.standalone { writeln!(out, r"\end{{document}}") } else { Ok(()) }
}

pub fn block(out: &mut dyn Write, block: &Block, width: usize) -> io::Result<()> {
    let width = width.clamp(50, 400);
    match block {
        Block::Heading(title) => writeln!(out, r"\subsection*{{{}}}", tex::prose(title)),
        Block::Paragraph(text) => writeln!(out, "{}", tex::text(text)),
        Block::List(items) => {
            writeln!(out, r"\begin{{itemize}}")?;
            items.iter().try_for_each(|item| writeln!(out, r"\item {}", tex::text(item)))?;
            writeln!(out, r"\end{{itemize}}")
        }
        Block::Figure(figure) => write!(
            out,
            "{}",
            figure.tikz([COLUMN * width as f64, PICTURE_HEIGHT]).map_err(io::Error::other)?
        ),
        _ => Page { line: width * 92 / 100 }
            .grids(block)
            .iter()
            .try_for_each(|grid| table(out, grid)),
    }
}

/// A short table stays in one piece, and so can go in a float or a box.
fn table(out: &mut dyn Write, grid: &Grid) -> io::Result<()> {
    let Grid { columns, head, foot, rows, .. } = grid;
    let body =
        |out: &mut dyn Write| rows.iter().try_for_each(|row| out.write_all(row.tex().as_bytes()));
    writeln!(out, r"{{\small\setlength{{\tabcolsep}}{{4pt}}\noindent")?;
    if rows.iter().map(|row| row.height).sum::<usize>() <= SHORT_TABLE {
        write!(out, "\\begin{{tabular}}{{@{{}}{columns}@{{}}}}\n{head}")?;
        body(out)?;
        return writeln!(out, r"{foot}\end{{tabular}}\par\smallskip}}");
    }
    writeln!(out, r"\begin{{longtable}}[l]{{@{{}}{columns}@{{}}}}")?;
    if !head.is_empty() {
        // A row that is measured and not shown lines the heading up in the first run of LaTeX.
        writeln!(out, "{} \\kill\n{head}\\endhead\n{foot}\\endfoot", grid.widest.join(" & "))?;
    }
    body(out)?;
    writeln!(out, r"\end{{longtable}}}}")
}

//! LaTeX for pdflatex. Tables and listings are `longtable`s, so they break across pages.

use std::io::{self, Write};

use super::{Settings, tex};
use crate::render::layout::{GUTTER, Panel, natural_width, panels, wrap};
use crate::render::{Block, Cell, Equation, Listing, Mark, Row, Table, Text};

const PACKAGES: &str = r"\usepackage{amsmath,amssymb,array,booktabs,longtable,xcolor,tikz}";

/// About how many characters of small type fill a line.
const LINE: usize = 92;

pub fn begin(out: &mut dyn Write, settings: Settings) -> io::Result<()> {
    if !settings.standalone {
        return writeln!(out, "% Needs {PACKAGES}");
    }
    writeln!(out, r"\documentclass{{article}}")?;
    writeln!(out, r"\usepackage[T1]{{fontenc}}\usepackage{{lmodern}}")?;
    writeln!(out, r"\usepackage[a4paper,margin=2cm]{{geometry}}")?;
    writeln!(out, "{PACKAGES}")?;
    writeln!(out, r"\setlength{{\parindent}}{{0pt}}\setlength{{\parskip}}{{1ex}}\raggedright")?;
    writeln!(out, r"\begin{{document}}")
}

pub fn end(out: &mut dyn Write, settings: Settings) -> io::Result<()> {
    if settings.standalone { writeln!(out, r"\end{{document}}") } else { Ok(()) }
}

pub fn block(out: &mut dyn Write, block: &Block) -> io::Result<()> {
    match block {
        Block::Heading(title) => writeln!(out, r"\subsection*{{{}}}", tex::prose(title)),
        Block::Paragraph(text) => writeln!(out, "{}", tex::text(text)),
        Block::List(items) => {
            writeln!(out, r"\begin{{itemize}}")?;
            items.iter().try_for_each(|item| writeln!(out, r"\item {}", tex::text(item)))?;
            writeln!(out, r"\end{{itemize}}")
        }
        Block::Code(code) => {
            writeln!(out, r"\begin{{flushleft}}\small")?;
            for line in wrap(&code.trim_end().into(), LINE) {
                writeln!(out, r"\mbox{{{}}}\\", tex::verbatim(&line.to_string()))?;
            }
            writeln!(out, r"\end{{flushleft}}")
        }
        Block::Table(content) => table(out, content),
        Block::Listing(content) => listing(out, content),
        Block::Equations(content) => equations(out, content),
    }
}

/// A column that wraps at about `width` characters.
fn paragraph_column(width: usize) -> String {
    let share = width as f64 / LINE as f64;
    format!(r">{{\raggedright\arraybackslash}}p{{{share:.3}\linewidth}}")
}

fn begin_table(out: &mut dyn Write, columns: &str) -> io::Result<()> {
    writeln!(out, r"{{\small\setlength{{\tabcolsep}}{{4pt}}")?;
    writeln!(out, r"\begin{{longtable}}[l]{{@{{}}{columns}@{{}}}}")
}

fn end_table(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r"\end{{longtable}}}}")
}

fn table(out: &mut dyn Write, table: &Table) -> io::Result<()> {
    let mut natural: Vec<usize> = table.header.iter().map(natural_width).collect();
    for cells in table.cells() {
        for (width, cell) in natural.iter_mut().zip(cells) {
            *width = (natural_width(&cell.text) + cell.mark.map_or(0, |_| GUTTER)).max(*width);
        }
    }
    panels(&natural, table.keys, LINE).iter().try_for_each(|part| panel(out, table, part, &natural))
}

fn panel(out: &mut dyn Write, table: &Table, panel: &Panel, natural: &[usize]) -> io::Result<()> {
    let column = |&(column, width): &(usize, usize)| match table.numeric.contains(&column) {
        _ if width < natural[column] => paragraph_column(width),
        _ if table.cells().any(|cells| cells[column].text.to_string().contains('\n')) => {
            paragraph_column(width)
        }
        true => "r".into(),
        false => "l".into(),
    };
    let row = |cell: &dyn Fn(usize) -> String| {
        panel.iter().map(|&(column, _)| cell(column)).collect::<Vec<_>>().join(" & ")
    };
    let across = |text: &Text| {
        format!(r"\multicolumn{{{}}}{{@{{}}l}}{{{}}}\\", panel.len(), tex::text(text))
    };
    begin_table(out, &panel.iter().map(column).collect::<String>())?;
    writeln!(out, r"\toprule")?;
    if table.header.iter().any(|title| !title.is_empty()) {
        writeln!(out, r"{} \\ \midrule", row(&|column| tex::text(&table.header[column])))?;
    }
    writeln!(out, r"\endhead \bottomrule")?;
    let legend = table.legend();
    if !legend.is_empty() {
        writeln!(out, "{}", across(&legend))?;
    }
    writeln!(out, r"\endfoot")?;
    for content in &table.rows {
        match content {
            Row::Cells(cells) => writeln!(out, r"{} \\", row(&|column| cell(&cells[column])))?,
            Row::Gap(left_out) => writeln!(out, "{}", across(&Text::dim(format!("… {left_out}"))))?,
        }
    }
    end_table(out)
}

fn cell(cell: &Cell) -> String {
    let text = tex::text(&cell.text);
    let Some(mark) = cell.mark else { return text };
    let colour = if mark == Mark::Changed { "blue!70!black" } else { "red!70!black" };
    format!(r"\textcolor{{{colour}}}{{{text}\,{}}}", tex::math(mark.sign()))
}

fn listing(out: &mut dyn Write, listing: &Listing) -> io::Result<()> {
    let annotated = listing.lines.iter().filter(|line| !line.notes.is_empty());
    let source = annotated.map(|line| line.source.chars().count()).max().unwrap_or(0).min(LINE / 2);
    let labels = listing.lines.iter().flat_map(|line| &line.notes).map(|note| note.label.len());
    let note = LINE - source - labels.max().unwrap_or(0).min(16) - 5 * GUTTER;
    begin_table(out, &format!("rlr{}", paragraph_column(note)))?;
    for line in &listing.lines {
        let number = line.number.map(|number| number.to_string()).unwrap_or_default();
        let mut margin = Text::from(if line.current { "▶ " } else { "" }) + Text::dim(number);
        let width = if line.notes.is_empty() { LINE - 8 } else { source };
        let sources = wrap(&line.source.as_str().into(), width);
        for row in 0..sources.len().max(line.notes.len()) {
            let code = tex::verbatim(&sources.get(row).map(Text::to_string).unwrap_or_default());
            write!(out, "{} & ", tex::text(&std::mem::take(&mut margin)))?;
            match line.notes.get(row) {
                Some(note) => {
                    let label = tex::text(&Text::dim(note.label.as_str()));
                    writeln!(out, r"{code} & {label} & {} \\", tex::text(&note.text))?;
                }
                None => writeln!(out, r"\rlap{{{code}}} \\")?,
            }
        }
    }
    end_table(out)
}

fn equations(out: &mut dyn Write, equations: &[Equation]) -> io::Result<()> {
    let left = equations.iter().map(|equation| equation.left.width()).max().unwrap_or(0);
    let right = paragraph_column(LINE - left.min(LINE / 2) - 3 * GUTTER);
    begin_table(out, &format!("rc{right}"))?;
    for Equation { left, relation, right } in equations {
        writeln!(out, r"{} & {} & {} \\", tex::text(left), tex::math(relation), tex::text(right))?;
    }
    end_table(out)
}

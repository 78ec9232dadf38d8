//! Markdown with GitHub's tables.

use std::io::{self, Write};

use super::{Settings, terminal};
use crate::document::{Block, Cell, Row, Style, Table, Text, ascii, printable};

pub fn block(out: &mut dyn Write, block: &Block, settings: Settings) -> io::Result<()> {
    let prose = |text: &Text| inline(text, settings, false);
    match block {
        Block::Heading(title) => writeln!(out, "## {}", prose(&title.as_str().into())),
        Block::Paragraph(text) => writeln!(out, "{}", prose(text)),
        Block::List(items) => items.iter().try_for_each(|item| writeln!(out, "- {}", prose(item))),
        Block::Figure(figure) => self::block(out, &figure.as_text(settings), settings),
        Block::Table(content) => table(out, content, settings),
        Block::Code(_) | Block::Listing(_) | Block::Equations(_) => {
            let mut drawn = Vec::new();
            terminal::block(&mut drawn, block, Settings { colour: false, ..settings })?;
            let drawn = String::from_utf8_lossy(&drawn);
            let fence = fence(&drawn, 3);
            writeln!(out, "{fence}text\n{drawn}{fence}")
        }
    }
}

fn table(out: &mut dyn Write, table: &Table, settings: Settings) -> io::Result<()> {
    let text = |text: &Text| inline(text, settings, true);
    let cell = |cell: &Cell| match cell.mark {
        None => text(&cell.text),
        Some(mark) => text(&(Text::strong(cell.text.to_string()) + " " + mark.sign())),
    };
    let mut row = |cells: Vec<String>| writeln!(out, "| {} |", cells.join(" | "));
    let columns = 0..table.header.len();
    row(table.header.iter().map(text).collect())?;
    let rule = |column| if table.numeric.contains(&column) { "--:" } else { "---" };
    row(columns.clone().map(|column| rule(column).to_owned()).collect())?;
    for content in &table.rows {
        row(match content {
            Row::Cells(cells) => cells.iter().map(cell).collect(),
            Row::Gap(left_out) => {
                let first = text(&format!("… {left_out}").into());
                [first].into_iter().chain(columns.clone().skip(1).map(|_| String::new())).collect()
            }
        })?;
    }
    let legend = table.legend();
    if legend.is_empty() { Ok(()) } else { writeln!(out, "\n{}", text(&legend)) }
}

fn inline(text: &Text, settings: Settings, in_table: bool) -> String {
    let mut markdown = String::new();
    for (style, piece) in text.pieces() {
        let piece = if settings.ascii { ascii(piece) } else { piece.into() };
        let piece = printable(&piece);
        markdown += &match style {
            Style::Code if in_table => code(&piece.replace('|', "\\|")),
            Style::Code => code(&piece),
            Style::Strong | Style::Bad if !piece.trim().is_empty() => {
                // Emphasis may not begin or end with a space.
                let escaped = escape(&piece);
                escaped.replacen(escaped.trim(), &format!("**{}**", escaped.trim()), 1)
            }
            _ => escape(&piece),
        };
    }
    if in_table { markdown } else { no_block_marker(markdown.trim_start()) }
}

fn code(text: &str) -> String {
    let (fence, pad) = (fence(text, 1), if text.contains('`') { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", text.replace('\n', " "))
}

/// More backticks than `text` has in a row.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' => escaped += "<br>",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '\\' | '`' | '*' | '_' | '[' | '|' | '&' | '~' | '$' | '#' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// Keeps a line that starts with `-`, `+` or `1.` from becoming a list.
fn no_block_marker(line: &str) -> String {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = &line[..line.len() - rest.len()];
    let markers: &[&str] = if digits.is_empty() { &["-", "+", "="] } else { &[". ", ") "] };
    let slash = if markers.iter().any(|marker| rest.starts_with(marker)) { "\\" } else { "" };
    format!("{digits}{slash}{rest}")
}

//! The tables of a document, for a spreadsheet.

use std::io::{self, Write};

use super::Settings;
use crate::document::{Row, Table, Text, ascii};

pub fn table(out: &mut dyn Write, table: &Table, settings: Settings) -> io::Result<()> {
    let field = |text: &Text| {
        let text = text.to_string();
        inert(if settings.ascii { ascii(&text).into_owned() } else { text })
    };
    // Through memory, because the csv crate hides the kind of an error, such as a closed pipe.
    let mut sheet = csv::Writer::from_writer(Vec::new());
    sheet.write_record(table.header.iter().map(field))?;
    for row in &table.rows {
        match row {
            Row::Cells(cells) => {
                sheet.write_record(cells.iter().enumerate().map(|(column, cell)| {
                    let number = table.numeric.contains(&column).then(|| figure(&cell.text));
                    number.flatten().unwrap_or_else(|| field(&cell.text))
                }))?
            }
            Row::Gap(left_out) => {
                let blanks = table.header.iter().skip(1).map(|_| String::new());
                sheet.write_record([field(&left_out.as_str().into())].into_iter().chain(blanks))?;
            }
        }
    }
    sheet.flush()?;
    out.write_all(sheet.get_ref())
}

/// A count without its grouping commas, which some locales read as decimal; for `-`, a blank.
fn figure(text: &Text) -> Option<String> {
    match text.to_string().replace(',', "") {
        dash if dash == "-" => Some(String::new()),
        digits => digits.bytes().all(|byte| byte.is_ascii_digit()).then_some(digits),
    }
}

/// A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.
fn inert(text: String) -> String {
    let is_number = text.strip_prefix('-').is_some_and(|rest| rest.parse::<u64>().is_ok());
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number;
    if is_formula || text.starts_with(['\t', '\r']) { format!("'{text}") } else { text }
}

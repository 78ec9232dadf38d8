//! `soundcheck domains`

use serde_json::{Value, json};

use crate::analysis::Analysis;
use crate::cli::{Context, Failure};
use crate::document::{Document, Table, Text};

/// List every analysis
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck domains --format json")]
pub struct Args {}

pub fn run(_: Args, cx: &mut Context) -> Result<(), Failure> {
    let analyses = Analysis::basic();
    let entry = |one: &Analysis| json!({"name": one.name(), "numeric": one.is_numeric(), "summary": one.summary()});
    cx.emit(
        || document(&analyses),
        || json!({"domains": Value::from_iter(analyses.iter().map(entry))}),
    )
}

fn document(analyses: &[Analysis]) -> Document {
    let mut table = Table::new(["analysis", "numeric", "what it finds"]);
    for analysis in analyses {
        let numeric = if analysis.is_numeric() { "yes" } else { "no" };
        table.row([Text::code(analysis.name()), numeric.into(), analysis.summary().into()]);
    }
    let products = Text::from("Any two numeric domains make a reduced product: ")
        + Text::code("-d interval+congruence");
    let mut document = Document::new();
    document.table(table).paragraph(products);
    document
}

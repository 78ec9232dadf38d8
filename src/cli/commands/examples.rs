//! `soundcheck examples`

use serde_json::json;

use crate::cli::{Context, Failure, corpus};
use crate::document::{Document, Format, Table, Text};

/// List the built-in programs, or print one
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck examples
  soundcheck examples count > mine.imp
  soundcheck analyze count -d interval     any command takes an example's name as its FILE")]
pub struct Args {
    /// The example to print
    name: Option<String>,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let Some(name) = args.name else { return list(cx) };
    let example = corpus::find(&name).ok_or_else(|| {
        let guess = corpus::nearest(&name).map(|near| format!("; did you mean `{near}`?"));
        Failure::input(format!("there is no example `{name}`{}", guess.unwrap_or_default()))
    })?;
    match cx.settings.format {
        Format::Text => Ok(cx.out().write_all(example.text.as_bytes())?),
        Format::Json => cx.json(&json!({"name": example.name, "program": example.text})),
        _ => cx.show(Document::new().code(example.text)),
    }
}

fn list(cx: &mut Context) -> Result<(), Failure> {
    let examples = corpus::all();
    if cx.wants_json() {
        let entry =
            |e: &corpus::Example| json!({"name": e.name, "topic": e.topic, "summary": e.summary()});
        return cx.json(&json!({"examples": examples.iter().map(entry).collect::<Vec<_>>()}));
    }
    let mut table = Table::new(["example", "topic", "what it shows"]);
    for example in &examples {
        table.row([Text::code(&example.name), Text::dim(&example.topic), example.summary().into()]);
    }
    let hint = Text::from("Use a name as the FILE of any command: ")
        + Text::code("soundcheck analyze count");
    cx.show(Document::new().table(table).paragraph(hint))
}

//! `soundcheck exercise`

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde_json::json;

use crate::analysis::Analysis;
use crate::cfg::Init;
use crate::cli::{Context, Failure, files};
use crate::course::exercise::{ExerciseSearch, Kind, MAX_MISSES};
use crate::course::grade::Sheet;
use crate::document::{Document, Format, Settings, Text, count, grouped};
use crate::views::exercise::Sheets;

/// Generate exercises, each with a question sheet and a worked solution
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck exercise --kind iterate
  soundcheck exercise --kind narrowing-helps --count 30 --seed 7 --out week4
  soundcheck exercise --kind dataflow -d available --dialect tip
  soundcheck exercise --kind separates -d octagon,interval --format latex --out exam")]
pub struct Args {
    /// What the exercises teach
    #[arg(long, value_enum)]
    kind: Kind,
    /// How many, at most 999
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..1000))]
    count: u16,
    /// Which ones: the same seed gives the same exercises
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write them into this folder, in Markdown or with --format latex in LaTeX
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The domain [default: interval]; for `separates`, the one that proves and the one that cannot;
    /// for `dataflow` and `relational`, each in turn by default
    #[arg(short, long = "domain", value_name = "DOMAIN", value_delimiter = ',')]
    domains: Vec<Analysis>,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    if cx.init == Init::Zero {
        return Err(Failure::input("exercises assume arbitrary initial values; leave out --init"));
    }
    let (settings, extension) = sheet_format(cx.settings)?;
    let interrupt = cx.interrupt();
    let dialect = cx.loader.dialect().unwrap_or_default();
    let search =
        ExerciseSearch::new(args.kind, args.domains, dialect, args.seed, interrupt.clone());
    let kind = args.kind.to_possible_value().map(|it| it.get_name().to_owned()).unwrap_or_default();
    let mut listed = Vec::new();
    for (number, exercise) in (1..=usize::from(args.count)).zip(search.map_err(Failure::input)?) {
        let stem =
            format!("{kind}-{number:0digits$}", digits = if args.count > 99 { 3 } else { 2 });
        let sheets = Sheets { exercise: &exercise, number, stem: &stem };
        if let Some(folder) = &args.out {
            write(&sheets, folder, settings, extension, cx)?;
        } else if !cx.wants_json() {
            cx.show(sheets.question().append(sheets.solution()))?;
        }
        listed.push(sheets.json(|document| settings.render(document)));
    }
    if cx.wants_json() {
        cx.json(&json!({"kind": kind, "seed": args.seed.to_string(), "exercises": listed}))?;
    } else if let Some(folder) = args.out.filter(|_| !listed.is_empty()) {
        let wrote = Text::from(format!("Wrote {} to ", count(listed.len(), "exercise")));
        let note = wrote + Text::code(folder.display().to_string()) + ".";
        Settings { format: Format::Text, ..cx.settings }
            .write(cx.out(), Document::new().paragraph(note))?;
    }
    let why = format!("{} drafts in a row gave nothing new", grouped(MAX_MISSES));
    Err(Failure::limit(match listed.len() {
        found if found == usize::from(args.count) => return Ok(()),
        found if interrupt.is_due() => format!("interrupted after {}", count(found, "exercise")),
        0 => format!(
            "found no `{kind}` exercise ({why}); these domains or this dialect may have none"
        ),
        found => format!("found only {} ({why}); ask for fewer", count(found, "exercise")),
    }))
}

/// How the sheets are written to files, and their extension.
fn sheet_format(chosen: Settings) -> Result<(Settings, &'static str), Failure> {
    let (format, extension) = match chosen.format {
        Format::Text | Format::Markdown | Format::Json => (Format::Markdown, "md"),
        Format::Latex | Format::Beamer => (chosen.format, "tex"),
        _ => return Err(Failure::input("sheets are text, markdown, latex, beamer or json")),
    };
    Ok((
        Settings { format, ascii: chosen.ascii, standalone: true, ..Settings::default() },
        extension,
    ))
}

fn write(
    sheets: &Sheets,
    folder: &Path,
    settings: Settings,
    extension: &str,
    cx: &Context,
) -> Result<(), Failure> {
    files::create_folder(folder)?;
    let answers = folder.join(sheets.answers_file());
    // A sheet that someone has filled in would be lost, or else left with another program.
    if answers.is_file() && !Sheet::is_blank(&cx.loader.text(&answers)?.text) {
        let name = answers.display();
        return Err(Failure::input(format!(
            "{name} has answers in it; move it, or use another --out"
        )));
    }
    files::write(&folder.join(sheets.program_file()), &sheets.exercise.draft.text)?;
    for (part, document) in [("question", sheets.question()), ("solution", sheets.solution())] {
        let path = folder.join(format!("{}-{part}.{extension}", sheets.stem));
        files::write_with(&path, |out| settings.write(out, &document))?;
    }
    files::write(&answers, sheets.answers(false))
}

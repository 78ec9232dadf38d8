//! `soundcheck grade`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::analyze::{require_stable, solve};
use crate::analysis::{Analysis, Options};
use crate::cfg::Cfg;
use crate::cli::flags::{AnalysisFlags, CollectFlags, FromFlags};
use crate::cli::load::Loader;
use crate::cli::{Context, Failure, files};
use crate::concrete::CollectOptions;
use crate::course::grade::{Key, Sheet};
use crate::document::Format;
use crate::views::grade::{Marked, Report};

/// Every distinct answer is held against them all, so fewer than `collect` holds.
const STATES: usize = 200_000;

/// Mark answer sheets by their meaning
#[derive(clap::Args)]
#[command(
    after_help = "An answer sheet has lines such as `3: 0 <= i <= 9`, `head: x ∈ [0, +∞]` and `exit: ⊥`.

Examples:
  soundcheck grade count answers.txt
  soundcheck grade task.imp submissions/ -d octagon --format csv > marks.csv"
)]
pub struct Args {
    /// The program: a file, or the name of an example
    file: PathBuf,
    /// Answer sheets, folders of them, or `-`
    #[arg(required = true)]
    answers: Vec<PathBuf>,
    /// The analysis whose result is expected
    #[arg(short, long, default_value = "interval")]
    domain: Analysis,
    /// Give the reasons for each sheet, in place of one table for them all
    #[arg(long)]
    each: bool,
    #[command(flatten)]
    from: FromFlags,
    #[command(flatten)]
    flags: AnalysisFlags,
    #[command(flatten)]
    collection: CollectFlags,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    if !args.domain.is_a_condition() {
        return Err(Failure::input(format!(
            "an answer is a condition on integers, and `{}` gives none; use a numeric domain",
            args.domain.name()
        )));
    }
    let source = cx.loader.program(&args.file)?;
    let paths = files::expand(&args.answers, &[])?;
    let cfg = Arc::new(Cfg::lower(source.program.clone(), cx.init));
    let options = Options { starts: args.from.starts(&cfg)?, ..args.flags.options() };
    let mut outcomes = solve(&source, &cfg, &[args.domain], &options)?;
    require_stable(&outcomes)?;
    let bounds = CollectOptions { from: options.starts, ..CollectOptions::with_max_states(STATES) };
    let mut key = Key::new(outcomes.remove(0), &args.collection.over(bounds));

    let is_class = paths != args.answers || paths.len() > 1;
    let mut sheets = Vec::new();
    for path in &paths {
        sheets.push(match mark(&mut key, path, &cx.loader) {
            Ok(marked) => marked,
            Err(failure) if is_class => unreadable(path, &failure),
            Err(failure) => return Err(failure),
        });
    }
    let report = Report { source: &source, key: &key, sheets: &sheets };
    if cx.wants_json() {
        cx.json(&report.json())?;
    } else if is_class && !args.each {
        cx.show(&report.class(cx.settings.format == Format::Csv))?;
    } else {
        sheets.iter().try_for_each(|sheet| cx.show(&report.in_detail(sheet)))?;
    }
    if sheets.iter().any(|sheet| !sheet.problems.is_empty()) {
        return Err(Failure::input(""));
    }
    if sheets.iter().all(Marked::is_all_right) { Ok(()) } else { Err(Failure::Finding) }
}

fn mark(key: &mut Key, path: &Path, loader: &Loader) -> Result<Marked, Failure> {
    let input = loader.text(path)?;
    if input.text.trim().is_empty() {
        return Err(Failure::input(format!("{} is empty; there is no answer in it", input.name)));
    }
    let sheet = Sheet::read(&key.outcome.cfg().program, &input.text);
    sheet.problems.iter().for_each(|problem| input.error(problem).print());
    let marks = sheet.answers.iter().map(|(&point, answer)| (point, key.mark(point, answer)));
    let problems = sheet.problems.iter().map(ToString::to_string).collect();
    Ok(Marked { file: input.name, marks: marks.collect(), problems })
}

fn unreadable(path: &Path, failure: &Failure) -> Marked {
    failure.print();
    let problem = failure.message().lines().next().unwrap_or_default().to_owned();
    Marked { file: path.display().to_string(), marks: Default::default(), problems: vec![problem] }
}

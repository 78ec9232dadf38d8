//! `soundcheck grade`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Parser;
use itertools::Itertools;

use super::analyze::{require_stable, solve};
use crate::analysis::{Analysis, Options};
use crate::cfg::Cfg;
use crate::cli::flags::{AnalysisFlags, CollectFlags, FromFlags};
use crate::cli::load::{Input, Loader};
use crate::cli::{Context, Failure, files};
use crate::concrete::CollectOptions;
use crate::course::grade::{Key, Part, Runs, Sheet, Topic};
use crate::document::Format;
use crate::views::grade::{MarkReport, Marked};

/// Every distinct answer is held against them all, so fewer than `collect` holds.
const STATES: usize = 200_000;

/// Mark answer sheets by their meaning
#[derive(clap::Args)]
#[command(
    after_help = "An answer sheet has lines such as `3: 0 <= i <= 9`, `head: x ∈ [0, +∞]` and `exit: ⊥`.
It may also have sets of facts, as in `3: {x, y}`, and a table of iterates under the header
`point | round 1 | round 2`.

Examples:
  soundcheck grade count answers.txt
  soundcheck grade count answers.txt -d live
  soundcheck grade count answers.txt --part 'a=--narrow 0'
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
    /// Mark the lines that start with `(NAME)` against the analysis that FLAGS choose; repeatable
    #[arg(long = "part", value_name = "NAME=FLAGS", value_parser = named_part)]
    parts: Vec<(String, PartFlags)>,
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

/// The analysis of a part. Without `-d`, it has the main one's domain.
#[derive(Clone, Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct PartFlags {
    #[arg(short, long)]
    domain: Option<Analysis>,
    #[command(flatten)]
    flags: AnalysisFlags,
}

fn named_part(text: &str) -> Result<(String, PartFlags), String> {
    let is_name = |name: &str| !name.is_empty() && name.chars().all(char::is_alphanumeric);
    let (name, flags) =
        text.split_once('=').filter(|it| is_name(it.0)).ok_or("write it as in 'a=-d sign'")?;
    let flags = PartFlags::try_parse_from(flags.split_whitespace()).map_err(|error| {
        error
            .to_string()
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("error: ")
            .to_owned()
    })?;
    Ok((name.into(), flags))
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let source = cx.loader.program(&args.file)?;
    let paths = files::expand(&args.answers, &[])?;
    let is_class = paths != args.answers || paths.len() > 1;
    let main = (String::new(), PartFlags { domain: None, flags: args.flags });
    let parts = [vec![main], args.parts].concat();
    let names = Vec::from_iter(parts.iter().map(|(name, _)| name.clone()));
    if let Some(twice) = names.iter().duplicates().next() {
        return Err(Failure::input(format!("--part names `{twice}` twice")));
    }
    let mut sheets = Vec::new();
    for path in &paths {
        let input = read(path, &cx.loader);
        let sheet = input.map(|input| (Sheet::read(&source.program, &names, &input.text), input));
        sheets.push(if is_class { sheet } else { Ok(sheet?) });
    }

    let cfg = Arc::new(Cfg::lower(source.program.clone(), cx.init));
    let (starts, interrupt) = (args.from.starts(&cfg)?, cx.interrupt());
    let bounds = CollectOptions {
        from: starts.clone(),
        interrupt: interrupt.clone(),
        ..CollectOptions::mixed(STATES)
    };
    let mut key = Key { parts: Vec::new(), runs: Runs::new(&cfg, args.collection.over(bounds)) };
    for (index, (name, part)) in parts.into_iter().enumerate() {
        let mut asked = sheets.iter().flatten().flat_map(|(sheet, _)| sheet.answers.keys());
        let record = asked.any(|it| it.part == index && matches!(it.topic, Topic::Round(_)));
        let (starts, interrupt) = (starts.clone(), interrupt.clone());
        let options = Options { record, starts, interrupt, ..part.flags.options() };
        let analysis = part.domain.unwrap_or_else(|| args.domain.clone());
        let mut outcomes = solve(&source, &cfg, &[analysis], &options)?;
        // The first rounds of an analysis that never stabilises can still be marked.
        if index == 0 && !record {
            require_stable(&outcomes)?;
        }
        key.parts.push(Part::new(&name, outcomes.remove(0), options));
    }

    let mut marked = Vec::new();
    for (path, sheet) in paths.iter().zip(sheets) {
        marked.push(match sheet {
            Ok((mut sheet, input)) => {
                let marks = key
                    .mark(&mut sheet, &interrupt)
                    .ok_or_else(|| Failure::limit("interrupted"))?;
                sheet.problems.iter().for_each(|problem| input.error(problem).print());
                let problems = sheet.problems.iter().map(ToString::to_string).collect();
                Marked { file: input.name, student: sheet.student, marks, problems }
            }
            Err(failure) => unreadable(path, &failure),
        });
    }
    let report = MarkReport { source: &source, key: &key, sheets: &marked };
    let is_csv = cx.settings.format == Format::Csv;
    if cx.wants_json() {
        cx.json(&report.json())?;
    } else if is_class && !args.each {
        cx.show(&report.class(is_csv))?;
    } else if is_csv {
        cx.show(&report.as_rows(args.each))?;
    } else {
        marked.iter().try_for_each(|sheet| cx.show(&report.in_detail(sheet)))?;
    }
    if marked.iter().any(|sheet| !sheet.problems.is_empty()) {
        return Err(Failure::input(""));
    }
    if marked.iter().all(Marked::is_all_right) { Ok(()) } else { Err(Failure::Finding) }
}

fn read(path: &Path, loader: &Loader) -> Result<Input, Failure> {
    let input = loader.text(path)?;
    if input.text.trim().is_empty() {
        return Err(Failure::input(format!("{} is empty; there is no answer in it", input.name)));
    }
    Ok(input)
}

fn unreadable(path: &Path, failure: &Failure) -> Marked {
    failure.print();
    let problem = failure.message().lines().next().unwrap_or_default().to_owned();
    Marked { file: path.display().to_string(), problems: vec![problem], ..Marked::default() }
}

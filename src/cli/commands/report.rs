//! `soundcheck report`

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::json;

use super::analyze::{require_stable, solve};
use crate::analysis::{Analysis, Options};
use crate::cfg::Cfg;
use crate::cli::flags::{AnalysisFlags, CollectFlags, DomainFlags, FromFlags, RunFlags};
use crate::cli::{Context, Failure, files};
use crate::concrete::{self, CollectOptions, Limits, RunOptions};
use crate::document::{Document, Text};
use crate::views::report::Page;

/// A program this small is also shown in these domains, unless `-d` names several.
const SMALL_VARIABLES: usize = 8;
const SMALL_POINTS: usize = 100;
const COMPANIONS: [&str; 4] = ["interval", "sign", "octagon", "polyhedra"];

/// Write one interactive HTML page about a program, which works offline
#[derive(clap::Args)]
#[command(
    after_help = "With at most one -d, the page of a small program also offers interval, sign, \
octagon and polyhedra. It holds 3000 collected states unless --max-states says otherwise, and the \
first 500 steps of one run.

Example:
  soundcheck report count -d interval -o count.html"
)]
#[command(group(clap::ArgGroup::new("initial").args(["from", "set"])))]
pub struct Args {
    /// A program, `-` for standard input, or the name of an example
    file: PathBuf,
    #[command(flatten)]
    domains: DomainFlags,
    /// The page to write [default: standard output]
    #[arg(short, long, value_name = "OUT.html")]
    out: Option<PathBuf>,
    #[command(flatten)]
    from: FromFlags,
    #[command(flatten)]
    flags: AnalysisFlags,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    collection: CollectFlags,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let source = cx.loader.program(&args.file)?;
    let cfg = Arc::new(Cfg::lower(source.program.clone(), cx.init));
    let starts = args.from.starts(&cfg)?;
    let chosen = args.domains.or(&["interval"]);
    let options = Options { starts: starts.clone(), record: true, ..args.flags.options() };
    let outcomes = solve(&source, &cfg, &with_companions(&chosen, &cfg), &options)?;

    let limits = Limits { steps: Page::STEPS, ..Limits::RUN };
    let mut run_options = RunOptions { trace: true, limits, ..args.run.options(&cfg)? };
    if let Some(start) = starts.first().filter(|_| run_options.given.set.is_empty()) {
        // The run must begin in a state that the invariants cover.
        run_options.given.set = start.clone();
    }
    let run = concrete::run(&cfg, &run_options).map_err(Failure::input)?;
    let defaults = CollectOptions { from: starts, ..CollectOptions::mixed(Page::STATES) };
    let collection = concrete::collect(&cfg, &args.collection.over(defaults));

    let page = Page {
        source: &source,
        cfg: &cfg,
        outcomes: &outcomes,
        collection: &collection,
        run: &run,
    };
    match &args.out {
        None => page.write(cx.out())?,
        Some(path) => {
            files::write_with(path, |out| page.write(out))?;
            let name = path.display().to_string();
            let mut written = Document::new();
            written.paragraph(Text::from("Wrote ") + Text::code(&name));
            cx.emit(|| written, || json!({"file": name}))?;
        }
    }
    require_stable(&outcomes[..chosen.len()])
}

fn with_companions(chosen: &[Analysis], cfg: &Cfg) -> Vec<Analysis> {
    let mut analyses = chosen.to_vec();
    let is_small =
        cfg.program.variables.len() <= SMALL_VARIABLES && cfg.program.points.len() <= SMALL_POINTS;
    if let ([only], true) = (chosen, is_small) {
        let others = COMPANIONS.into_iter().filter(|name| *name != only.name());
        analyses.extend(others.filter_map(|name| name.parse().ok()));
    }
    analyses
}

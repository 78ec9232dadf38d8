//! `soundcheck optimize`

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use crate::analysis::{Analysis, Options};
use crate::cli::flags::AnalysisFlags;
use crate::cli::{Context, Failure};
use crate::course::optimize::campaign::Campaign;
use crate::course::optimize::{Unoptimized, optimize};
use crate::document::{Document, Format};
use crate::views::optimize::{self as view, OptimizedView};

const DEFAULT_DOMAIN: &str = "interval+congruence";

/// Simplify a program by what analysis proves
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck optimize simplify
  soundcheck optimize mine.imp -d octagon > simpler.imp
  soundcheck optimize --fuzz 10000     test the optimiser itself on generated programs")]
pub struct Args {
    /// The program: a file, `-`, or the name of an example
    #[arg(required_unless_present = "fuzz", conflicts_with = "fuzz")]
    file: Option<PathBuf>,
    /// The analysis to rely on [default: interval+congruence; with --fuzz, each numeric one]
    #[arg(short, long)]
    domain: Option<Analysis>,
    /// Optimise N generated programs, and check that each runs as it did
    #[arg(long, value_name = "N")]
    fuzz: Option<u64>,
    /// Which programs --fuzz generates
    #[arg(long, value_name = "N", default_value_t = 0, conflicts_with = "file")]
    seed: u64,
    #[command(flatten)]
    flags: AnalysisFlags,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    if let Some(analysis) = args.domain.as_ref().filter(|it| it.is_backward()) {
        let name = analysis.name();
        return Err(Failure::input(format!("`{name}` knows no values; try `-d interval`")));
    }
    let options = Options { interrupt: cx.interrupt(), ..args.flags.options() };
    let Some(file) = args.file else {
        let numeric = || Analysis::all().into_iter().filter(Analysis::is_numeric).collect();
        let analyses = args.domain.map_or_else(numeric, |only| vec![only]);
        let programs = args.fuzz.unwrap_or_default();
        return fuzz(&Campaign { seed: args.seed, programs, analyses, options, init: cx.init }, cx);
    };
    let analysis =
        args.domain.map_or_else(|| DEFAULT_DOMAIN.parse(), Ok).map_err(Failure::input)?;
    optimize_file(&file, &analysis, &options, cx)
}

fn optimize_file(
    file: &Path,
    analysis: &Analysis,
    options: &Options,
    cx: &mut Context,
) -> Result<(), Failure> {
    let source = cx.loader.program(file)?;
    let result = match optimize(source.program.clone(), cx.init, analysis, options) {
        Ok(result) => result,
        Err(Unoptimized::Refused(refusal)) => {
            return Err(Failure::input(format!(
                "{}:{}: {refusal}",
                source.name, refusal.span.line
            )));
        }
        Err(unstable) => return Err(Failure::limit(unstable)),
    };
    let report = OptimizedView {
        source: &source,
        analysis: analysis.name(),
        init: cx.init,
        result: &result,
    };
    match cx.settings.format {
        Format::Text => Ok(cx.out().write_all(report.program().as_bytes())?),
        Format::Json => cx.json(&report.json()),
        _ => cx.show(Document::new().code(report.program())),
    }
}

fn fuzz(campaign: &Campaign, cx: &mut Context) -> Result<(), Failure> {
    let bar = ProgressBar::new(campaign.programs);
    let summary = campaign.run(&|done| bar.set_position(done));
    bar.finish_and_clear();
    cx.emit(|| view::campaign(&summary), || view::campaign_json(&summary))?;
    match summary.failure {
        Some(_) => Err(Failure::Finding),
        None if summary.is_interrupted => Err(Failure::limit("interrupted")),
        None => Ok(()),
    }
}

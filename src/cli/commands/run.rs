//! `soundcheck run`

use std::path::PathBuf;

use crate::cfg::Cfg;
use crate::cli::flags::{LimitFlags, RunFlags};
use crate::cli::{Context, Failure};
use crate::concrete::{self, End, Limits, RunOptions};
use crate::views;

/// Run a program once
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck run count --trace
  soundcheck run mine.imp --set n=3 --input 1,-2")]
pub struct Args {
    /// The program: a file, `-`, or the name of an example
    file: PathBuf,
    /// Show the state at each step
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let source = cx.loader.program(&args.file)?;
    let cfg = Cfg::lower(source.program.clone(), cx.init);
    let limits = args.limits.over(Limits::RUN);
    let (trace, interrupt) = (args.trace, cx.interrupt());
    let options = RunOptions { limits, trace, interrupt, ..args.run.options(&cfg)? };
    let run =
        concrete::run(&cfg, &options).map_err(|why| Failure::input(format!("--input: {why}")))?;
    let given = (options.given.input.len() + options.given.arbitrary.len()) as u64;
    if run.choices < given && !matches!(run.end, End::Limit(_)) {
        cx.warn(format!("the run used only {} of the {given} values given", run.choices));
    }
    cx.emit(
        || views::run::document(&source, &cfg, &run, &limits),
        || views::run::json(&cfg, &run),
    )?;
    match run.end {
        End::Finished | End::Blocked => Ok(()),
        End::Failed(_) => Err(Failure::Finding),
        End::Limit(_) => Err(Failure::limit("")),
    }
}

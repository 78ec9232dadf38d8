//! `soundcheck verify`

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::analysis::Analysis;
use crate::cfg::{Cfg, CheckKind};
use crate::cli::flags::{AnalysisFlags, one_of};
use crate::cli::{Context, Failure, files};
use crate::verify::{Answer, Task, Verification, only_run_is_blocked, verify};
use crate::views::verify::{self as view, Cutoff, Entry, Verified};

/// Say whether programs are safe, unsafe with a witness, or unknown
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck verify count
  soundcheck verify tasks/ --checks assert --timeout 5
  soundcheck verify loop.c -d octagon --unroll 2")]
pub struct Args {
    /// Programs, or folders of .imp and .c files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The kinds of check that matter [default: all]
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    #[arg(value_parser = one_of(&CheckKind::ALL, CheckKind::name))]
    checks: Vec<CheckKind>,
    /// The time allowed for each file
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// Use this analysis alone, with the flags below, and no search
    #[arg(short, long, value_name = "DOMAIN")]
    domain: Option<Analysis>,
    #[command(flatten)]
    analysis: AnalysisFlags,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    time.filter(|time| !time.is_zero()).ok_or_else(|| "expected a number of seconds above 0".into())
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    if args.domain.is_none() && !args.analysis.is_empty() {
        let message = "solver and precision flags need -d: without it, `verify` chooses its own";
        return Err(Failure::input(message));
    }
    let task = Task {
        checks: if args.checks.is_empty() { CheckKind::ALL.to_vec() } else { args.checks },
        timeout: args.timeout,
        only: args.domain.map(|analysis| (analysis, args.analysis.options())),
        interrupt: cx.interrupt(),
    };
    let mut results = Vec::new();
    for path in files::expand(&args.paths, &["imp", "c"])? {
        let entry = verify_file(&path, &task, cx).unwrap_or_else(|failure| {
            failure.print();
            Entry::Error(failure.message().to_owned())
        });
        results.push((path.display().to_string(), entry));
    }
    cx.emit(|| view::document(&results), || view::json(&results))?;
    let verdicts = Vec::from_iter(results.iter().map(|(_, entry)| entry.verdict()));
    // The process is about to end, and freeing a large program would only delay that.
    std::mem::forget(results);
    if verdicts.contains(&"error") {
        return Err(Failure::input(""));
    }
    if verdicts.iter().all(|&verdict| verdict == "safe") { Ok(()) } else { Err(Failure::Finding) }
}

/// The time limit covers every phase, from reading the file on.
fn verify_file(path: &Path, task: &Task, cx: &Context) -> Result<Entry, Failure> {
    let task = Task { interrupt: task.interrupt.within(task.timeout), ..task.clone() };
    let interrupt = task.interrupt.clone();
    let cutoff = || if interrupt.is_raised() { Cutoff::Interrupted } else { Cutoff::Timeout };
    let no_thread = |error| Failure::limit(format!("no memory for the stack: {error}"));
    if interrupt.is_raised() {
        return Ok(Entry::Unread(cutoff()));
    }

    let (loader, file, init) = (cx.loader.stopped_by(&interrupt), path.to_owned(), cx.init);
    let read = interrupt.enforce(move || {
        let source = loader.program(&file)?;
        Ok((Arc::new(Cfg::lower(source.program.clone(), init)), source))
    });
    let (cfg, source) = match read.map_err(no_thread)? {
        Some(Ok(read)) => read,
        Some(Err(failure)) if !interrupt.is_due() => return Err(failure),
        _ => return Ok(Entry::Unread(cutoff())),
    };

    let untouched = Verification { answer: Answer::Unknown(task.goals(&cfg)), notes: Vec::new() };
    let program = cfg.clone();
    let verification = interrupt.enforce(move || verify(&program, &task)).map_err(no_thread)?;
    let Verification { answer, notes } =
        verification.unwrap_or(Ok(untouched)).map_err(|refusal| {
            Failure::input(format!("{}:{}: {refusal}", source.name, refusal.span.line))
        })?;
    if let Answer::Safe(_) = answer
        && let Some(point) = only_run_is_blocked(&cfg)
    {
        let (name, line) = (&source.name, cfg.program.point(point).span.line);
        let why =
            source.assumption().map_or("a false assume", |_| "an overflow, an assume or an exit");
        cx.warn(format!(
            "{name}:{line}: the only run is blocked here by {why}, so it tests nothing further"
        ));
    }
    let (cutoff, data_model_flag) = (interrupt.is_due().then(cutoff), cx.loader.data_model_flag());
    Ok(Entry::Read(Box::new(Verified { source, cfg, answer, notes, cutoff, data_model_flag })))
}

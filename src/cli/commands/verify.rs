//! `soundcheck verify`

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::analysis::Analysis;
use crate::cfg::{Cfg, CheckKind};
use crate::cli::flags::{AnalysisFlags, one_of};
use crate::cli::{Context, Failure};
use crate::verify::assumptions::{Assumptions, with_checks};
use crate::verify::{Answer, Task, Verification, only_run_is_blocked, verify};
use crate::views::run::why_blocked;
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
    #[command(flatten)]
    checks: CheckFlags,
    /// The time allowed for each file
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// Use this analysis alone, with the flags below, and no search
    #[arg(short, long, value_name = "DOMAIN")]
    domain: Option<Analysis>,
    #[command(flatten)]
    analysis: AnalysisFlags,
}

#[derive(clap::Args)]
pub struct CheckFlags {
    /// The kinds of check that matter; the last two are for C [default: assert,division,bounds,null]
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    #[arg(value_parser = one_of(&KINDS, |kind| kind.map_or("all", CheckKind::name)))]
    checks: Vec<Option<CheckKind>>,
}

/// `None` stands for all.
const KINDS: [Option<CheckKind>; 7] = {
    use CheckKind::*;
    [None, Some(Assert), Some(Division), Some(Bounds), Some(Null), Some(Overflow), Some(Lifetime)]
};

impl CheckFlags {
    pub fn kinds(&self) -> Vec<CheckKind> {
        match &self.checks[..] {
            [] => CheckKind::ALL.to_vec(),
            named => if named.contains(&None) { &KINDS } else { named }
                .iter()
                .flatten()
                .copied()
                .collect(),
        }
    }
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
        checks: args.checks.kinds(),
        timeout: args.timeout,
        only: args.domain.map(|analysis| (analysis, args.analysis.options())),
        interrupt: cx.interrupt(),
    };
    let mut results = Vec::new();
    for path in cx.loader.programs(&args.paths)? {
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
    let checks = task.checks.clone();
    let read = interrupt.enforce(move || {
        let source = loader.program(&file)?;
        Ok((Arc::new(Cfg::lower(with_checks(&source.program, &checks).clone(), init)), source))
    });
    let (cfg, source) = match read.map_err(no_thread)? {
        Some(Ok(read)) => read,
        Some(Err(failure)) if !interrupt.is_due() => return Err(failure),
        _ => return Ok(Entry::Unread(cutoff())),
    };

    let untouched = Verification { answer: Answer::Unknown(task.goals(&cfg)), notes: Vec::new() };
    let (program, own) = (cfg.clone(), task.clone());
    let verification = interrupt.enforce(move || verify(&program, &own)).map_err(no_thread)?;
    let Verification { answer, notes } =
        verification.unwrap_or(Ok(untouched)).map_err(|refusal| {
            Failure::input(format!("{}:{}: {refusal}", source.name, refusal.span.line))
        })?;
    let (cutoff, data_model_flag) = (interrupt.is_due().then(cutoff), cx.loader.data_model_flag());
    let assumed = Arc::new(Assumptions::of(&source.program, init, &task));
    let assumptions = match &answer {
        Answer::Safe(_) => {
            let own = assumed.clone();
            let tried = interrupt.enforce(move || own.behind(&Answer::Safe(Vec::new())));
            tried.map_err(no_thread)?.unwrap_or_else(|| assumed.untried())
        }
        other => assumed.behind(other),
    };
    if let Answer::Safe(_) = answer
        && assumptions.iter().all(|assumption| assumption.broken_by.is_none())
        && let Some(point) = only_run_is_blocked(&cfg)
    {
        let (name, line) = (&source.name, cfg.program.point(point).span.line);
        let why = why_blocked(&cfg, point).unwrap_or("a false assume");
        cx.warn(format!(
            "{name}:{line}: the only run is blocked here by {why}, so it tests nothing further"
        ));
    }
    let verified = Verified { source, cfg, answer, assumptions, notes, cutoff, data_model_flag };
    Ok(Entry::Read(Box::new(verified)))
}

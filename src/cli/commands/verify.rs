//! `soundcheck verify`

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::analysis::Analysis;
use crate::cfg::{Cfg, CheckKind};
use crate::cli::flags::{AnalysisFlags, one_of};
use crate::cli::{Context, Failure, files};
use crate::verify::{Answer, Task, only_run_is_blocked, verify};
use crate::views::verify::{self as view, Verified};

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
        let result = verify_file(&path, &task, cx).map_err(|failure| {
            failure.print();
            failure.message().to_owned()
        });
        results.push((path.display().to_string(), result));
    }
    cx.emit(|| view::document(&results), || view::json(&results))?;
    let mut answers = results.iter().map(|(_, result)| result.as_ref().map(|it| &it.answer));
    if answers.clone().any(|answer| answer.is_err()) {
        return Err(Failure::input(""));
    }
    let all_safe = answers.all(|answer| matches!(answer, Ok(Answer::Safe(_))));
    if all_safe { Ok(()) } else { Err(Failure::Finding) }
}

fn verify_file(path: &Path, task: &Task, cx: &Context) -> Result<Verified, Failure> {
    let start = Instant::now();
    let source = cx.loader.program(path)?;
    let cfg = Arc::new(Cfg::lower(source.program.clone(), cx.init));
    let answer = verify(&cfg, task).map_err(|refusal| {
        Failure::input(format!("{}:{}: {refusal}", source.name, refusal.span.line))
    })?;
    if let (Answer::Safe(_), Some(point)) = (&answer, only_run_is_blocked(&cfg)) {
        let (name, line) = (&source.name, cfg.program.point(point).span.line);
        let why =
            source.assumption().map_or("a false assume", |_| "an overflow, an assume or an exit");
        cx.warn(format!(
            "{name}:{line}: the only run is blocked here by {why}, so it tests nothing further"
        ));
    }
    let ran_out = start.elapsed() >= task.timeout || task.interrupt.is_due();
    Ok(Verified { source, cfg, answer, ran_out, data_model_flag: cx.loader.data_model_flag() })
}

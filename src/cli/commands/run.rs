//! `soundcheck run`

use std::io::{self, BufRead, Write};
use std::path::PathBuf;
use std::sync::Arc;

use super::verify::CheckFlags;
use crate::cfg::{Cfg, CheckKind};
use crate::cli::flags::{LimitFlags, RunFlags, one_of};
use crate::cli::{Context, Failure};
use crate::concrete::{self, Choice, End, Limits, Run, RunOptions, Script};
use crate::dialects::Dialect;
use crate::dialects::c::Console;
use crate::verify::assumptions::{broken_by, with_checks};
use crate::views::run::CDetails;
use crate::views::{self, Source};

/// Run a program once
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck run count --trace
  soundcheck run mine.imp --set n=3 --input 1,-2
  soundcheck run mine.c --checks all -- first second < input.txt")]
pub struct Args {
    /// The program: a file, `-`, or the name of an example
    file: PathBuf,
    /// Show the state at each step
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    checks: CheckFlags,
    /// For C: how operands are evaluated where their order is open and may matter
    #[arg(
        long = "order",
        hide_short_help = true,
        value_name = "ORDER",
        default_value = "left-to-right"
    )]
    #[arg(value_parser = one_of(&[false, true], |it| if it { "right-to-left" } else { "left-to-right" }))]
    #[arg(action = clap::ArgAction::Set)]
    is_reversed: bool,
    /// For C: the arguments of `main`
    #[arg(last = true, value_name = "ARGUMENT")]
    arguments: Vec<String>,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let source = cx.loader.program(&args.file)?;
    let (plain, checks) = (&source.program, args.checks.kinds());
    let is_strict = checks.iter().any(|kind| CheckKind::ASSUMED.contains(kind));
    if args.is_reversed && is_strict {
        return Err(Failure::input("--order right-to-left cannot check overflow or lifetimes"));
    }
    let reversed = plain.assumed.reversed.as_ref().filter(|_| args.is_reversed);
    let program = reversed.unwrap_or_else(|| with_checks(plain, &checks));
    let command_line = [std::slice::from_ref(&source.name), &args.arguments].concat();
    let mut console = Console::new(program, io::stdin().lock(), &command_line);
    if !args.arguments.is_empty() && !console.as_ref().is_some_and(Console::reads_arguments) {
        cx.warn("the program does not look at its arguments");
    }
    let cfg = Cfg::lower_with_text(program.clone(), cx.init);
    let strict = plain.assumed.strict.clone().filter(|_| Arc::ptr_eq(program, plain));
    let limits = args.limits.over(Limits::RUN);
    let (trace, record, interrupt) = (args.trace, strict.is_some(), cx.interrupt());
    let options = RunOptions { limits, trace, record, interrupt, ..args.run.options(&cfg)? };
    let mut run = run_with_console(&source, &cfg, &options, console.as_mut())?;
    let given = (options.given.input.len() + options.given.arbitrary.len()) as u64;
    if run.choices < given && !matches!(run.end, End::Limit(_)) {
        cx.warn(format!("the run used only {} of the {given} values given", run.choices));
    }
    let mut details = CDetails::default();
    if let Some(printed) = console.map(|console| console.printed(&run.output)) {
        // A closed standard error is no reason to withhold the result.
        drop(io::stderr().write_all(&printed.errors));
        (run.output, details.text) =
            (printed.integers, Some(String::from_utf8_lossy(&printed.text).into()));
    }
    // An overflow blocks the run, but a misuse of memory shows only in the strict translation.
    if let Some(strict) = strict.map(|strict| Arc::new(Cfg::lower(strict, cx.init)))
        && (run.end == End::Blocked
            || strict.checks.iter().any(|it| it.kind == CheckKind::Lifetime))
    {
        let steps =
            limits.steps.saturating_mul(if matches!(run.end, End::Limit(_)) { 1 } else { 4 });
        details.broken =
            broken_by(&strict, &run.witness, Limits { steps, ..limits }, cx.interrupt());
    }
    cx.emit(
        || views::run::document(&source, &cfg, &run, &limits, &details),
        || views::run::json(&cfg, &run, &details),
    )?;
    match run.end {
        End::Finished | End::Blocked => Ok(()),
        End::Failed(_) => Err(Failure::Finding),
        End::Limit(_) => Err(Failure::limit("")),
    }
}

/// Each choice comes from the flags while they last, then from the console, and else from the seed.
fn run_with_console(
    source: &Source,
    cfg: &Cfg,
    options: &RunOptions,
    mut console: Option<&mut Console<impl BufRead>>,
) -> Result<Run, Failure> {
    let (mut script, mut refused) = (Script::new(&options.given, options.seed), None);
    let (mut inputs, mut arbitrary) = (options.given.input.iter(), options.given.arbitrary.iter());
    let run = concrete::run_asking(cfg, options, &mut |node, choice| {
        let is_input = matches!(choice, Choice::Input(_));
        let is_given = if is_input { inputs.next() } else { arbitrary.next() }.is_some();
        if let (Some(console), Some((low, high)), false) = (&mut console, choice.range(), is_given)
            && let Some(answer) = console.answer(cfg.node(node).statement, low, high)
        {
            return Some(answer);
        }
        let answer = script.answer(choice).map_err(|error| refused = Some(error)).ok()?;
        // What C finds in memory that was never assigned must fit an unsigned type too.
        Some(if is_input || is_given || source.dialect() != Dialect::C {
            answer
        } else {
            answer.abs()
        })
    });
    refused.map_or(Ok(run), |why| Err(Failure::input(format!("--input: {why}"))))
}

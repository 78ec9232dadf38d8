//! Arguments, files, progress and exit status.

mod commands;
mod context;
mod corpus;
mod failure;
mod files;
mod flags;
mod load;
mod signals;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use commands::Command;
use context::{Context, Shared};
use failure::Failure;
use signals::Signals;

use crate::interrupt::STACK_BYTES;

/// Abstract interpretation that you can run, see and test
#[derive(Parser)]
#[command(name = "soundcheck", version, max_term_width = 100)]
#[command(after_help = "Examples:
  soundcheck examples                   list the built-in programs
  soundcheck analyze count -d interval  the invariants beside the source
  soundcheck fuzz                       test every analysis on random programs

Exit status: 0 done; 1 a finding; 2 bad input or usage; 3 stopped at a limit.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: Shared,
}

/// Runs the `soundcheck` command on the arguments of this process.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let signals = Signals::catch();
    let (watcher, (while_alive, running)) = (signals.clone(), std::sync::mpsc::channel());
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let _alive = while_alive;
        run(cli, signals)
    });
    watcher.watch(&running);
    let result = match worker.map(|worker| worker.join()) {
        Ok(Ok(result)) => result,
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(error) => Err(Failure::limit(format!("no memory for the stack: {error}"))),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(cli: Cli, signals: Signals) -> Result<(), Failure> {
    cli.command.accepts(cli.shared.format)?;
    let mut cx = Context::new(&cli.shared, signals);
    let result = cli.command.run(&mut cx, Cli::command);
    match cx.finish() {
        Ok(()) | Err(Failure::ClosedPipe) => result,
        unwritten => unwritten,
    }
}

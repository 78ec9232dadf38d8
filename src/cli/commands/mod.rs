//! One file for each command: its arguments, its help, and a function that runs it.

mod analyze;
mod calc;
mod check;
mod collect;
mod completions;
mod convert;
mod domains;
mod draw;
mod examples;
mod exercise;
mod faults;
mod fuzz;
mod grade;
mod laws;
mod optimize;
mod repl;
mod report;
mod run;
mod solve;
mod verify;

use super::{Context, Failure};
use crate::document::Format;

#[derive(clap::Subcommand)]
pub enum Command {
    Run(run::Args),
    Collect(collect::Args),
    Analyze(analyze::Args),
    Check(check::Args),
    Verify(verify::Args),
    Fuzz(fuzz::Args),
    Laws(laws::Args),
    Faults(faults::Args),
    Repl(repl::Args),
    Calc(calc::Args),
    Solve(solve::Args),
    Draw(draw::Args),
    Report(report::Args),
    Exercise(exercise::Args),
    Grade(grade::Args),
    Optimize(optimize::Args),
    Convert(convert::Args),
    Domains(domains::Args),
    Examples(examples::Args),
    Completions(completions::Args),
}

impl Command {
    /// Refuses a format that this command cannot write, before any work is done.
    pub fn accepts(&self, format: Format) -> Result<(), Failure> {
        match (format, self) {
            (Format::Smt2, Command::Analyze(_)) => Ok(()),
            (Format::Smt2, _) => Err(Failure::input("only `analyze` writes --format smt2")),
            (Format::Json, Command::Draw(_)) => {
                Err(Failure::input("a picture has no JSON form; use svg, dot or tikz"))
            }
            (_, Command::Draw(_) | Command::Calc(_) | Command::Convert(_)) => Ok(()),
            (Format::Svg | Format::Dot | Format::Tikz, Command::Analyze(_)) => Ok(()),
            (Format::Svg | Format::Dot | Format::Tikz, _) => {
                Err(Failure::input("only `draw`, `analyze` and `calc` write pictures"))
            }
            _ => Ok(()),
        }
    }

    /// `grammar` describes the whole command line, for the completion scripts.
    pub fn run(self, cx: &mut Context, grammar: fn() -> clap::Command) -> Result<(), Failure> {
        match self {
            Command::Run(args) => run::run(args, cx),
            Command::Collect(args) => collect::run(args, cx),
            Command::Analyze(args) => analyze::run(args, cx),
            Command::Check(args) => check::run(args, cx),
            Command::Verify(args) => verify::run(args, cx),
            Command::Fuzz(args) => fuzz::run(args, cx),
            Command::Laws(args) => laws::run(args, cx),
            Command::Faults(args) => faults::run(args, cx),
            Command::Repl(args) => repl::run(args, cx),
            Command::Calc(args) => calc::run(args, cx),
            Command::Solve(args) => solve::run(args, cx),
            Command::Draw(args) => draw::run(args, cx),
            Command::Report(args) => report::run(args, cx),
            Command::Exercise(args) => exercise::run(args, cx),
            Command::Grade(args) => grade::run(args, cx),
            Command::Optimize(args) => optimize::run(args, cx),
            Command::Convert(args) => convert::run(args, cx),
            Command::Domains(args) => domains::run(args, cx),
            Command::Examples(args) => examples::run(args, cx),
            Command::Completions(args) => completions::run(args, cx, grammar()),
        }
    }
}

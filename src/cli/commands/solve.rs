//! `soundcheck solve`

use std::path::PathBuf;

use crate::analysis::{Analysis, Options};
use crate::cli::flags::SolverFlags;
use crate::cli::load::Loader;
use crate::cli::{Context, Failure};
use crate::course::constraints::{Carrier, Constraints, Solved};
use crate::interrupt::Interrupt;
use crate::lattice::solver::{Stop, Strategy};
use crate::views;

/// Solve a system of inequalities over a lattice
#[derive(clap::Args)]
#[command(after_help = "Examples:
  echo 'x >= y or z; y >= x and y and z; z >= top' | soundcheck solve -
  echo 'i >= 0; i >= (i meet [-inf, 9]) + 1' | soundcheck solve - -d interval")]
#[command(mut_arg("strategy", |arg| arg.help("The order of updates [default: kleene]")))]
pub struct Args {
    /// The constraints, one on each line, or - for standard input
    file: PathBuf,
    /// bool, sets, or a numeric domain [default: the file's `lattice` line, else by its literals]
    #[arg(short, long, value_name = "LATTICE", value_parser = carrier)]
    domain: Option<Carrier>,
    /// Show every iterate, however many there are
    #[arg(long)]
    iterates: bool,
    #[command(flatten)]
    solver: SolverFlags,
}

fn carrier(name: &str) -> Result<Carrier, String> {
    let numeric = || match name.parse::<Analysis>() {
        Ok(analysis) if analysis.is_numeric() => {
            Ok(Carrier::Values(analysis.domain(&Options::default())))
        }
        Ok(_) => Err("it is not a domain of numbers".to_owned()),
        Err(unknown) => Err(unknown.to_string()),
    };
    Carrier::finite(name).map_or_else(numeric, Ok)
}

pub fn solve(args: Args, loader: &Loader, interrupt: Interrupt) -> Result<Solved, Failure> {
    let input = loader.text(&args.file)?;
    let system =
        Constraints::read(&input.text, loader.limits()).map_err(|error| input.error(&error))?;
    let defaults = Options { strategy: Strategy::Kleene, interrupt, ..Options::default() };
    let carrier = args.domain.unwrap_or_else(|| system.carrier());
    let solved = system.solve(&carrier, &args.solver.over(defaults), args.iterates);
    solved.map_err(|error| input.error(&error))
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let interrupt = cx.interrupt();
    let solved = solve(args, &cx.loader, interrupt)?;
    cx.emit(|| views::solve::document(&solved), || views::solve::json(&solved))?;
    match solved.stop {
        Stop::Stable => Ok(()),
        Stop::Interrupted => Err(Failure::limit("")),
        Stop::IterationLimit => {
            Err(Failure::limit("the iteration limit was reached; widen, or raise --max-iterations"))
        }
    }
}

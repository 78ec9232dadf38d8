//! `soundcheck laws`

use crate::analysis::{Analysis, Options};
use crate::cli::flags::DomainFlags;
use crate::cli::{Context, Failure};
use crate::domains::Domain;
use crate::harness::faults::Fault;
use crate::harness::laws::{LawReport, check_until};
use crate::render::views;

/// Test the algebraic laws of each domain
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck laws                           every domain, and a few products
  soundcheck laws -d interval --cases 50000
  soundcheck laws --fault mul-two-corners   see a law broken")]
pub struct Args {
    #[command(flatten)]
    domains: DomainFlags,
    /// Test a planted fault instead (`soundcheck faults` lists them)
    #[arg(long, value_name = "NAME", conflicts_with_all = ["domains", "partition", "no_reduce"])]
    fault: Option<Fault>,
    /// The random cases for each domain
    #[arg(long, value_name = "N", default_value_t = 1000)]
    cases: usize,
    /// Chooses the cases
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Test disjunctions of up to N states
    #[arg(long, value_name = "N", default_value_t = 1)]
    partition: usize,
    /// Make A+B the direct product, whose parts do not refine each other
    #[arg(long)]
    no_reduce: bool,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let interrupt = cx.interrupt();
    let domains = domains(&args)?;
    let begun = domains.iter().take_while(|_| !interrupt.is_due());
    let reports: Vec<LawReport> =
        begun.map(|domain| check_until(domain, args.seed, args.cases, &interrupt)).collect();
    cx.emit(|| views::laws::document(&reports), || views::laws::json(&reports))?;
    match reports.iter().all(LawReport::holds) {
        false => Err(Failure::Finding),
        true if interrupt.is_due() => {
            Err(Failure::limit("interrupted before every case was tried"))
        }
        true => Ok(()),
    }
}

fn domains(args: &Args) -> Result<Vec<Domain>, Failure> {
    if let Some(fault) = args.fault {
        let name = fault.name();
        let outside = || {
            Failure::input(format!(
                "`{name}` lies in no domain; try `soundcheck fuzz --fault {name}`"
            ))
        };
        return Ok(vec![fault.domain().ok_or_else(outside)?]);
    }
    let chosen = &args.domains.domains;
    if let Some(other) =
        chosen.iter().find(|analysis| !analysis.is_numeric() && analysis.name() != "reachability")
    {
        return Err(Failure::input(format!(
            "`{}` has no domain of its own; `fuzz` tests it",
            other.name()
        )));
    }
    let all = || Analysis::all().into_iter().filter(Analysis::is_numeric).collect();
    let options =
        Options { partition: args.partition, reduce: !args.no_reduce, ..Options::default() };
    let analyses: Vec<Analysis> = if chosen.is_empty() { all() } else { chosen.clone() };
    Ok(analyses.iter().map(|analysis| analysis.domain(&options)).collect())
}

//! `soundcheck laws`

use crate::analysis::{Analysis, Options};
use crate::cli::flags::DomainFlags;
use crate::cli::{Context, Failure};
use crate::domains::Domain;
use crate::harness::faults::Fault;
use crate::harness::laws::{LawReport, check_analysis, check_until};
use crate::interrupt::Interrupt;
use crate::views;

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
    let reports: Vec<LawReport> = match args.fault {
        Some(fault) => vec![check_until(&faulty(fault)?, args.seed, args.cases, &interrupt)],
        None => (args.subjects(&interrupt).iter())
            .take_while(|_| !interrupt.is_due())
            .map(|(analysis, options)| check_analysis(analysis, options, args.seed, args.cases))
            .collect(),
    };
    cx.emit(|| views::laws::document(&reports), || views::laws::json(&reports))?;
    match reports.iter().all(LawReport::holds) {
        false => Err(Failure::Finding),
        true if interrupt.is_due() => {
            Err(Failure::limit("interrupted before every case was tried"))
        }
        true => Ok(()),
    }
}

fn faulty(fault: Fault) -> Result<Domain, Failure> {
    let name = fault.name();
    let outside = format!("`{name}` lies in no domain; try `soundcheck fuzz --fault {name}`");
    fault.domain().ok_or_else(|| Failure::input(outside))
}

impl Args {
    /// Those that `-d` names; or else all, and one of each way of building a domain from others.
    fn subjects(&self, interrupt: &Interrupt) -> Vec<(Analysis, Options)> {
        let with = |partition: usize, reduce: bool| {
            move |analysis: Analysis| {
                let partition = if analysis.is_numeric() { partition } else { 1 };
                let reduce = reduce || !analysis.name().contains('+');
                let interrupt = interrupt.clone();
                (analysis, Options { partition, reduce, interrupt, ..Options::default() })
            }
        };
        let (chosen, asked) = (&self.domains.domains, with(self.partition, !self.no_reduce));
        if !chosen.is_empty() {
            return chosen.iter().cloned().map(asked).collect();
        }
        let mut all: Vec<_> = Analysis::all().into_iter().map(asked).collect();
        if self.partition <= 1 && !self.no_reduce {
            all.extend("sign+parity".parse().map(with(1, false)));
            all.extend("interval".parse().map(with(2, true)));
        }
        all
    }
}

//! `soundcheck faults`

use std::time::Duration;

use clap::value_parser;
use indicatif::ProgressIterator;

use crate::cli::{Context, Failure};
use crate::harness::faults::{Fault, Measurement};
use crate::views::faults as view;

/// List the planted faults, or measure how soon the harness finds them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck faults
  soundcheck faults --measure
  soundcheck faults --measure --seeds 3 mul-two-corners widen-is-join")]
pub struct Args {
    /// The faults [default: all]
    #[arg(value_name = "NAME")]
    faults: Vec<Fault>,
    /// Look for each fault by random generation, and print the table
    #[arg(long)]
    measure: bool,
    /// How many seeds to try, from 1 on
    #[arg(long, value_name = "N", default_value_t = 10, requires = "measure", value_parser = value_parser!(u32).range(1..))]
    seeds: u32,
    /// The time for each fault and seed, on one core
    #[arg(long, value_name = "N", default_value_t = 10, requires = "measure", value_parser = value_parser!(u32).range(1..))]
    seconds: u32,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let faults = if args.faults.is_empty() { Fault::all() } else { args.faults };
    if !args.measure {
        return cx.emit(|| view::list(&faults), || view::list_json(&faults));
    }
    let (interrupt, patience) = (cx.interrupt(), Duration::from_secs(args.seconds.into()));
    let measured =
        faults.iter().progress().map(|fault| fault.measure(args.seeds, patience, &interrupt));
    let measured: Vec<Measurement> = measured.filter(|one| !one.catches.is_empty()).collect();
    cx.emit(|| view::table(&measured), || view::table_json(&measured))?;
    match measured.iter().all(Measurement::is_always_caught) {
        false => Err(Failure::Finding),
        true if interrupt.is_due() => {
            Err(Failure::limit("interrupted before every fault was measured"))
        }
        true => Ok(()),
    }
}

//! `soundcheck solve`

use crate::cli::{Context, Failure};

/// Solve a system of constraints over a lattice
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck solve")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`solve` is not built yet"))
}

//! `soundcheck collect`

use crate::cli::{Context, Failure};

/// Collect the states that a program can reach, within bounds
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck collect")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`collect` is not built yet"))
}

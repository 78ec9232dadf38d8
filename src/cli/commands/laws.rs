//! `soundcheck laws`

use crate::cli::{Context, Failure};

/// Test the algebraic laws of each domain
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck laws")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`laws` is not built yet"))
}

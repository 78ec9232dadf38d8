//! `soundcheck grade`

use crate::cli::{Context, Failure};

/// Mark students' invariants by meaning
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck grade")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`grade` is not built yet"))
}

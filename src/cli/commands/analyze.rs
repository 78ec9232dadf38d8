//! `soundcheck analyze`

use crate::cli::{Context, Failure};

/// Compute invariants, and say which checks can fail
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck analyze")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`analyze` is not built yet"))
}

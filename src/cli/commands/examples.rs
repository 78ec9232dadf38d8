//! `soundcheck examples`

use crate::cli::{Context, Failure};

/// List the built-in programs, or print one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck examples")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`examples` is not built yet"))
}

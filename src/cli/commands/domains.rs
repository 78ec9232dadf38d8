//! `soundcheck domains`

use crate::cli::{Context, Failure};

/// List every analysis
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck domains")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`domains` is not built yet"))
}

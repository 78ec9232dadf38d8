//! `soundcheck optimize`

use crate::cli::{Context, Failure};

/// Simplify a program by what analysis proves
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck optimize")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`optimize` is not built yet"))
}

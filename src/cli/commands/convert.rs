//! `soundcheck convert`

use crate::cli::{Context, Failure};

/// Write a program in another notation
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck convert")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`convert` is not built yet"))
}

//! `soundcheck report`

use crate::cli::{Context, Failure};

/// Write an interactive HTML page about a program
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck report")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`report` is not built yet"))
}

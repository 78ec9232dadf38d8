//! `soundcheck run`

use crate::cli::{Context, Failure};

/// Run a program once
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck run")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`run` is not built yet"))
}

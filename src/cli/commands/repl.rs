//! `soundcheck repl`

use crate::cli::{Context, Failure};

/// Step through a run and a fixpoint, concrete beside abstract
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck repl")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`repl` is not built yet"))
}

//! `soundcheck exercise`

use crate::cli::{Context, Failure};

/// Generate exercises with worked solutions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck exercise")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`exercise` is not built yet"))
}

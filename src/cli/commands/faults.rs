//! `soundcheck faults`

use crate::cli::{Context, Failure};

/// List the planted faults, or measure how soon each is caught
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck faults")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`faults` is not built yet"))
}

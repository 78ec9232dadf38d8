//! `soundcheck fuzz`

use crate::cli::{Context, Failure};

/// Check analyses on random programs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck fuzz")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`fuzz` is not built yet"))
}

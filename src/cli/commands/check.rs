//! `soundcheck check`

use crate::cli::{Context, Failure};

/// Check analyses against the collected states
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck check")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`check` is not built yet"))
}

//! `soundcheck calc`

use crate::cli::{Context, Failure};

/// Calculate with abstract values
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck calc")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`calc` is not built yet"))
}

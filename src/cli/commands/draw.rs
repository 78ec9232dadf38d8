//! `soundcheck draw`

use crate::cli::{Context, Failure};

/// Draw a graph, a heap or a plot
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck draw")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`draw` is not built yet"))
}

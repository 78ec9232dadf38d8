//! `soundcheck verify`

use crate::cli::{Context, Failure};

/// Say whether programs are safe, unsafe or unknown
#[derive(clap::Args)]
#[command(after_help = "Example:\n  soundcheck verify")]
pub struct Args {}

pub fn run(_args: Args, _cx: &mut Context) -> Result<(), Failure> {
    Err(Failure::input("`verify` is not built yet"))
}

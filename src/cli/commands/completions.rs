//! `soundcheck completions`

use clap_complete::Shell;

use crate::cli::{Context, Failure};

/// Write a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  soundcheck completions bash > ~/.local/share/bash-completion/completions/soundcheck")]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: Args, cx: &mut Context, mut grammar: clap::Command) -> Result<(), Failure> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut grammar, "soundcheck", &mut script);
    Ok(cx.out().write_all(&script)?)
}

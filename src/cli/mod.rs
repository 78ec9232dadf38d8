//! Arguments, files, progress and exit status.

/// Runs the `soundcheck` command on the arguments of this process.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::SUCCESS
}

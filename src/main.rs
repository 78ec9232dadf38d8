//! The `soundcheck` command.

fn main() -> std::process::ExitCode {
    soundcheck::main()
}

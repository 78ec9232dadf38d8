//! Anyone's analyser under the same tests as ours: a program that prints invariants, a C verifier
//! that gives only a verdict, or a domain written in Rust.

mod analyzer;
mod claims;
mod domain;
mod tool;
mod verifier;

pub use analyzer::{Analyzer, Notation};
pub use domain::DomainTest;
pub use tool::{FILE, Tool};
pub use verifier::{Verifier, unsafe_program};

use super::check::{Property, Report, Violation};
use crate::process::ProcessError;
use tool::MAX_OUTPUT;

/// The report on a command that gave no answer.
fn unanswered(tool: &Tool, error: ProcessError) -> Report {
    let (property, message) = match error {
        ProcessError::Interrupted => return Report { interrupted: true, ..Report::default() },
        ProcessError::Io(error) => (Property::Crash, format!("it could not be run: {error}")),
        ProcessError::Crash(how) => (Property::Crash, how),
        ProcessError::Timeout => {
            let seconds = tool.timeout.as_secs_f64();
            (Property::Timeout, format!("it was ended after {seconds} s (--timeout)"))
        }
        ProcessError::EndlessOutput => (
            Property::EndlessOutput,
            format!("it was ended after {} MiB of output", MAX_OUTPUT >> 20),
        ),
    };
    Violation::new(property, message).into()
}

/// A line of somebody's output, made short and safe to show on a terminal.
fn excerpt(line: &str) -> String {
    let mut shown = line.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = shown.by_ref().take(160).collect();
    if shown.next().is_some() { start + "…" } else { start }
}

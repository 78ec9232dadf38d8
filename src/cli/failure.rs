//! Every way in which a command ends other than with "done, nothing wrong".

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use anstyle::AnsiColor;

/// A message may be empty if the output has already said it.
#[derive(Debug)]
pub enum Failure {
    /// Status 1: a failed run, a violation, or a verdict of unsafe or unknown.
    Finding,
    /// Status 2: bad input or usage.
    Input(String),
    /// Status 2: an error at a place in a file, drawn without colour and with it.
    Located { plain: String, styled: String },
    /// Status 3: a limit stopped the work before it had an answer.
    Limit(String),
    /// Status 0: whoever was reading has had enough.
    ClosedPipe,
}

impl Failure {
    pub fn input(message: impl Display) -> Failure {
        Failure::Input(message.to_string())
    }

    pub fn limit(message: impl Display) -> Failure {
        Failure::Limit(message.to_string())
    }

    /// What went wrong, for a command that goes on to other files.
    pub fn message(&self) -> &str {
        match self {
            Failure::Input(message) | Failure::Limit(message) => message,
            Failure::Located { plain, .. } => plain.strip_prefix("error: ").unwrap_or(plain),
            Failure::Finding | Failure::ClosedPipe => "",
        }
    }

    /// Writes the message to standard error.
    pub fn print(&self) {
        if let Failure::Located { styled, .. } = self {
            complain(styled);
        } else if !self.message().is_empty() {
            let label = if matches!(self, Failure::Limit(_)) { "stopped" } else { "error" };
            diagnose(label, AnsiColor::Red, self.message());
        }
    }

    pub(super) fn report(self) -> ExitCode {
        self.print();
        ExitCode::from(match self {
            Failure::ClosedPipe => 0,
            Failure::Finding => 1,
            Failure::Input(_) | Failure::Located { .. } => 2,
            Failure::Limit(_) => 3,
        })
    }
}

/// An error in writing the output. An error about a file must name it, and so is made by hand.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::input(format!("cannot write the output: {}", reason(&error))),
        }
    }
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let message = error.to_string();
    match message.split_once(" (os error") {
        Some((words, _)) => words.to_lowercase(),
        None => message,
    }
}

/// Writes `label: message` to standard error.
pub fn diagnose(label: &str, colour: AnsiColor, message: &str) {
    let paint = colour.on_default().bold();
    let message = message.strip_prefix(&format!("{label}: ")).unwrap_or(message).trim_end();
    complain(&format!("{paint}{label}{paint:#}: {message}"));
}

/// Writes to standard error, with colour only if that wants it.
pub fn complain(styled: &str) {
    // If standard error is closed too, there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{styled}");
}

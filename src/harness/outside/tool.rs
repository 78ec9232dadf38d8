//! Somebody else's command line, with a place in it for the file of a program.

use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::{Command, ExitStatus, Output, Stdio};
use std::time::Duration;

use itertools::Itertools;

use crate::harness::check::{Findings, Property, Violation};
use crate::interrupt::Interrupt;
use crate::process::{self, ProcessError, quote};
use crate::syntax;

/// The most that a command may write to each of its two streams.
pub const MAX_OUTPUT: u64 = 16 << 20;
/// Stands for the program's file in a command.
pub const FILE: &str = "{}";

/// A program and its arguments. No shell ever sees them.
#[derive(Clone, Debug)]
pub struct Tool {
    words: Vec<String>,
    pub timeout: Duration,
}

impl Tool {
    pub const TIMEOUT: Duration = Duration::from_secs(10);

    /// Splits `line` into words as a shell would. Without `{}`, the file is the last argument.
    pub fn parse(line: &str, timeout: Duration) -> Result<Tool, String> {
        let mut words = shlex::split(line).ok_or(format!("a quote is not closed in `{line}`"))?;
        if words.is_empty() {
            return Err("the command is empty".into());
        }
        if !words.iter().any(|word| word.contains(FILE)) {
            words.push(FILE.into());
        }
        Ok(Tool { words, timeout })
    }

    /// The same command with `value` in place of `placeholder`, still within its word.
    pub fn with(&self, placeholder: &str, value: &str) -> Tool {
        let words = self.words.iter().map(|word| word.replace(placeholder, value)).collect();
        Tool { words, timeout: self.timeout }
    }

    /// The flags that ask for this tool, `flag` taking a line that [`Tool::parse`] reads back.
    pub fn flags(&self, flag: &str) -> Vec<String> {
        let quoted = |word: &String| if word == FILE { word.clone() } else { quote(word).into() };
        vec![flag.into(), self.words.iter().map(quoted).collect::<Vec<_>>().join(" ")]
    }

    pub fn program(&self) -> &str {
        &self.words[0]
    }

    /// Whether the program is a file, or is on the search path.
    pub fn exists(&self) -> bool {
        let program = Path::new(self.program());
        if program.components().count() > 1 {
            return program.is_file();
        }
        let path = std::env::var_os("PATH").unwrap_or_default();
        std::env::split_paths(&path).map(|folder| folder.join(program)).any(|file| {
            file.is_file() || file.with_extension(std::env::consts::EXE_EXTENSION).is_file()
        })
    }

    /// The command, with `file` for the program's file, as a shell would need it.
    pub fn line(&self, file: &str) -> String {
        self.with(FILE, file).words.iter().map(|word| quote(word)).join(" ")
    }

    /// The first line that the program prints when it is given only `flag`.
    pub fn version(&self, flag: &str, interrupt: &Interrupt) -> Option<String> {
        let mut command = Command::new(self.program());
        let output = process::run(
            command.arg(flag).stdin(Stdio::null()),
            self.timeout.max(Tool::TIMEOUT),
            MAX_OUTPUT,
            interrupt,
        )
        .ok()?;
        let text = String::from_utf8_lossy(&output.stdout);
        text.lines().next().filter(|_| output.status.success()).map(excerpt)
    }

    /// Runs the command on a file of this name and contents. With `reply_file`, what it writes to
    /// that file stands in for its standard output.
    pub fn run(
        &self,
        name: &str,
        contents: &str,
        reply_file: Option<&str>,
        interrupt: &Interrupt,
    ) -> Result<Printed, ProcessError> {
        let folder = tempfile::tempdir()?;
        let file = folder.path().join(name).to_string_lossy().into_owned();
        fs::write(&file, contents)?;
        let words = self.with(FILE, &file).words;
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(Stdio::null());
        let Output { status, mut stdout, stderr } =
            process::run(&mut command, self.timeout, MAX_OUTPUT, interrupt)?;
        if let Some(pattern) = reply_file {
            // If the file is missing, the reply is empty.
            stdout.clear();
            if let Ok(reply) = fs::File::open(pattern.replace(FILE, &file)) {
                reply.take(MAX_OUTPUT).read_to_end(&mut stdout)?;
            }
        }
        // The temporary folder differs from run to run, and must not show in a finding.
        let text = |bytes: &[u8]| {
            let text = syntax::characters(bytes)
                .map_or_else(|_| String::from_utf8_lossy(bytes).into_owned(), Into::into);
            text.replace("\r\n", "\n").replace('\r', "\n").replace(&file, name)
        };
        Ok(Printed { status, output: text(&stdout), errors: text(&stderr) })
    }
}

pub struct Printed {
    pub status: ExitStatus,
    pub output: String,
    pub errors: String,
}

impl Printed {
    /// The exit status, with the last line of standard error, or else of standard output.
    pub fn ending(&self) -> String {
        match last_line(&self.errors).or(last_line(&self.output)) {
            Some(last) => format!("{}; its last line was: {}", self.status, excerpt(last)),
            None => self.status.to_string(),
        }
    }
}

pub fn last_line(text: &str) -> Option<&str> {
    text.lines().rfind(|line| !line.trim().is_empty())
}

/// The report on a command that gave no answer.
pub fn unanswered(tool: &Tool, error: ProcessError) -> Findings {
    let (property, message) = match error {
        ProcessError::Interrupted => return Findings { interrupted: true, ..Findings::default() },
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
pub fn excerpt(line: &str) -> String {
    let mut shown = line.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = shown.by_ref().take(160).collect();
    if shown.next().is_some() { start + "…" } else { start }
}

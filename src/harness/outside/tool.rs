//! Somebody else's command line, with a place in it for the file of a program.

use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use crate::harness::check::{Property, Report, Violation};
use crate::interrupt::Interrupt;
use crate::process::{self, ProcessError, quote};

/// The most that a command may write to each of its two streams.
pub const MAX_OUTPUT: u64 = 16 << 20;
/// Stands for the program's file in a command.
pub const FILE: &str = "{}";
/// How much of the end of standard error is kept to explain a crash.
const LAST_WORDS: usize = 400;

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

    /// The flags for its limits, where they are not the defaults.
    pub fn limits(&self) -> Vec<String> {
        let timeout = ["--timeout".into(), self.timeout.as_secs_f64().to_string()];
        if self.timeout == Tool::TIMEOUT { Vec::new() } else { timeout.into() }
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

    /// What the command prints when it is given a file of this name and contents.
    pub fn run(
        &self,
        name: &str,
        contents: &str,
        interrupt: &Interrupt,
    ) -> Result<Vec<u8>, ProcessError> {
        let folder = tempfile::tempdir()?;
        let file = folder.path().join(name);
        fs::write(&file, contents)?;
        let words = self.with(FILE, &file.to_string_lossy()).words;
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(Stdio::null());
        let Output { status, stdout, stderr } =
            process::run(&mut command, self.timeout, MAX_OUTPUT, interrupt)?;
        if status.success() {
            return Ok(stdout);
        }
        let said = String::from_utf8_lossy(&stderr[stderr.len().saturating_sub(LAST_WORDS)..]);
        let said = said.replace(&*file.to_string_lossy(), name);
        Err(ProcessError::Crash(match said.lines().rfind(|line| !line.trim().is_empty()) {
            Some(last) => format!("{status}; its last words were: {}", excerpt(last)),
            None => status.to_string(),
        }))
    }
}

/// The report on a command that gave no answer.
pub fn unanswered(tool: &Tool, error: ProcessError) -> Report {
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
pub fn excerpt(line: &str) -> String {
    let mut shown = line.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = shown.by_ref().take(160).collect();
    if shown.next().is_some() { start + "…" } else { start }
}

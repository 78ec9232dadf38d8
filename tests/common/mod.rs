//! Drives the `soundcheck` binary as a user would.

// Each test file uses its own part of this.
#![allow(dead_code)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The binary, started in the root of the project, with no setting taken from the terminal.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_soundcheck"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    for setting in ["COLUMNS", "NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
        command.env_remove(setting);
    }
    command
}

/// Runs a command line, which is split into words as a shell would split it.
pub fn run(line: &str) -> Output {
    run_on(line, "")
}

/// Runs a command line with `input` on standard input, where the file `-` reads it.
pub fn run_on(line: &str, input: impl AsRef<[u8]>) -> Output {
    Output::of(command().args(words(line)), input.as_ref())
}

fn words(line: &str) -> Vec<String> {
    shlex::split(line).expect("the command line has balanced quotes")
}

#[derive(Debug)]
pub struct Output {
    /// `None` if a signal ended the process.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// Runs any command to its end.
    pub fn of(command: &mut Command, input: &[u8]) -> Output {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The command may end without reading all of it.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let status = output.status.code();
        Output { status, stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Output {
        assert_eq!(self.status, Some(status), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard output has these words, however they are spaced or wrapped.
    #[track_caller]
    pub fn says(self, words: &str) -> Output {
        assert!(has(&self.stdout, words), "no `{words}` in:\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// As [`Output::says`], for standard error.
    #[track_caller]
    pub fn complains(self, words: &str) -> Output {
        assert!(has(&self.stderr, words), "no `{words}` in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        let parsed = serde_json::from_str(&self.stdout);
        let value: serde_json::Value =
            parsed.unwrap_or_else(|error| panic!("{error}:\n{}\n{}", self.stdout, self.stderr));
        assert_eq!(value["version"], 1);
        value
    }
}

fn has(text: &str, words: &str) -> bool {
    let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    squeezed(text).contains(&squeezed(words))
}

/// A temporary folder in which commands run.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn run(&self, line: &str) -> Output {
        Output::of(command().current_dir(self.path()).args(words(line)), b"")
    }
}

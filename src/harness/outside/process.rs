//! Runs somebody else's command on a program, within limits of time and output.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::interrupt::Interrupt;

/// The most that a command may write to each of its two streams.
pub const MAX_OUTPUT: u64 = 16 << 20;
/// Stands for the program's file in a command.
pub const FILE: &str = "{}";
/// How much of the end of standard error is kept to explain a crash.
const LAST_WORDS: u64 = 400;

/// A program and its arguments. No shell ever sees them.
#[derive(Clone, Debug)]
pub struct Tool {
    words: Vec<String>,
    pub timeout: Duration,
}

/// Why a command gave no answer.
#[derive(Debug, PartialEq)]
pub enum Mishap {
    Crash(String),
    Timeout,
    EndlessOutput,
    Interrupted,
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
        let quoted = |word: &String| if word == FILE { word.clone() } else { quote(word) };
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
    ) -> Result<Vec<u8>, Mishap> {
        let folder = tempfile::tempdir()?;
        let file = folder.path().join(name);
        fs::write(&file, contents)?;
        // Files, unlike pipes, need no reader, and no child that lingers can keep us waiting on them.
        let (mut out, mut err) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let words = self.with(FILE, &file.to_string_lossy()).words;
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .stdin(Stdio::null())
            .stdout(out.try_clone()?)
            .stderr(err.try_clone()?);
        let mut group = Group::start(&mut command)?;
        self.watch(&mut group, [&out, &err], interrupt)?;
        let status = group.end()?;
        if status.success() {
            return Ok(last_bytes(&mut out, MAX_OUTPUT)?);
        }
        let said = String::from_utf8_lossy(&last_bytes(&mut err, LAST_WORDS)?).into_owned();
        let said = said.replace(&*file.to_string_lossy(), name);
        Err(Mishap::Crash(match said.lines().rfind(|line| !line.trim().is_empty()) {
            Some(last) => format!("{status}; its last words were: {}", super::excerpt(last)),
            None => status.to_string(),
        }))
    }

    fn watch(
        &self,
        group: &mut Group,
        streams: [&File; 2],
        interrupt: &Interrupt,
    ) -> Result<(), Mishap> {
        let start = Instant::now();
        loop {
            let finished = group.has_finished()?;
            for stream in streams {
                if stream.metadata()?.len() > MAX_OUTPUT {
                    return Err(Mishap::EndlessOutput);
                }
            }
            match start.elapsed() {
                _ if interrupt.is_due() => return Err(Mishap::Interrupted),
                _ if finished => return Ok(()),
                spent if spent > self.timeout => return Err(Mishap::Timeout),
                spent => std::thread::sleep(
                    (spent / 16).clamp(Duration::from_micros(100), Duration::from_millis(5)),
                ),
            }
        }
    }
}

/// A word as a shell would need it.
pub fn quote(word: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "-_+=.,/:@".contains(c);
    if !word.is_empty() && word.chars().all(plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

fn last_bytes(file: &mut File, most: u64) -> io::Result<Vec<u8>> {
    let start = file.metadata()?.len().saturating_sub(most);
    file.seek(SeekFrom::Start(start))?;
    let mut bytes = Vec::new();
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl From<io::Error> for Mishap {
    fn from(error: io::Error) -> Mishap {
        Mishap::Crash(format!("it could not be run: {error}"))
    }
}

/// A child and all that it starts. None of them outlives this value.
struct Group {
    leader: Child,
    ended: bool,
}

impl Group {
    fn start(command: &mut Command) -> io::Result<Group> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        Ok(Group { leader: command.spawn()?, ended: false })
    }

    /// Does not reap the leader, so that its number goes on naming this group and no other.
    #[cfg(unix)]
    fn has_finished(&mut self) -> io::Result<bool> {
        use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
        let look = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        Ok(waitid(WaitId::Pid(Pid::from_child(&self.leader)), look)?.is_some())
    }

    #[cfg(not(unix))]
    fn has_finished(&mut self) -> io::Result<bool> {
        Ok(self.leader.try_wait()?.is_some())
    }

    fn end(&mut self) -> io::Result<ExitStatus> {
        // Either signal fails only if there is nothing left to end.
        if !std::mem::replace(&mut self.ended, true) {
            #[cfg(unix)]
            {
                use rustix::process::{Pid, Signal, kill_process_group};
                let _ = kill_process_group(Pid::from_child(&self.leader), Signal::KILL);
            }
            let _ = self.leader.kill();
        }
        self.leader.wait()
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

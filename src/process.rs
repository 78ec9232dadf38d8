//! The one way to run another program: within limits of time and output, and with no shell.
//!
//! On Unix the program leads a process group of its own, and the whole group is ended with it. A
//! descendant that leaves the group, as a daemon does, lives on. Elsewhere only the program is ended.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::process::{Child, Command, ExitStatus, Output};
use std::time::{Duration, Instant};

use crate::interrupt::Interrupt;

/// Why a program gave no answer.
#[derive(Debug)]
pub enum ProcessError {
    /// It could not be started, or its output could not be read.
    Io(io::Error),
    /// It ended badly, in the way that the text says.
    Crash(String),
    Timeout,
    EndlessOutput,
    Interrupted,
}

/// Runs `command` to its end, and lets it write at most `max_output` bytes to each stream.
pub fn run(
    command: &mut Command,
    timeout: Duration,
    max_output: u64,
    interrupt: &Interrupt,
) -> Result<Output, ProcessError> {
    // Files, unlike pipes, need no reader, and no child that lingers can keep us waiting on them.
    let (out, err) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut group = Group::start(command.stdout(out.try_clone()?).stderr(err.try_clone()?))?;
    let start = Instant::now();
    loop {
        let finished = group.has_finished()?;
        if out.metadata()?.len().max(err.metadata()?.len()) > max_output {
            return Err(ProcessError::EndlessOutput);
        }
        match start.elapsed() {
            _ if interrupt.is_due() => return Err(ProcessError::Interrupted),
            _ if finished => break,
            spent if spent > timeout => return Err(ProcessError::Timeout),
            spent => std::thread::sleep(
                (spent / 16).clamp(Duration::from_micros(100), Duration::from_millis(5)),
            ),
        }
    }
    let status = group.end()?;
    Ok(Output { status, stdout: contents(out, max_output)?, stderr: contents(err, max_output)? })
}

/// A word as a shell would need it, for commands that are shown to people.
pub fn quote(word: &str) -> Cow<'_, str> {
    // `shlex` also quotes these signs, which mean nothing to a shell inside an argument.
    let is_plain = |c: char| c.is_alphanumeric() || "-_+=.,/:@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    shlex::Quoter::new().allow_nul(true).quote(word).unwrap_or_default()
}

fn contents(mut file: File, most: u64) -> io::Result<Vec<u8>> {
    file.rewind()?;
    let mut bytes = Vec::new();
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl From<io::Error> for ProcessError {
    fn from(error: io::Error) -> ProcessError {
        ProcessError::Io(error)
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

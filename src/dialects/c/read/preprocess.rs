//! Running the system's C preprocessor, with small headers in place of the system's own.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, thread};

use super::DataModel;
use crate::syntax::{Diagnostic, Limits, Span};

const PATIENCE: Duration = Duration::from_secs(8);

/// The macros of GCC on x86, in place of those of whatever machine this is.
const PREDEFINED: &str = "predefined macros";

/// The functions of the library need no declarations: they are known by name, or refused.
const HEADERS: [(&[&str], &str); 6] = [
    (&[PREDEFINED], include_str!("include/predefined.h")),
    (&["assert.h"], include_str!("include/assert.h")),
    (&["limits.h"], include_str!("include/limits.h")),
    (&["stdbool.h"], include_str!("include/stdbool.h")),
    (&["stdint.h", "inttypes.h"], include_str!("include/stdint.h")),
    (
        &["stddef.h", "stdlib.h", "stdio.h", "string.h", "math.h", "alloca.h", "malloc.h"],
        include_str!("include/stddef.h"),
    ),
];

/// The expanded text, with line markers; or the line and the words of the first complaint.
pub fn preprocess(
    text: &str,
    folder: &Path,
    model: DataModel,
    limits: Limits,
) -> Result<Result<String, (usize, String)>, Diagnostic> {
    let (output, complaints) = run(text, folder, model, limits).map_err(|error| {
        let whole_file = |message| Diagnostic::error(Span::default(), message);
        match error.kind() {
            io::ErrorKind::NotFound => {
                whole_file("this file needs a C preprocessor, and `cc` was not found".to_owned())
                    .help("install gcc or clang, or give a file that has no `#` directives")
            }
            _ => whole_file(format!("the C preprocessor failed: {error}")),
        }
    })?;
    limits.check_size(output.len())?;
    Ok(complaints.map_or_else(
        || Ok(String::from_utf8_lossy(&output).into_owned()),
        |all| Err(first_complaint(&all)),
    ))
}

/// What `cc -E` wrote, and its messages if it failed.
fn run(
    text: &str,
    folder: &Path,
    model: DataModel,
    limits: Limits,
) -> io::Result<(Vec<u8>, Option<String>)> {
    let scratch = tempfile::tempdir()?;
    for (names, contents) in HEADERS {
        names.iter().try_for_each(|name| fs::write(scratch.path().join(name), contents))?;
    }
    let (source, messages) = (scratch.path().join("source"), scratch.path().join("messages"));
    fs::write(&source, text)?;
    let mut command = Command::new("cc");
    command
        .args(["-E", "-std=gnu11", "-w", "-Wfatal-errors", "-undef", "-nostdinc", "-I"])
        .arg(scratch.path());
    command.arg(if model == DataModel::Lp64 { "-D__LP64__" } else { "-D__ILP32__" });
    command.arg("-imacros").arg(scratch.path().join(PREDEFINED));
    command.args(["-x", "c", "-"]).current_dir(folder).env("LC_ALL", "C");
    command
        .stdin(fs::File::open(source)?)
        .stdout(Stdio::piped())
        .stderr(fs::File::create(&messages)?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command.spawn()?;
    let output = read_output(&mut child, limits);
    if !output.as_ref().is_ok_and(|output| output.len() <= limits.bytes) {
        stop(&mut child);
    }
    let failed = !child.wait()?.success();
    Ok((
        output?,
        failed
            .then(|| fs::read(messages).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
            .transpose()?,
    ))
}

fn read_output(child: &mut Child, limits: Limits) -> io::Result<Vec<u8>> {
    let pipe = child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut output = Vec::new();
        let one_too_many = (limits.bytes as u64).saturating_add(1);
        sender.send(pipe.take(one_too_many).read_to_end(&mut output).map(|_| output))
    });
    let late =
        |_| io::Error::other(format!("it did not finish within {} seconds", PATIENCE.as_secs()));
    receiver.recv_timeout(PATIENCE).map_err(late)?
}

/// Ends `cc` and the program that it started. They may have ended already.
fn stop(child: &mut Child) {
    #[cfg(unix)]
    let _ = rustix::process::kill_process_group(
        rustix::process::Pid::from_child(child),
        rustix::process::Signal::KILL,
    );
    let _ = child.kill();
}

/// GCC and Clang both write `<stdin>:LINE:COLUMN: error: WORDS`, or name the line of the `#include`.
fn first_complaint(messages: &str) -> (usize, String) {
    let line = messages
        .split_once("<stdin>:")
        .and_then(|(_, rest)| rest.split([':', ',']).next()?.parse().ok());
    let words = messages.split_once("error: ").map_or(messages, |(_, words)| words);
    let words = words.lines().next().unwrap_or("the C preprocessor failed");
    let words = match words.strip_suffix(": No such file or directory") {
        Some(header) => {
            format!("the header `{header}` is not beside this file, nor one that is built in")
        }
        None => words.to_owned(),
    };
    (line.unwrap_or(0), words)
}

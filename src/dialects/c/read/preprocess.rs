//! Running the system's C preprocessor, with small headers in place of the system's own.

use std::path::Path;
use std::process::{Command, Output};
use std::time::Duration;
use std::{fs, io};

use super::bytes::with_stray_bytes;
use super::settings::{DataModel, Settings, interrupted};
use crate::process::{self, ProcessError};
use crate::syntax::{Diagnostic, Span};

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
    settings: Settings,
) -> Result<Result<String, (usize, String)>, Diagnostic> {
    let whole_file = |message: String| Diagnostic::error(Span::default(), message);
    let failed = |why: &str| whole_file(format!("the C preprocessor failed: {why}"));
    match run(text, settings) {
        Ok(output) if output.status.success() => Ok(Ok(with_stray_bytes(&output.stdout))),
        Ok(output) => Ok(Err(first_complaint(&String::from_utf8_lossy(&output.stderr)))),
        Err(ProcessError::Io(error)) if error.kind() == io::ErrorKind::NotFound => {
            Err(whole_file("this file needs a C preprocessor, and `cc` was not found".into())
                .help("install gcc or clang, or give a file that has no `#` directives"))
        }
        Err(ProcessError::Io(error)) => Err(failed(&error.to_string())),
        Err(ProcessError::Crash(how)) => Err(failed(&how)),
        Err(ProcessError::Timeout) => {
            Err(failed(&format!("it did not finish within {} seconds", PATIENCE.as_secs())))
        }
        Err(ProcessError::EndlessOutput) => Err(settings.limits.too_large()),
        Err(ProcessError::Interrupted) => Err(interrupted()),
    }
}

fn run(text: &str, settings: Settings) -> Result<Output, ProcessError> {
    let Settings { folder, model, limits, interrupt } = settings;
    let scratch = tempfile::tempdir()?;
    write_headers(scratch.path())?;
    let source = scratch.path().join("source");
    fs::write(&source, text)?;
    let mut cc = Command::new("cc");
    cc.args(["-E", "-std=gnu11", "-w", "-Wfatal-errors", "-undef", "-nostdinc", "-I"]);
    cc.arg(scratch.path()).arg("-imacros").arg(scratch.path().join(PREDEFINED));
    cc.arg(if model == DataModel::Lp64 { "-D__LP64__" } else { "-D__ILP32__" });
    cc.args(["-x", "c", "-"]).current_dir(folder).env("LC_ALL", "C");
    process::run(cc.stdin(fs::File::open(source)?), PATIENCE, limits.most_bytes() as u64, interrupt)
}

fn write_headers(folder: &Path) -> io::Result<()> {
    for (names, contents) in HEADERS {
        names.iter().try_for_each(|name| fs::write(folder.join(name), contents))?;
    }
    Ok(())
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

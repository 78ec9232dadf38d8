//! Running the system's C preprocessor, with small headers in place of the system's own.

use std::path::Path;
use std::process::{Command, Output};
use std::time::Duration;
use std::{fs, io};

use include_dir::{Dir, include_dir};

use super::bytes::with_stray_bytes;
use super::settings::{DataModel, Settings, interrupted};
use crate::process::{self, ProcessError};
use crate::syntax::{Diagnostic, Span};

const PATIENCE: Duration = Duration::from_secs(8);

/// The macros of GCC on x86, in place of those of whatever machine this is.
const PREDEFINED: &str = "predefined.h";

/// The functions of the library need no declarations: they are known by name, or refused.
static HEADERS: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/dialects/c/read/include");

/// The headers that hold nothing but what another does.
const ALIASES: [(&str, &str); 2] = [("alloca.h", "size_t.h"), ("malloc.h", "size_t.h")];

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
    if cfg!(target_family = "wasm") {
        return Err(io::Error::from(io::ErrorKind::NotFound).into());
    }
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
    HEADERS.extract(folder)?;
    ALIASES
        .iter()
        .try_for_each(|(name, of)| fs::write(folder.join(name), format!("#include <{of}>\n")))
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    /// What `cc` makes of `text` with these flags, or else its complaints.
    fn compiled(text: &str, flags: &[&str], folder: &Path) -> String {
        fs::write(folder.join("test.c"), text).unwrap();
        let output = Command::new("cc").args(flags).arg(folder.join("test.c")).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// The macros that are defined after `text`, each with whether it takes arguments.
    fn macros(text: &str, flags: &[&str], folder: &Path) -> BTreeMap<String, bool> {
        let defined = compiled(text, &[flags, &["-E", "-dM"]].concat(), folder);
        let heads = defined.lines().filter_map(|line| line.split(' ').nth(1));
        heads.map(|head| (head.split('(').next().unwrap().into(), head.contains('('))).collect()
    }

    #[test]
    #[ignore = "needs GCC and glibc on x86-64"]
    fn every_macro_of_every_header_is_the_systems() {
        let scratch = tempfile::tempdir().unwrap();
        let (folder, ours) = (scratch.path(), scratch.path().join("ours"));
        fs::create_dir_all(&ours).and_then(|()| write_headers(&ours)).unwrap();
        // The one file that glibc's headers lack where 32-bit programs cannot be linked.
        fs::create_dir(folder.join("gnu")).unwrap();
        fs::write(folder.join("gnu/stubs-32.h"), "").unwrap();
        let [stubs, ours, predefined] =
            [folder, &ours, &ours.join(PREDEFINED)].map(|path| path.to_str().unwrap().to_owned());
        for (model, width) in [("-D__ILP32__", "-m32"), ("-D__LP64__", "-m64")] {
            let system = [
                "-std=gnu11",
                width,
                "-idirafter",
                "/usr/include/x86_64-linux-gnu",
                "-idirafter",
                &stubs,
            ];
            let own =
                ["-std=gnu11", "-undef", "-nostdinc", model, "-I", &ours, "-imacros", &predefined];
            let everywhere = macros("", &system, folder);
            for name in HEADERS.files().map(|file| file.path().to_str().unwrap()) {
                let include = match name {
                    "size_t.h" => continue,
                    PREDEFINED => String::new(),
                    _ => format!("#include <{name}>\n"),
                };
                let (theirs, mut mine) =
                    (macros(&include, &system, folder), macros(&include, &own, folder));
                let is_missing = |(it, takes_arguments): &(&String, &bool)| {
                    let is_public = !it.starts_with('_') && !everywhere.contains_key(*it);
                    is_public && !**takes_arguments && !mine.contains_key(*it)
                };
                assert_eq!(Vec::from_iter(theirs.iter().filter(is_missing)), [], "{name}");
                mine.retain(|it, takes_arguments| {
                    let is_own = name == PREDEFINED || !it.starts_with("__");
                    is_own && !*takes_arguments && has_constant_value(name, it)
                });
                let names = String::from_iter(mine.keys().map(|it| format!("@ {it}\n")));
                let expanded = compiled(
                    &(include.clone() + &names),
                    &[&own[..], &["-E", "-P"]].concat(),
                    folder,
                );
                let mut claims = format!("#include <stddef.h>\n{include}");
                for (name, value) in mine.keys().zip(expanded.split('@').skip(1).map(str::trim)) {
                    let same = match value.ends_with('"') {
                        true => format!("!__builtin_strcmp({name}, {value})"),
                        false => format!(
                            "{name} == ({value}) && sizeof({name}) == sizeof({value}) && (0 * {name} - 1 < 0) == (0 * ({value}) - 1 < 0)"
                        ),
                    };
                    claims += &format!("_Static_assert({same}, \"{name}\");\n");
                }
                compiled(&claims, &[&system[..], &["-fsyntax-only", "-w"]].concat(), folder);
            }
        }
    }

    fn has_constant_value(header: &str, name: &str) -> bool {
        let others = "NULL NAN INFINITY MB_CUR_MAX stdin stdout stderr bool static_assert";
        !["iso646.h", "stdalign.h", "stdnoreturn.h"].contains(&header)
            && !others.split(' ').any(|other| other == name)
            && !["_TYPE__", "__GNUC", "HUGE_VAL"].iter().any(|part| name.contains(part))
    }
}

//! A second opinion on a finding about C, from a C compiler.
//!
//! The function is compiled with `-fsanitize=undefined`, and run on the inputs of the witness. If it
//! comes to the probe with the values that our collection has, the tool's claim is false whatever
//! our C reader does. If it does not, the fault is ours.

use std::fmt::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use itertools::Itertools;

use super::case::Case;
use super::markers::Line;
use super::request::{call_in_main, is_prototype};
use super::tool::excerpt;
use crate::harness::check::Violation;
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::process::{self, ProcessError};

const TIMEOUT: Duration = Duration::from_secs(30);
const MAX_OUTPUT: u64 = 1 << 20;

/// The run goes on for a while after the probe, to see that it stays defined. It ends when it needs
/// an input that the witness lacks.
const RUNTIME: &str = r#"void _Exit(int);
int puts(const char *), fflush(void *);
static int inputs_used_, reached_, steps_;
static unsigned long long next_input_(void) {
  if (inputs_used_ == sizeof inputs_ / sizeof *inputs_ - 1) _Exit(0);
  return inputs_[inputs_used_++];
}
static void pass_(int is_the_state) {
  if (is_the_state && !reached_) reached_ = 1, steps_ = 0, puts("reached"), fflush(0);
  if (++steps_ > (reached_ ? 1000 : 100000000)) _Exit(0);
}
#define abort() _Exit(0)
#define reach_error() _Exit(0)
"#;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Confirmation {
    Confirmed,
    /// The run does something that C leaves undefined, so the tool may say anything of it.
    Undefined,
    /// The compiled run disagrees with our collection, in the way that the text says.
    OurFault(String),
    /// The compiler could not be asked, for the reason that the text gives.
    Unavailable(String),
}

/// `None` unless the case is C and the violation has a state.
pub fn confirm(case: &Case, violation: &Violation, interrupt: &Interrupt) -> Option<Confirmation> {
    let text = instrumented(case, violation)?;
    Some(compile_and_run(&text, interrupt).unwrap_or_else(|error| {
        Confirmation::Unavailable(match error {
            ProcessError::Io(error) => format!("`cc` could not be run: {error}"),
            ProcessError::Crash(why) => format!("`cc -fsanitize=undefined` failed: {why}"),
            ProcessError::Timeout | ProcessError::EndlessOutput => {
                "`cc` or its program did not end".into()
            }
            ProcessError::Interrupted => "interrupted".into(),
        })
    }))
}

/// The call in `main` with the witness's values for its arguments, and the inputs that are left.
pub fn call_with<'a>(
    case: &Case,
    inputs: &'a [Int],
    literal: fn(&Int) -> String,
) -> Option<(String, &'a [Int])> {
    let (name, args) = case.c_text.as_ref()?.lines().find_map(call_in_main)?.split_once('(')?;
    let (args, rest) = inputs.split_at_checked(args.matches("__VERIFIER_nondet_").count())?;
    Some((format!("{name}({})", args.iter().map(literal).join(", ")), rest))
}

/// The low 64 bits, which convert to the value in any type that holds it.
fn bits(value: &Int) -> String {
    format!("{}ULL", value.modulo(&Int::power_of_two(64)))
}

fn instrumented(case: &Case, violation: &Violation) -> Option<String> {
    case.c_text.as_ref()?;
    let ((state, witness), failing) = (violation.escape.as_deref()?, violation.point?);
    let has_value = |var| {
        let (name, value) = (case.name(var), state.integer(&case.evidence.cfg, var)?);
        Some(format!(
            " && ({name} < 0) == {} && (unsigned long long){name} == {}",
            u8::from(value.is_negative()),
            bits(value)
        ))
    };
    let is_the_state = String::from_iter(case.nameable(failing).into_iter().filter_map(has_value));
    // C evaluates arguments in any order, so those of `main`'s call are written out.
    let call = call_with(case, &witness.input, bits);
    let inputs = call.as_ref().map_or(&witness.input[..], |(_, rest)| rest);
    let inputs = String::from_iter(inputs.iter().map(|value| bits(value) + ", "));
    let mut text = format!("static const unsigned long long inputs_[] = {{{inputs}0}};\n{RUNTIME}");
    for line in &case.lines {
        let _ = match (line, &call) {
            (Line::Probe { point, .. }, _) if *point == failing => {
                writeln!(text, "pass_(1{is_the_state});")
            }
            (Line::Probe { .. }, _) => writeln!(text, "pass_(0);"),
            (Line::Text(line), _) if is_prototype(line) && line.starts_with("void") => Ok(()),
            (Line::Text(line), _) if is_prototype(line) => {
                writeln!(text, "{} {{ return next_input_(); }}", line.trim_end_matches(';'))
            }
            (Line::Text(line), Some((call, _))) if call_in_main(line).is_some() => {
                writeln!(text, "int main(void) {{ {call}; }}")
            }
            (Line::Text(line), _) => writeln!(text, "{line}"),
        };
    }
    Some(text)
}

fn compile_and_run(text: &str, interrupt: &Interrupt) -> Result<Confirmation, ProcessError> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("witness.c"), text)?;
    let run = |command: &mut Command| {
        command.current_dir(folder.path()).stdin(Stdio::null()).env("LC_ALL", "C");
        let output = process::run(command, TIMEOUT, MAX_OUTPUT, interrupt)?;
        let errors = String::from_utf8_lossy(&output.stderr).into_owned();
        Ok::<_, ProcessError>((output, errors))
    };
    let flags = ["-w", "-fsigned-char", "-fsanitize=undefined", "-fno-sanitize-recover=all"];
    let (compiled, errors) =
        run(Command::new("cc").args(flags).args(["witness.c", "-o", "witness"]))?;
    if !compiled.status.success() {
        let first = errors.lines().find(|line| line.contains("error")).unwrap_or(&errors);
        return Err(ProcessError::Crash(excerpt(first)));
    }
    let (output, errors) = run(&mut Command::new(folder.path().join("witness")))?;
    let undefined = errors.lines().find_map(|line| Some(line.split_once("runtime error: ")?.1));
    Ok(match (output.stdout.starts_with(b"reached"), undefined) {
        (true, None) => Confirmation::Confirmed,
        (true, Some(_)) => Confirmation::Undefined,
        // The reader gives such shifts the value that compilers give them.
        (false, Some(what)) if what.starts_with("left shift of") => Confirmation::Undefined,
        (false, Some(what)) => Confirmation::OurFault(format!(
            "the compiled run is undefined before it gets here: {}",
            excerpt(what)
        )),
        (false, None) => {
            Confirmation::OurFault("the compiled run never gets here in this state".into())
        }
    })
}

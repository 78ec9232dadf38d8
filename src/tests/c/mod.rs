//! The translations, held against what is written down and against a C compiler.

mod export;
mod generated_c;
mod generated_memory;
mod import;
mod programs;
mod refusals;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use crate::cfg::{Cfg, Init};
use crate::concrete::{self, End, Run, RunOptions};
use crate::dialects::c::{Console, DataModel, import_c};
use crate::syntax::{Diagnostic, Limits, Program};

const ASAN_STATUS: i32 = 99;
const ASAN_OPTIONS: &str = "exitcode=99:symbolize=0:detect_leaks=0:detect_stack_use_after_return=1";

fn import(text: &str, model: DataModel) -> Result<Program, Diagnostic> {
    import_c(text, None, model, Limits::DEFAULT)
}

fn imported(text: &str, model: DataModel) -> Program {
    import(text, model).unwrap_or_else(|error| panic!("{}\n{text}", error.render("a.c", text)))
}

/// A run of at most 20,000 steps, which records its inputs.
fn run(program: Program, init: Init) -> (Cfg, Run) {
    let cfg = Cfg::lower(Arc::new(program), init);
    let limits = concrete::Limits { steps: 20_000, bits: 63, ..concrete::Limits::RUN };
    let run = concrete::run(&cfg, &RunOptions { limits, record: true, ..RunOptions::default() });
    (cfg, run.unwrap())
}

/// The integer globals after a run of a C program, or else how the run ended.
fn globals(text: &str, model: DataModel) -> String {
    let cfg = Cfg::lower(Arc::new(imported(text, model)), Init::Any);
    let run = concrete::run(&cfg, &RunOptions::default()).unwrap();
    if run.end != End::Finished {
        return ending(&cfg, &run);
    }
    let results = cfg.program.globals().filter(|&var| cfg.name(var).starts_with('r'));
    let values = results
        .map(|var| run.state.value(&cfg, var).and_then(|it| it.as_int()).unwrap().to_string());
    values.collect::<Vec<_>>().join(" ")
}

/// What a C program writes when it reads `input`, and how it ends unless it finishes.
fn printed(text: &str, model: DataModel, is_strict: bool, input: &str) -> String {
    let plain = Arc::new(imported(text, model));
    let program = plain.assumed.strict.clone().filter(|_| is_strict).unwrap_or(plain);
    let mut console = Console::new(&program, input.as_bytes(), &[]);
    let cfg = Cfg::lower_with_text(program, Init::Any);
    let run = concrete::run_asking(&cfg, &RunOptions::default(), &mut |node, choice| {
        let asked = console.as_mut().zip(choice.range());
        let point = cfg.node(node).statement;
        asked.and_then(|(it, (low, high))| it.answer(point, low, high)).or(Some(1.into()))
    });
    let text = console.map(|console| console.printed(&run.output).text).unwrap_or_default();
    String::from_utf8(text).unwrap() + &ending(&cfg, &run)
}

fn ending(cfg: &Cfg, run: &Run) -> String {
    match run.end {
        End::Finished => String::new(),
        End::Failed(check) => format!("failed: {}", cfg.check(check).kind.name()),
        End::Blocked => "blocked".into(),
        End::Limit(_) => "limit".into(),
    }
}

/// Compiles `text` in `folder` so that undefined behaviour traps, and gives the executable.
fn compile(text: &str, folder: &Path, flags: &[&str]) -> PathBuf {
    let (source, executable) = (folder.join("test.c"), folder.join("test"));
    std::fs::write(&source, text).unwrap();
    let mut cc = Command::new("cc");
    cc.args(["-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"]).args(flags);
    let output = cc.arg(source).arg("-o").arg(&executable).output().expect("`cc` is installed");
    assert!(output.status.success(), "{}\n{text}", String::from_utf8_lossy(&output.stderr));
    executable
}

/// How many programs a test against `cc` tries.
fn programs(default: u64) -> u64 {
    crate::testing::seeds(default).end
}

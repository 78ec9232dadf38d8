//! `soundcheck convert`

use std::path::PathBuf;
use std::sync::Arc;

use crate::cfg::Init;
use crate::cli::load::located;
use crate::cli::{Context, Failure, files};
use crate::dialects::c::{CStyle, to_c};
use crate::dialects::{Dialect, to_imp, to_json};
use crate::document::{Document, Format, Settings, json};
use crate::syntax::{Diagnostic, Notation, Program, label_all};
use crate::views::Source;
use crate::views::control_flow::{Annotation, control_flow};

/// Write a program in another notation
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck convert count --to while
  soundcheck convert count --to gcl
  soundcheck convert task.c --to imp       what the analyses see of a C file
  soundcheck convert count --to c -o count.c && cc count.c && ./a.out")]
pub struct Args {
    /// A program, `-` for standard input, or the name of an example
    file: PathBuf,
    /// The notation to write
    #[arg(long, value_enum, default_value = "imp")]
    to: Target,
    /// Label every statement L1, L2, and so on
    #[arg(long)]
    labels: bool,
    /// With --to c, write a task for a verifier, with reach_error() and __VERIFIER_nondet_longlong()
    #[arg(long)]
    verifier: bool,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Target {
    /// The canonical spelling
    Imp,
    /// With :=, then, fi, do and od
    While,
    /// C, with each integer a long long
    C,
    /// C as an analyser expects it, with locals and no macros
    PlainC,
    /// TIP, of Møller and Schwartzbach
    Tip,
    /// The language of the Interproc analyser
    Interproc,
    /// The small C of Miné's courses
    MiniC,
    /// Guarded Commands
    Gcl,
    /// The checked tree
    Json,
    /// The control-flow graph, for Graphviz
    Dot,
    /// The control-flow graph, drawn
    Svg,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    if args.verifier && args.to != Target::C {
        return Err(Failure::input("--verifier goes with --to c"));
    }
    let has_labels = !matches!(
        args.to,
        Target::PlainC | Target::Tip | Target::Interproc | Target::MiniC | Target::Gcl
    );
    if args.labels && !has_labels {
        return Err(Failure::input("--labels needs a notation that has labels"));
    }
    let mut source = cx.loader.program(&args.file)?;
    if args.labels {
        let labelled = Program::check_within(label_all(&source.program), cx.loader.limits());
        let labelled = labelled.map_err(|error| refusal(&error, &source))?;
        source.program = Arc::new(Program { origin: source.program.origin.clone(), ..labelled });
    }
    let text = converted(&source, &args, cx)?;
    match (&args.out, cx.settings.format) {
        (Some(path), _) => files::write(path, text.as_bytes()),
        (None, Format::Json) if args.to != Target::Json => {
            cx.json(&serde_json::json!({"program": text}))
        }
        (None, Format::Markdown | Format::Latex) => cx.show(Document::new().code(text)),
        (None, _) => Ok(cx.out().write_all(text.as_bytes())?),
    }
}

fn converted(source: &Source, args: &Args, cx: &Context) -> Result<String, Failure> {
    let program = &source.program;
    let note =
        source.assumption().map(|assumption| format!("// {assumption}\n")).unwrap_or_default();
    let graph = |format| {
        let mut document = Document::new();
        document.figure(control_flow(program, &|_| Annotation::default()));
        let mut bytes = Vec::new();
        Settings { format, colour: false, ..cx.settings }
            .write(&mut bytes, &document)
            .map(|()| bytes)
    };
    let write = |dialect: Dialect| match dialect.write(program) {
        Ok(text) => Ok(format!("{note}{text}")),
        Err(error) => Err(refusal(&error, source)),
    };
    let bytes = match args.to {
        Target::Imp => return Ok(note + &to_imp(program, Notation::Canonical)),
        Target::While => return Ok(note + &to_imp(program, Notation::While)),
        Target::Tip => return write(Dialect::Tip),
        Target::Interproc => return write(Dialect::Interproc),
        Target::MiniC => return write(Dialect::MiniC),
        Target::Gcl => return write(Dialect::Gcl),
        Target::C | Target::PlainC => {
            let zeroed = cx.init == Init::Zero;
            let style = match args.to {
                Target::PlainC => CStyle::Plain { zeroed },
                _ if args.verifier => CStyle::Verifier { zeroed },
                _ => CStyle::Standalone,
            };
            return Ok(note + &to_c(program, style).map_err(|error| refusal(&error, source))?);
        }
        Target::Json => {
            let mut bytes = Vec::new();
            json::write(&mut bytes, &to_json(program), cx.settings.ascii).map(|()| bytes)?
        }
        Target::Dot => graph(Format::Dot)?,
        Target::Svg => graph(Format::Svg)?,
    };
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn refusal(error: &Diagnostic, source: &Source) -> Failure {
    located(error, &source.name, &source.text)
}

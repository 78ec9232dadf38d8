//! From the `FILE` of a command line to its text and its program.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anstyle::AnsiColor;
use clap::builder::RangedU64ValueParser;
use itertools::Itertools;

use super::failure::{Failure, complain, diagnose};
use super::flags::one_of;
use super::{corpus, files};
use crate::dialects::c::DataModel;
use crate::dialects::{self, Dialect, ReadOptions, Reading};
use crate::interrupt::Interrupt;
use crate::syntax::{self, Diagnostic, Limits};
use crate::views::Source;

/// The stack has room for no deeper a tree.
const DEEPEST: u64 = 10_000;

const MAX_WARNINGS: usize = 10;

#[derive(Clone, clap::Args)]
pub struct Loader {
    /// The notation of the programs [default: by the extension, or else by trying each]
    #[arg(long, global = true, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = one_of(Dialect::ALL, Dialect::name))]
    dialect: Option<Dialect>,
    /// The widths of C's `long` and pointers: 32 bits, or 64
    #[arg(long, global = true, value_name = "MODEL", default_value = "ilp32", ignore_case = true)]
    #[arg(value_parser = one_of(&[DataModel::Ilp32, DataModel::Lp64], model_name))]
    data_model: DataModel,
    /// The largest file to read
    #[arg(long, global = true, hide_short_help = true, value_name = "BYTES", default_value_t = Limits::DEFAULT.bytes)]
    max_file_size: usize,
    /// How deeply statements and expressions may nest
    #[arg(long, global = true, hide_short_help = true, value_name = "N", default_value_t = Limits::DEFAULT.depth)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=DEEPEST))]
    max_depth: usize,
    /// The longest integer literal
    #[arg(long, global = true, hide_short_help = true, value_name = "N", default_value_t = Limits::DEFAULT.digits)]
    max_digits: usize,
    #[arg(skip)]
    interrupt: Interrupt,
}

fn model_name(model: DataModel) -> &'static str {
    if model == DataModel::Lp64 { "lp64" } else { "ilp32" }
}

/// The text of a file, in whatever encoding it was saved.
pub struct Input {
    pub name: String,
    pub text: String,
}

impl Input {
    /// An error in this text, shown with its line and a caret.
    pub fn error(&self, diagnostic: &Diagnostic) -> Failure {
        located(diagnostic, &self.name, &self.text)
    }

    fn warn(&self, warnings: &[Diagnostic]) {
        for warning in warnings.iter().take(MAX_WARNINGS) {
            complain(&warning.render_styled(&self.name, &self.text));
        }
        if let Some(more @ 1..) = warnings.len().checked_sub(MAX_WARNINGS) {
            diagnose("warning", AnsiColor::Yellow, &format!("and {more} more in {}", self.name));
        }
    }
}

impl Loader {
    /// The same loader, whose preprocessor is ended when `interrupt` is due.
    pub fn stopped_by(&self, interrupt: &Interrupt) -> Loader {
        Loader { interrupt: interrupt.clone(), ..self.clone() }
    }

    /// The flags that another command needs in order to read a program in the same way.
    pub fn data_model_flag(&self) -> Option<String> {
        let dialect = self.dialect.map(|dialect| format!("--dialect {dialect}"));
        let model = (self.data_model != DataModel::Ilp32)
            .then(|| format!("--data-model {}", model_name(self.data_model)));
        dialect.into_iter().chain(model).reduce(|first, second| format!("{first} {second}"))
    }

    /// What `--dialect` says.
    pub fn dialect(&self) -> Option<Dialect> {
        self.dialect
    }

    pub fn limits(&self) -> Limits {
        Limits { bytes: self.max_file_size, depth: self.max_depth, digits: self.max_digits }
    }

    /// Reads a file, standard input for `-`, or else the built-in example of that name.
    pub fn text(&self, path: &Path) -> Result<Input, Failure> {
        let name = name_of(path);
        let bytes = self.bytes(path, &name)?;
        let mut input = Input { name, text: String::new() };
        input.text =
            syntax::decode_within(&bytes, self.limits()).map_err(|error| input.error(&error))?;
        Ok(input)
    }

    fn bytes(&self, path: &Path, name: &str) -> Result<Vec<u8>, Failure> {
        if path.is_dir() && corpus::find(name).is_none() {
            return Err(Failure::input(format!("{name} is a folder; give one file in it")));
        }
        if path != "-" && (path.is_dir() || path.try_exists().is_ok_and(|exists| !exists)) {
            return corpus::find(name)
                .map(|example| example.program().into())
                .ok_or_else(|| missing(name));
        }
        files::protect(path);
        let read = |from: &mut dyn Read| {
            let mut bytes = Vec::new();
            let one_too_many = (self.max_file_size as u64).saturating_add(1);
            from.take(one_too_many).read_to_end(&mut bytes).map(|_| bytes)
        };
        let bytes = if path == "-" {
            read(&mut io::stdin())
        } else {
            File::open(path).and_then(|mut file| read(&mut file))
        };
        bytes.map_err(|error| files::cannot("read", path, &error))
    }

    /// Reads and checks a program, in whichever dialect it is. Warnings go to standard error.
    pub fn program(&self, path: &Path) -> Result<Source, Failure> {
        let name = name_of(path);
        let bytes = self.bytes(path, &name)?;
        let options = ReadOptions {
            dialect: self.dialect,
            path: Some(name.clone().into()),
            data_model: self.data_model,
            limits: self.limits(),
            interrupt: self.interrupt.clone(),
        };
        let Reading { dialect, is_detected, text, program } = dialects::read(&bytes, &options);
        let input = Input { name, text };
        if program.is_ok() && input.text.trim().is_empty() {
            return Err(Failure::input(format!(
                "{} is empty; there is no program in it",
                input.name
            )));
        }
        if is_detected {
            let hint = if program.is_ok() { "" } else { "; --dialect names another notation" };
            diagnose(
                "note",
                AnsiColor::Cyan,
                &format!("{} is read as {dialect}{hint}", input.name),
            );
        }
        let program = program.map_err(|error| input.error(&error))?;
        input.warn(&program.warnings);
        Ok(Source { name: input.name, text: input.text, program: Arc::new(program) })
    }

    /// The paths, with each folder replaced by the programs under it. A `.txt` there is a program
    /// if it starts as one of Interproc does.
    pub fn programs(&self, paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
        let dialects = self.dialect.as_ref().map_or(Dialect::ALL, std::slice::from_ref);
        let text = dialects.contains(&Dialect::Interproc).then_some("txt");
        let extensions = dialects.iter().map(|dialect| dialect.extension()).chain(text);
        let extensions = Vec::from_iter(extensions.unique());
        let is_program = |path: &PathBuf| {
            let is_text = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("txt"));
            let starts_well =
                || self.text(path).is_ok_and(|input| dialects::starts_like_interproc(&input.text));
            !is_text || paths.contains(path) || starts_well()
        };
        let mut programs = Vec::new();
        for path in paths.chunks(1) {
            let before = programs.len();
            programs.extend(files::expand(path, &extensions)?.into_iter().filter(is_program));
            if programs.len() == before {
                return Err(Failure::input(format!(
                    "the folder {} holds no programs",
                    path[0].display()
                )));
            }
        }
        Ok(programs)
    }
}

fn name_of(path: &Path) -> String {
    if path == "-" { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// An error in the text of the file `name`, shown with its line and a caret.
pub fn located(diagnostic: &Diagnostic, name: &str, text: &str) -> Failure {
    Failure::Located {
        plain: diagnostic.render(name, text),
        styled: diagnostic.render_styled(name, text),
    }
}

fn missing(name: &str) -> Failure {
    let hint = match corpus::nearest(name.strip_suffix(".imp").unwrap_or(name)) {
        Some(example) => format!("did you mean the built-in example `{example}`?"),
        None => "`soundcheck examples` lists the built-in programs".to_owned(),
    };
    Failure::input(format!("cannot read {name}: no such file; {hint}"))
}

//! The list of dialects, with the reader and the writer of each.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use itertools::Itertools;

use super::c::{CStyle, DataModel, decode_c, import_c_until, to_c};
use super::common::translate::Refusal;
use super::{gcl, imp, interproc, mini_c, tip};
use crate::interrupt::Interrupt;
use crate::syntax::{self, Diagnostic, Limits, Notation, Origin, Program};

/// A notation in which programs are read and written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// Our own language, in any of its spellings.
    #[default]
    Imp,
    /// C.
    C,
    /// TIP, from Møller and Schwartzbach's *Static Program Analysis*.
    Tip,
    /// The input language of the Interproc analyser.
    Interproc,
    /// The small C of Antoine Miné's course projects.
    MiniC,
    /// Guarded Commands, as Nielson and Nielson write them.
    Gcl,
}

/// How to read a program.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// Without one, the dialect is found from the path's extension, or by trying.
    pub dialect: Option<Dialect>,
    /// The file that the text is from. C looks for its own headers beside it.
    pub path: Option<PathBuf>,
    pub data_model: DataModel,
    pub limits: Limits,
    /// Stops C's preprocessor.
    pub interrupt: Interrupt,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Dialect] =
        &[Self::Imp, Self::C, Self::Tip, Self::Interproc, Self::MiniC, Self::Gcl];

    /// Its name, as `--dialect` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Imp => "imp",
            Dialect::C => "c",
            Dialect::Tip => "tip",
            Dialect::Interproc => "interproc",
            Dialect::MiniC => "mini-c",
            Dialect::Gcl => "gcl",
        }
    }

    /// The extensions of its files, without the dot. The usual one is first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Dialect::Imp => &["imp"],
            Dialect::C => &["c", "i"],
            Dialect::Tip => &["tip"],
            Dialect::Interproc => &["spl"],
            Dialect::MiniC => &["c"],
            Dialect::Gcl => &["gcl"],
        }
    }

    /// The usual extension of its files.
    pub fn extension(self) -> &'static str {
        self.extensions()[0]
    }

    /// The generator's features that it can say, as a list that `Features` parses.
    pub(crate) fn features(self) -> &'static str {
        match self {
            Dialect::Imp | Dialect::C => "all",
            Dialect::Tip => "basic,for,assert,print,divide,logic,big",
            Dialect::Interproc => "basic,for,assume,assert,divide,logic,big,input,-variable-ranges",
            Dialect::MiniC => {
                "basic,-uninitialized,for,assert,print,divide,logic,big,input,-unbounded-input,-variable-ranges"
            }
            Dialect::Gcl => "basic,for,assume,divide,logic,big",
        }
    }

    /// The dialects whose files have the extension of `path`.
    pub(crate) fn of_path(path: &Path) -> impl Iterator<Item = Dialect> {
        let is_own = |it: &&str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(it));
        Dialect::ALL.iter().copied().filter(move |it| it.extensions().iter().any(is_own))
    }

    /// The dialect that a program was read from.
    pub(crate) fn of(program: &Program) -> Dialect {
        program.origin.as_ref().and_then(|origin| origin.dialect.parse().ok()).unwrap_or_default()
    }

    /// Reads and checks a text with the usual limits.
    pub(crate) fn parse(self, text: &str) -> Result<Program, Diagnostic> {
        self.read(text, &ReadOptions::default()).map_err(Refusal::into_diagnostic)
    }

    /// C keeps its bytes. Any other text may have been pasted, and has look-alikes replaced.
    pub(super) fn decode(self, bytes: &[u8], limits: Limits) -> Result<String, Diagnostic> {
        match self {
            Dialect::C => decode_c(bytes, limits),
            _ => syntax::decode_within(bytes, limits),
        }
    }

    pub(super) fn read(self, text: &str, options: &ReadOptions) -> Result<Program, Refusal> {
        let ReadOptions { path, data_model, limits, interrupt, .. } = options;
        let program = match self {
            Dialect::Imp => {
                return Ok(syntax::parse_in_stages(text, *limits).map_err(Refusal::Syntax)??);
            }
            Dialect::C => import_c_until(text, path.as_deref(), *data_model, *limits, interrupt)
                .map_err(Refusal::Syntax)?,
            Dialect::Tip => tip::read(text, *limits)?,
            Dialect::Interproc => interproc::read(text, *limits)?,
            Dialect::MiniC => mini_c::read(text, *limits)?,
            Dialect::Gcl => gcl::read(text, *limits)?,
        };
        let not = if self == Dialect::Interproc { "not " } else { "!" };
        let text = (self != Dialect::C).then(|| text.into());
        Ok(Program { origin: Some(Origin { dialect: self.name(), text, not }), ..program })
    }

    /// The program in this dialect, or else the first thing in it that the dialect cannot say.
    pub(crate) fn write(self, program: &Program) -> Result<String, Diagnostic> {
        let own = program.origin.as_ref().filter(|origin| origin.dialect == self.name());
        if let Some(text) = own.and_then(|origin| origin.text.as_deref()) {
            return Ok(text.to_owned());
        }
        match self {
            Dialect::Imp => Ok(imp::to_imp(program, Notation::Canonical)),
            Dialect::C => to_c(program, CStyle::Standalone),
            Dialect::Tip => tip::write(program),
            Dialect::Interproc => interproc::write(program),
            Dialect::MiniC => mini_c::write(program),
            Dialect::Gcl => gcl::write(program),
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that no dialect has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no dialect is called `{0}`; choose from {names}", names = Dialect::ALL.iter().join(", "))]
pub struct UnknownDialect(String);

impl FromStr for Dialect {
    type Err = UnknownDialect;

    fn from_str(name: &str) -> Result<Dialect, UnknownDialect> {
        let found = Dialect::ALL.iter().find(|dialect| dialect.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| UnknownDialect(name.to_owned()))
    }
}

//! The notations in which an analyser can get its program.

use std::str::FromStr;

use itertools::Itertools;

use crate::cfg::Init;
use crate::dialects::c::{CStyle, to_c};
use crate::dialects::{self, Dialect};
use crate::generate::Features;
use crate::syntax::{self, Diagnostic, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Dialect(Dialect),
    While,
    Json,
    PlainC,
}

impl Default for Notation {
    fn default() -> Notation {
        Notation::Dialect(Dialect::Imp)
    }
}

impl Notation {
    /// C with a label on each statement.
    pub const C: Notation = Notation::Dialect(Dialect::C);

    pub fn all() -> impl Iterator<Item = Notation> {
        let dialects = Dialect::ALL.iter().copied().map(Notation::Dialect);
        dialects.chain([Notation::While, Notation::Json, Notation::PlainC])
    }

    pub fn name(self) -> &'static str {
        match self {
            Notation::Dialect(dialect) => dialect.name(),
            Notation::While => "while",
            Notation::Json => "json",
            Notation::PlainC => "plain-c",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Notation::Dialect(dialect) => dialect.extension(),
            Notation::PlainC => "c",
            Notation::While | Notation::Json => self.name(),
        }
    }

    pub fn has_labels(self) -> bool {
        matches!(
            self,
            Notation::Dialect(Dialect::Imp | Dialect::C) | Notation::While | Notation::Json
        )
    }

    pub fn features(self) -> Features {
        match self {
            Notation::Dialect(dialect) => dialect.features().parse().unwrap_or(Features::BASIC),
            _ => Features::ALL,
        }
    }

    pub fn write(self, program: &Program, init: Init) -> Result<String, Diagnostic> {
        let zeroed = init == Init::Zero;
        match self {
            Notation::Dialect(Dialect::Imp) => Ok(program.tree.to_string()),
            Notation::Dialect(Dialect::C) => to_c(program, CStyle::Verifier { zeroed }),
            Notation::Dialect(dialect) => dialect.write(program),
            Notation::While => Ok(program.tree.spelled(syntax::Notation::While).to_string()),
            Notation::PlainC => to_c(program, CStyle::Plain { zeroed }),
            Notation::Json => {
                let mut tree = dialects::to_json(program);
                tree["version"] = 1.into();
                Ok(format!("{tree:#}\n"))
            }
        }
    }
}

impl FromStr for Notation {
    type Err = String;

    fn from_str(name: &str) -> Result<Notation, String> {
        Notation::all().find(|notation| notation.name() == name).ok_or_else(|| {
            let known = Notation::all().map(Notation::name).join(", ");
            format!("no dialect is called `{name}`; choose from {known}")
        })
    }
}

//! The handle on a program that the library's functions take.

use std::fmt;
use std::sync::Arc;

use crate::cfg::{Cfg, Init};
use crate::expr::Var;
use crate::syntax::{self, PointId, Tree};

/// A program that has been read and checked.
///
/// Work on it recurses over its nesting, so one that is thousands of levels deep needs a thread
/// with a large stack.
#[derive(Clone)]
pub struct Program(pub(crate) Arc<Cfg>);

/// Why a program could not be read or analysed. It displays as a message for people.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

impl Program {
    /// Reads a program in any of the language's notations.
    pub fn parse(text: &str) -> Result<Program, Error> {
        Program::lower(syntax::decode(text.as_bytes()).and_then(|text| syntax::parse(&text)))
    }

    /// Checks the names and types of a tree.
    pub fn from_tree(tree: Tree) -> Result<Program, Error> {
        Program::lower(syntax::Program::check(tree))
    }

    pub(crate) fn lower(
        read: Result<syntax::Program, syntax::Diagnostic>,
    ) -> Result<Program, Error> {
        let program = read.map_err(|diagnostic| Error(diagnostic.to_string()))?;
        Ok(Program(Arc::new(Cfg::lower(Arc::new(program), Init::Any))))
    }

    /// The same program, in which an integer that was never assigned holds what `init` says.
    pub fn with_init(&self, init: Init) -> Program {
        Program(Arc::new(Cfg::lower(self.0.program.clone(), init)))
    }

    /// Its syntax tree.
    pub fn tree(&self) -> &Tree {
        &self.0.program.tree
    }

    /// The name of one of its points.
    pub fn point_name(&self, point: PointId) -> &str {
        self.0.program.points.get(point.index()).map_or("", |point| &point.name)
    }

    /// The first of its variables that has this name.
    pub fn variable(&self, name: &str) -> Option<Var> {
        let found = self.0.program.variables.iter().position(|variable| *variable.name == *name);
        found.map(|index| Var::new(index as u32))
    }

    /// The name of one of its variables.
    pub fn variable_name(&self, var: Var) -> &str {
        self.0.program.variables.get(var.index()).map_or("", |variable| &variable.name)
    }

    /// The names of its points in source order, with `exit` last.
    pub fn points(&self) -> impl Iterator<Item = &str> {
        self.0.program.points.iter().map(|point| &*point.name)
    }
}

/// Its text, as the printer lays it out.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.tree(), f)
    }
}

/// Its text too, so that a failed test shows something to read.
impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! Programs and their syntax trees.
//!
//! ```
//! use soundcheck::program::{Dialect, Program, StmtKind};
//!
//! let c = b"int main(void) { int i = 0; while (i < 10) i++; return i; }";
//! assert_eq!(Program::read(c, Dialect::C)?.dialect(), Dialect::C);
//!
//! let mut tree = Program::parse("i = 0; while (i < 10) i++; print(i);")?.tree().clone();
//! tree.body.retain(|statement| !matches!(statement.kind, StmtKind::While { .. }));
//! assert_eq!(Program::from_tree(tree)?.to_string(), "i = 0;\nprint(i);\n");
//! # Ok::<(), soundcheck::Error>(())
//! ```

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::cfg::Cfg;
pub use crate::cfg::Init;
use crate::dialects::{self, ReadOptions};
pub use crate::dialects::{Dialect, UnknownDialect};
use crate::expr::Var;
pub use crate::syntax::tree::{
    Block, Declaration, Expr, ExprKind, Function, Ident, Name, PointId, Returns, Sort, Span, Stmt,
    StmtKind, Struct, Tree, Type,
};
use crate::syntax::{self, Notation};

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

    /// Reads a program in a dialect, or in C. C with directives needs the preprocessor `cc`.
    pub fn read(bytes: &[u8], dialect: Dialect) -> Result<Program, Error> {
        let options = ReadOptions { dialect: Some(dialect), ..ReadOptions::default() };
        Program::lower(dialects::read(bytes, &options).program)
    }

    /// Reads a file, in the dialect that its extension or its text shows.
    pub fn open(path: impl AsRef<Path>) -> Result<Program, Error> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        let options = ReadOptions { path: Some(path.into()), ..ReadOptions::default() };
        // One byte more than the limit is enough to have the file refused.
        let read = |file: File| file.take(options.limits.bytes as u64 + 1).read_to_end(&mut bytes);
        let cannot_read = |error| Error(format!("cannot read {}: {error}", path.display()));
        File::open(path).and_then(read).map_err(cannot_read)?;
        Program::lower(dialects::read(&bytes, &options).program)
    }

    /// The dialect that it was read from.
    pub fn dialect(&self) -> Dialect {
        Dialect::of(&self.0.program)
    }

    /// Its text in a dialect. It is an error if the dialect cannot say all of it.
    pub fn to_dialect(&self, dialect: Dialect) -> Result<String, Error> {
        dialect.write(&self.0.program).map_err(|diagnostic| Error(diagnostic.to_string()))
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
        f.write_str(&dialects::to_imp(&self.0.program, Notation::Canonical))
    }
}

/// Its text too, so that a failed test shows something to read.
impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! What the writers share: indented lines, and refusals.

use std::fmt::{Display, Write};

use crate::syntax::tree::{Expr, Stmt, StmtKind};
use crate::syntax::{Diagnostic, Span};

pub type Written<T = ()> = Result<T, Diagnostic>;

/// Indentation stops growing here, so that the size of the text stays linear.
const MAX_INDENT: usize = 40;

pub fn cannot_say(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("this notation has no way to write {what}"))
}

/// The refusal of a statement that a writer has no case for.
pub fn cannot_say_statement(stmt: &Stmt) -> Diagnostic {
    let what = match stmt.kind {
        StmtKind::Assume(_) => "`assume`",
        StmtKind::Assert(_) => "`assert`",
        StmtKind::Print(_) => "`print`",
        StmtKind::Call(..) => "a call",
        StmtKind::Return(_) => "this `return`",
        _ => "this statement",
    };
    cannot_say(stmt.span, what)
}

#[derive(Default)]
pub struct Lines {
    pub text: String,
    pub depth: usize,
}

impl Lines {
    pub fn line(&mut self, line: impl Display) {
        let indent = 2 * self.depth.min(MAX_INDENT);
        writeln!(self.text, "{:indent$}{line}", "").expect("a string grows");
    }

    /// Adds to the last line.
    pub fn append(&mut self, more: &str) {
        self.text.insert_str(self.text.len().saturating_sub(1), more);
    }
}

/// A writer whose `if` and `while` are those of C.
pub trait Braces {
    fn out(&mut self) -> &mut Lines;

    fn test(&self, test: &Expr) -> Written<String>;

    /// The line for a statement that has none inside it.
    fn simple(&mut self, stmt: &Stmt) -> Written<String>;

    /// The statements one level in, and the closing brace.
    fn body(&mut self, block: &[Stmt]) -> Written {
        self.indented(block)?;
        self.out().line("}");
        Ok(())
    }

    fn indented(&mut self, block: &[Stmt]) -> Written {
        self.out().depth += 1;
        for stmt in block {
            let line = match &stmt.kind {
                StmtKind::If { test, .. } => format!("if ({}) {{", self.test(test)?),
                StmtKind::While { test, .. } => format!("while ({}) {{", self.test(test)?),
                StmtKind::Skip => "{}".to_owned(),
                _ => self.simple(stmt)?,
            };
            self.out().line(line);
            let mut bodies = stmt.blocks();
            bodies.next().map_or(Ok(()), |body| self.body(body))?;
            if let Some(otherwise) = bodies.next().filter(|block| !block.is_empty()) {
                self.out().append(" else {");
                self.body(otherwise)?;
            }
        }
        self.out().depth -= 1;
        Ok(())
    }
}

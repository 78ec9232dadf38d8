//! What the writers share: indented lines, names that are legal in the dialect, and refusals.

use std::fmt::{Display, Write};

use rustc_hash::FxHashSet;

use super::flatten::Routine;
use crate::expr::Var;
use crate::syntax::tree::{Ident, Stmt, StmtKind};
use crate::syntax::{Diagnostic, Program, Span};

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

/// The program's own names where the dialect allows them. Within a routine no two are alike.
pub struct Names {
    variables: Vec<String>,
    functions: Vec<String>,
    /// Every name of the program, and those made since.
    taken: FxHashSet<String>,
}

impl Names {
    pub fn new<'r>(
        program: &Program,
        routines: impl IntoIterator<Item = &'r Routine>,
        is_name: fn(&str) -> bool,
    ) -> Names {
        let variables = Vec::from_iter(program.variables.iter().map(|it| it.name.to_string()));
        let functions = program.tree.functions.iter().map(|it| it.name.name.to_string());
        let functions = Vec::from_iter(functions);
        let taken = variables.iter().chain(&functions).cloned().collect();
        let mut names = Names { variables, functions, taken };
        let is_legal = |name: &str| name.is_ascii() && !name.starts_with('_') && is_name(name);
        for index in 0..names.functions.len() {
            if !is_legal(&names.functions[index]) {
                names.functions[index] = names.fresh(&names.functions[index].clone());
            }
        }
        let functions = FxHashSet::from_iter(names.functions.iter().cloned());
        for routine in routines {
            let mut used = FxHashSet::default();
            for var in routine.params.iter().chain(&routine.locals) {
                let name = names.variables[var.index()].clone();
                if !is_legal(&name) || functions.contains(&name) || !used.insert(name.clone()) {
                    names.variables[var.index()] = names.fresh(&name);
                }
            }
        }
        names
    }

    pub fn variable(&self, var: Var) -> &str {
        &self.variables[var.index()]
    }

    pub fn variables(&self, vars: &[Var]) -> Vec<String> {
        vars.iter().map(|&var| self.variable(var).to_owned()).collect()
    }

    pub fn function(&self, name: &Ident) -> &str {
        &self.functions[name.id as usize]
    }

    /// A name like `stem` that nothing else has.
    pub fn fresh(&mut self, stem: &str) -> String {
        let stem = stem.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "");
        let stem = Some(stem.trim_start_matches(|c: char| !c.is_ascii_alphabetic()));
        let stem = stem.filter(|stem| !stem.is_empty()).unwrap_or("v");
        // Counting from the number of names keeps many requests for one stem quick.
        let mut candidates = (1..10).chain(self.taken.len()..).map(|n| format!("{stem}_{n}"));
        candidates.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }
}

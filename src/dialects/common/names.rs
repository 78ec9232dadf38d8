//! The names that a program's variables and functions have in a dialect.

use rustc_hash::FxHashSet;

use super::flatten::Routine;
use crate::expr::Var;
use crate::syntax::Program;
use crate::syntax::tree::Ident;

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

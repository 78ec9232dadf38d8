//! The names that a program's variables, functions and fields have in C.

use rustc_hash::{FxHashMap, FxHashSet};

use super::runtime::is_reserved;
use crate::syntax::{Name, Owner, Program, Variable};

pub struct Names {
    /// Locals are declared at the top of their function. Two share a name, and so a C variable,
    /// only if they are alike and never in scope together.
    pub variables: Vec<String>,
    pub functions: Vec<String>,
    pub fields: Vec<String>,
    taken: FxHashSet<String>,
}

impl Names {
    pub fn of(program: &Program) -> Names {
        let functions = || program.tree.functions.iter().map(|function| &function.name.name);
        let written = program.variables.iter().map(|variable| &variable.name).chain(functions());
        let taken = written
            .chain(program.fields.iter().map(|field| &field.name))
            .map(ToString::to_string)
            .collect();
        let mut names =
            Names { variables: Vec::new(), functions: Vec::new(), fields: Vec::new(), taken };
        let globals: FxHashSet<&Name> =
            program.globals().map(|var| &program.variable(var).name).collect();
        let (hiding, mut first_of_name) = (hiding_locals(program), FxHashMap::default());
        for (index, variable) in program.variables.iter().enumerate() {
            let function =
                if let Owner::Function(function) = variable.owner { Some(function) } else { None };
            let first: &Variable =
                first_of_name.entry((function, &variable.name)).or_insert(variable);
            let is_alike =
                (first.sort, first.address_taken) == (variable.sort, variable.address_taken);
            let is_clear = variable.owner == Owner::Global
                || is_alike && !globals.contains(&variable.name) && !hiding.contains(&index);
            let name = names.spelling(&variable.name, is_clear);
            names.variables.push(name);
        }
        let variables: FxHashSet<&Name> =
            program.variables.iter().map(|variable| &variable.name).collect();
        names.functions =
            functions().map(|name| names.spelling(name, !variables.contains(name))).collect();
        names.fields =
            program.fields.iter().map(|field| names.spelling(&field.name, true)).collect();
        names
    }

    fn spelling(&mut self, name: &str, is_clear: bool) -> String {
        match name.starts_with('_') {
            true => self.fresh(&format!("v{name}")),
            false if is_clear && !is_reserved(name) => name.to_owned(),
            false => self.fresh(&format!("{name}_")),
        }
    }

    pub fn unless_taken(&mut self, name: &str) -> String {
        if self.taken.insert(name.to_owned()) { name.to_owned() } else { self.fresh(name) }
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        // Counting from the number of names keeps many requests for one stem quick.
        let numbers = (1..10).chain(self.taken.len()..);
        let mut candidates = numbers.map(|number| format!("{stem}{number}"));
        candidates.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }
}

/// The indices of the locals that hide another local.
fn hiding_locals(program: &Program) -> FxHashSet<usize> {
    let (mut seen, mut hiding) = (FxHashSet::default(), FxHashSet::default());
    for scope in &program.scopes {
        let name = &program.variable(scope.var).name;
        if !seen.insert(name)
            && program.locals(scope.outer).any(|outer| program.variable(outer).name == *name)
        {
            hiding.insert(scope.var.index());
        }
    }
    hiding
}

/// A label of C is a name, and is not a keyword.
pub fn label(name: &str) -> String {
    let is_plain =
        name.starts_with(char::is_alphabetic) && !name.starts_with("L_") && !is_reserved(name);
    if is_plain { name.to_owned() } else { format!("L_{name}") }
}

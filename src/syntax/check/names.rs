//! Which variable a name stands for: C's block scoping, with every undeclared name global.

use rustc_hash::FxHashMap;

use super::types::{Ty, Types};
use crate::expr::Var;
use crate::syntax::{Diagnostic, Name, Owner, Scope, ScopeId, Sort, Span, Variable};

#[derive(Default)]
pub struct Names<'t> {
    pub variables: Vec<Variable>,
    /// The node of each variable's type.
    pub nodes: Vec<usize>,
    pub scopes: Vec<Scope>,
    /// The innermost local in scope.
    pub scope: Option<ScopeId>,
    /// What each name stands for at this place.
    meanings: FxHashMap<&'t str, Meaning>,
    /// For each local in scope, its name and the local that it hides.
    hidden: Vec<(&'t str, Option<Var>)>,
    /// The first variable that can belong to the innermost block.
    block_start: Var,
}

#[derive(Default)]
struct Meaning {
    global: Option<Var>,
    local: Option<Var>,
}

/// What to put back at the end of a block.
pub struct Outer {
    scope: Option<ScopeId>,
    locals: usize,
    block_start: Var,
}

impl<'t> Names<'t> {
    /// The innermost variable of this name; the first use of a global creates it.
    pub fn lookup(&mut self, name: &'t Name, span: Span, types: &mut Types) -> Var {
        let next = self.next();
        let meaning = self.meanings.entry(name).or_default();
        let var = meaning.local.unwrap_or_else(|| *meaning.global.get_or_insert(next));
        if var == next {
            self.create(name, span, Owner::Global, types.unknown());
        }
        var
    }

    pub fn declare_local(
        &mut self,
        name: &'t Name,
        span: Span,
        owner: Owner,
        node: usize,
    ) -> Result<Var, Diagnostic> {
        let var = self.next();
        let hidden = self.meanings.entry(name).or_default().local.replace(var);
        if let Some(twin) = hidden.filter(|&twin| twin >= self.block_start) {
            let error = Diagnostic::error(span, format!("`{name}` is declared twice in one block"));
            return Err(error.also(self.variables[twin.index()].span, "first declared here"));
        }
        self.create(name, span, owner, node);
        self.hidden.push((name, hidden));
        self.scopes.push(Scope { var, outer: self.scope });
        self.scope = Some(ScopeId::new(self.scopes.len() as u32 - 1));
        Ok(var)
    }

    pub fn enter_block(&mut self) -> Outer {
        let next = self.next();
        let block_start = std::mem::replace(&mut self.block_start, next);
        Outer { scope: self.scope, locals: self.hidden.len(), block_start }
    }

    pub fn leave_block(&mut self, outer: Outer) {
        for (name, hidden) in self.hidden.drain(outer.locals..).rev() {
            self.meanings.entry(name).or_default().local = hidden;
        }
        (self.scope, self.block_start) = (outer.scope, outer.block_start);
    }

    pub fn global(&self, name: &str) -> Option<&Variable> {
        Some(&self.variables[self.meanings.get(name)?.global?.index()])
    }

    pub fn ty(&self, var: Var) -> Ty {
        Ty::Node(self.nodes[var.index()])
    }

    fn next(&self) -> Var {
        Var(self.variables.len() as u32)
    }

    fn create(&mut self, name: &Name, span: Span, owner: Owner, node: usize) {
        let name = name.clone();
        self.variables.push(Variable { name, sort: Sort::Int, owner, address_taken: false, span });
        self.nodes.push(node);
    }
}

//! A checked program: the tree, with tables of its variables, fields, functions and points.

use std::sync::Arc;

use itertools::Itertools;

use super::Diagnostic;
pub use super::tree::PointId;
use super::tree::{Name, Sort, Span, Tree};
use crate::expr::Var;
use crate::index::index_type;

index_type!(
    /// A field. Fields go by name alone: every record has every field.
    FieldId
);
index_type!(
    /// A function, by its place in [`Tree::functions`].
    FunctionId
);
index_type!(
    /// One declaration of a local variable, as a link in a chain of [`Scope`]s.
    ScopeId
);

#[derive(Clone, Debug)]
pub struct Program {
    pub tree: Tree,
    /// Indexed by [`Var`], in order of first appearance.
    pub variables: Vec<Variable>,
    pub fields: Vec<Field>,
    /// What each function returns; `None` if it is `void`.
    pub results: Vec<Option<Sort>>,
    /// In source order, with `exit` last.
    pub points: Vec<Point>,
    pub scopes: Vec<Scope>,
    /// The function that runs after the top-level statements.
    pub entry: Option<FunctionId>,
    /// What is allowed, but probably not what the author meant.
    pub warnings: Vec<Diagnostic>,
    /// Where it was translated from, if it was.
    pub(crate) origin: Option<Origin>,
    pub assumed: Assumed,
}

/// What a translation from C takes for granted. A program of the language assumes nothing.
#[derive(Clone, Debug, Default)]
pub struct Assumed {
    /// Whether any operation is assumed not to overflow.
    pub no_overflow: bool,
    /// If there is an assumption about overflow or lifetimes: the translation that checks each.
    /// It makes the same choices in the same order, so one witness serves both.
    pub strict: Option<Arc<Program>>,
    /// The expressions whose result may depend on the order of their operands.
    pub orders: Vec<Span>,
    /// If there are any: the translation that evaluates those from right to left.
    pub reversed: Option<Arc<Program>>,
    /// The functions without a body, each with its first call.
    pub externals: Vec<(Name, Span)>,
}

/// What results need in order to speak of a translated program in its author's words.
#[derive(Clone, Debug)]
pub struct Origin {
    /// The name of the dialect.
    pub dialect: &'static str,
    /// The text, if statements and tests are quoted from it and not printed from the tree.
    pub text: Option<std::sync::Arc<str>>,
    /// How the dialect writes negation.
    pub not: &'static str,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub sort: Sort,
    pub owner: Owner,
    pub address_taken: bool,
    /// Its declaration, or else its first use.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// Undeclared, or declared by a top-level statement.
    Global,
    /// Declared in a block or a `for` header outside every function.
    TopLevel,
    Function(FunctionId),
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Name,
    pub sort: Sort,
}

#[derive(Clone, Debug)]
pub struct Point {
    pub name: Name,
    /// The statement that it stands before; for `exit`, the end of the text.
    pub span: Span,
    pub function: Option<FunctionId>,
    /// The innermost local in scope. At the head of a `for` that includes what its header
    /// declares; at `exit` it is the last local of the entry function's outermost block.
    pub scope: Option<ScopeId>,
}

/// A parameter or a declared local, and the locals that were in scope before it.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub var: Var,
    pub outer: Option<ScopeId>,
}

impl Program {
    pub fn variable(&self, var: Var) -> &Variable {
        &self.variables[var.index()]
    }

    pub fn point(&self, point: PointId) -> &Point {
        &self.points[point.index()]
    }

    pub fn point_ids(&self) -> impl Iterator<Item = PointId> + use<> {
        (0..self.points.len() as u32).map(PointId)
    }

    pub fn exit(&self) -> PointId {
        PointId(self.points.len() as u32 - 1)
    }

    /// Places `exit` just after the last word of the text that this program was read from.
    pub(crate) fn end_at(&mut self, text: &str) {
        let (exit, end) = (self.exit(), text.trim_end().len());
        self.points[exit.index()].span = Span::locate(text, end..end);
    }

    pub fn point_named(&self, name: &str) -> Option<PointId> {
        self.point_ids().find(|&point| *self.point(point).name == *name)
    }

    pub fn globals(&self) -> impl Iterator<Item = Var> {
        let all = (0..self.variables.len() as u32).map(Var);
        all.filter(|&var| self.variable(var).owner == Owner::Global)
    }

    /// The locals of a scope, innermost first, shadowed ones too.
    pub fn locals(&self, scope: Option<ScopeId>) -> impl Iterator<Item = Var> {
        let links = std::iter::successors(scope, |id| self.scopes[id.index()].outer);
        links.map(|id| self.scopes[id.index()].var)
    }

    /// The variables that a point shows, in order of first appearance: the innermost of each name.
    pub fn visible(&self, point: PointId) -> Vec<Var> {
        let is_shown = |&var: &Var| !self.variable(var).span.is_implied();
        let Some(scope) = self.point(point).scope else {
            return self.globals().filter(is_shown).collect();
        };
        let mut names = rustc_hash::FxHashSet::default();
        let innermost_first = self.locals(Some(scope)).chain(self.globals()).filter(is_shown);
        let mut vars: Vec<Var> =
            innermost_first.filter(|&var| names.insert(&self.variable(var).name)).collect();
        vars.sort_unstable();
        vars
    }

    /// A name for each variable that no other has: `x`, `f::x`, or `f::x@12` with its line.
    pub fn qualified_names(&self) -> Vec<String> {
        let uses = self.variables.iter().map(|variable| &variable.name).counts();
        let with_owner = |Variable { name, owner, .. }: &Variable| match *owner {
            Owner::Function(f) if Some(f) != self.entry || uses[name] > 1 => {
                format!("{}::{name}", self.tree.functions[f.index()].name.name)
            }
            _ => name.to_string(),
        };
        let mut names = Vec::from_iter(self.variables.iter().map(with_owner));
        let places: [fn(Span) -> String; 2] =
            [|span| format!("@{}", span.line), |span| format!(":{}", span.column)];
        for place in places {
            let uses = names.iter().cloned().counts();
            for (name, variable) in names.iter_mut().zip(&self.variables) {
                if uses[name] > 1 && variable.owner != Owner::Global {
                    *name += &place(variable.span);
                }
            }
        }
        names
    }

    /// The integer variables that a point shows.
    pub fn visible_integers(&self, point: PointId) -> Vec<Var> {
        let mut vars = self.visible(point);
        vars.retain(|&var| self.variable(var).sort == Sort::Int);
        vars
    }
}

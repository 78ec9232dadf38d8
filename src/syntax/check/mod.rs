//! The checker: one pass in source order that resolves names, infers types and numbers the points.
//!
//! What cannot be known on the spot (the target of a jump, the sort of an expression) is kept as a
//! borrow of its place in the tree, and filled in at the end.

mod expressions;
mod names;
mod points;
mod statements;
mod types;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use self::names::Names;
use self::points::Points;
use self::types::{Ty, Types};
use super::tree::{Function, Ident, Returns, StmtKind, Struct};
use super::{
    Diagnostic, Field, FunctionId, Limits, Name, Owner, Point, Program, ScopeId, Sort, Span, Tree,
};

type Checked<T = ()> = Result<T, Diagnostic>;

#[derive(Default)]
struct Checker<'t> {
    limits: Limits,
    types: Types,
    names: Names<'t>,
    points: Points<'t>,
    signatures: IndexMap<Name, Signature, FxBuildHasher>,
    /// The node of each field's type.
    fields: IndexMap<&'t Name, usize, FxBuildHasher>,
    /// The expressions whose sort depends on inference.
    unsorted: Vec<(&'t mut Sort, Ty)>,
    function: Option<FunctionId>,
    depth: usize,
    loops: usize,
}

struct Signature {
    span: Span,
    params: Vec<usize>,
    /// `None` if it is declared `void`.
    result: Option<usize>,
    /// Whether a result is declared, returned or used.
    has_value: bool,
    /// Whether anything but itself calls it.
    is_called: bool,
    /// The locals of its outermost block.
    scope: Option<ScopeId>,
}

impl Program {
    /// Resolves the names, infers the types and numbers the points of a tree, new or checked before.
    pub fn check(tree: Tree) -> Result<Program, Diagnostic> {
        Program::check_within(tree, Limits::DEFAULT)
    }

    pub(crate) fn check_within(mut tree: Tree, limits: Limits) -> Result<Program, Diagnostic> {
        let entry = entry_function(&tree);
        let mut checker = Checker { limits, ..Checker::default() };
        checker.tree(&mut tree)?;
        let tables = checker.finish(entry)?;
        Ok(Program { tree, ..tables })
    }
}

fn entry_function(tree: &Tree) -> Option<FunctionId> {
    let main = tree.functions.iter().position(|function| &*function.name.name == "main");
    let only_declares = tree.body.iter().all(|stmt| matches!(stmt.kind, StmtKind::Declare(_)));
    let first = (only_declares && !tree.functions.is_empty()).then_some(0);
    main.or(first).map(|index| FunctionId(index as u32))
}

impl<'t> Checker<'t> {
    fn tree(&mut self, tree: &'t mut Tree) -> Checked {
        tree.structs.iter_mut().try_for_each(|record| self.record(record))?;
        tree.functions.iter_mut().try_for_each(|function| self.signature(function))?;
        let mut functions = tree.functions.iter_mut().peekable();
        for statement in &mut tree.body {
            while let Some(function) = functions.next_if(|function| function.precedes(statement)) {
                self.function(function)?;
            }
            self.statement(statement)?;
        }
        functions.try_for_each(|function| self.function(function))
    }

    fn record(&mut self, record: &'t mut Struct) -> Checked {
        for (ty, name) in &mut record.fields {
            let span = name.span;
            let (declared, field) = (self.types.written(ty, span), self.field(name));
            self.unify(field, Ty::Node(declared), span)?;
        }
        Ok(())
    }

    fn field(&mut self, Ident { name, id, .. }: &'t mut Ident) -> Ty {
        let entry = self.fields.entry(name);
        *id = entry.index() as u32;
        Ty::Node(*entry.or_insert_with(|| self.types.unknown()))
    }

    fn signature(&mut self, function: &mut Function) -> Checked {
        let Ident { name, span, id } = &mut function.name;
        *id = self.signatures.len() as u32;
        let params = function.params.iter().map(|(ty, param)| match ty {
            Some(ty) => self.types.written(ty, param.span),
            None => self.types.unknown(),
        });
        let params = params.collect();
        let (result, has_value) = match &function.returns {
            Returns::Void => (None, false),
            Returns::Inferred => (Some(self.types.unknown()), false),
            Returns::Type(ty) => (Some(self.types.written(ty, *span)), true),
        };
        let signature =
            Signature { span: *span, params, result, has_value, is_called: false, scope: None };
        self.signatures.insert(name.clone(), signature).map_or(Ok(()), |twin| {
            let error = Diagnostic::error(*span, format!("the function `{name}` is defined twice"));
            Err(error.also(twin.span, "first defined here"))
        })
    }

    fn function(&mut self, function: &'t mut Function) -> Checked {
        let id = FunctionId(function.name.id);
        self.function = Some(id);
        let outer = self.names.enter_block();
        for (index, (_, param)) in function.params.iter_mut().enumerate() {
            let node = self.signatures[id.index()].params[index];
            param.id =
                self.names.declare_local(&param.name, param.span, Owner::Function(id), node)?.0;
        }
        function.body.iter_mut().try_for_each(|statement| self.statement(statement))?;
        self.signatures[id.index()].scope = self.names.scope;
        self.names.leave_block(outer);
        self.function = None;
        Ok(())
    }

    fn unify(&mut self, left: Ty, right: Ty, span: Span) -> Checked {
        self.types.unify(left, right, span).map_err(|clash| clash.at(span))
    }

    /// Goes one level down; the caller comes back up.
    fn descend(&mut self, span: Span) -> Checked {
        self.depth += 1;
        if self.depth > self.limits.depth { Err(self.limits.too_deep(span)) } else { Ok(()) }
    }

    /// The program's tables, around an empty tree.
    fn finish(self, entry: Option<FunctionId>) -> Checked<Program> {
        let warnings = self.warnings(entry);
        let Checker { mut types, mut names, points, signatures, fields, unsorted, .. } = self;
        let function_names = signatures.keys();
        let mut points = points.finish(|function| &function_names[function.index()])?;
        points.push(Point {
            name: "exit".into(),
            span: points.last().map(|last| last.span).unwrap_or_default(),
            function: entry,
            scope: entry.and_then(|entry| signatures[entry.index()].scope),
        });
        unsorted.into_iter().for_each(|(sort, ty)| *sort = types.sort(ty));
        let mut sort = |node: usize| types.sort(Ty::Node(node));
        for (variable, &node) in names.variables.iter_mut().zip(&names.nodes) {
            variable.sort = sort(node);
        }
        let field = |(name, node): (&Name, usize)| Field { name: name.clone(), sort: sort(node) };
        let fields = fields.into_iter().map(field).collect();
        let results = signatures.values().map(|f| f.result.filter(|_| f.has_value).map(&mut sort));
        let (results, Names { variables, scopes, .. }) = (results.collect(), names);
        let (tree, assumed, origin) = Default::default();
        Ok(Program {
            tree,
            variables,
            fields,
            results,
            points,
            scopes,
            entry,
            warnings,
            assumed,
            origin,
        })
    }

    fn warnings(&self, entry: Option<FunctionId>) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        // A tree that nobody typed has no slips to warn of.
        for (id, (name, signature)) in
            (0..).zip(&self.signatures).filter(|(_, (_, f))| f.span.line > 0)
        {
            if !signature.is_called && entry != Some(FunctionId(id)) {
                let message = format!("the function `{name}` is never called");
                let help = "a run is the top-level statements, then `main`";
                let warning = Diagnostic::warning(signature.span, message).help(help);
                warnings.push(warning.suggest(name, ["while"]));
            }
            if let Some(variable) = self.names.global(name) {
                let message = format!("`{name}` is a variable here, not a call");
                let warning = Diagnostic::warning(variable.span, message);
                warnings.push(warning.also(signature.span, "a function has the same name"));
            }
        }
        warnings
    }
}

//! TIP's type analysis, by unification (Møller and Schwartzbach, chapter 3). Types may be recursive.
//!
//! Our own checker infers types too, but it cannot tell a record from a pointer, and does not know
//! which fields a record has.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::forms::{ALLOC, RECORD};
use crate::dialects::common::translate::Read;
use crate::expr::CompareOp;
use crate::syntax::tree::{Expr, ExprKind, Function, Ident, Stmt, StmtKind};
use crate::syntax::{Diagnostic, Name, Span};

type Node = usize;

#[derive(Default)]
pub enum Term {
    #[default]
    Unknown,
    SameAs(Node),
    Int,
    Function,
    Pointer(Node),
    Record {
        /// The type of each field that is given or used.
        fields: BTreeMap<Name, Node>,
        /// The fields that its literals give, in order of name, if it has any literal.
        given: Option<Vec<Name>>,
    },
}

/// A union-find forest of terms.
#[derive(Default)]
pub struct Types {
    terms: Vec<Term>,
    /// By where its name starts: the type of a declared variable, or of the record that a field is
    /// taken from.
    named: FxHashMap<u32, Node>,
}

pub fn infer(functions: &[Function]) -> Read<Types> {
    let mut inference = Inference::default();
    for Function { name, params, .. } in functions {
        let nodes = (0..=params.len()).map(|_| inference.types.node(Term::Unknown)).collect();
        inference.signatures.insert(&name.name, nodes);
    }
    for function in functions {
        let signature = inference.signatures[&function.name.name].clone();
        inference.result = signature[signature.len() - 1];
        let params = function.params.iter().map(|(_, param)| &param.name);
        inference.locals = params.zip(signature).collect();
        function.body.iter().try_for_each(|stmt| inference.statement(stmt))?;
    }
    let Inference { mut types, compared, .. } = inference;
    for (node, span) in compared {
        let root = types.root(node);
        if matches!(types.terms[root], Term::Record { .. }) {
            let error = Diagnostic::error(span, "comparing whole records is not supported");
            return Err(error.help("compare their fields"));
        }
    }
    Ok(types)
}

impl Types {
    /// The type of a declared variable, or of the record that a field is taken from.
    pub fn at(&mut self, name: &Ident) -> &Term {
        let root = self.root(self.named[&name.span.start]);
        &self.terms[root]
    }

    fn node(&mut self, term: Term) -> Node {
        self.terms.push(term);
        self.terms.len() - 1
    }

    fn root(&mut self, mut node: Node) -> Node {
        while let Term::SameAs(parent) = self.terms[node] {
            if let Term::SameAs(grandparent) = self.terms[parent] {
                self.terms[node] = Term::SameAs(grandparent);
            }
            node = parent;
        }
        node
    }

    fn unify(&mut self, a: Node, b: Node, span: Span) -> Read {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.root(a), self.root(b));
            if a == b {
                continue;
            }
            let left = std::mem::replace(&mut self.terms[a], Term::SameAs(b));
            let right = std::mem::take(&mut self.terms[b]);
            self.terms[b] = merge(left, right, &mut pending).map_err(|why| {
                Diagnostic::error(span, why).help("each variable, cell and field has one type")
            })?;
        }
        Ok(())
    }
}

/// One term for two, if the pairs of parts that it adds to `pending` are unified too.
fn merge(a: Term, b: Term, pending: &mut Vec<(Node, Node)>) -> Result<Term, String> {
    use Term::*;
    Ok(match (a, b) {
        (Unknown, term) | (term, Unknown) | (Int, term @ Int) | (Function, term @ Function) => term,
        (Pointer(a), Pointer(b)) => {
            pending.push((a, b));
            Pointer(b)
        }
        (Record { given: Some(a), .. }, Record { given: Some(b), .. }) if a != b => {
            return Err("type clash between records with different fields".into());
        }
        (Record { fields: a, given }, Record { fields: b, given: other }) => {
            let (few, mut fields) = if a.len() < b.len() { (a, b) } else { (b, a) };
            for (name, node) in few {
                pending.extend(fields.insert(name, node).map(|twin| (node, twin)));
            }
            Record { fields, given: given.or(other) }
        }
        (a, b) => return Err(format!("type clash between {} and {}", a.words(), b.words())),
    })
}

impl Term {
    fn words(&self) -> &'static str {
        match self {
            Term::Function => "a function",
            Term::Pointer(_) => "a pointer",
            Term::Record { .. } => "a record",
            _ => "an integer",
        }
    }
}

#[derive(Default)]
struct Inference<'t> {
    types: Types,
    /// Each function's parameters, and then its result.
    signatures: FxHashMap<&'t Name, Vec<Node>>,
    locals: FxHashMap<&'t Name, Node>,
    result: Node,
    /// The operands of each `==` and `!=`.
    compared: Vec<(Node, Span)>,
}

impl<'t> Inference<'t> {
    fn statement(&mut self, stmt: &'t Stmt) -> Read {
        match &stmt.kind {
            StmtKind::Declare(declarations) => declarations.iter().for_each(|declaration| {
                let node = self.types.node(Term::Unknown);
                self.locals.insert(&declaration.name.name, node);
                self.types.named.insert(declaration.name.span.start, node);
            }),
            StmtKind::Assign { target, value, .. } => {
                let (target, value) = (self.infer(target)?, self.infer(value)?);
                self.types.unify(target, value, stmt.span)?;
            }
            StmtKind::Return(Some(value)) => {
                let value = self.infer(value)?;
                self.types.unify(self.result, value, stmt.span)?;
            }
            _ => stmt.exprs().into_iter().try_for_each(|expr| self.expect(expr, Term::Int))?,
        }
        stmt.blocks().flatten().try_for_each(|inner| self.statement(inner))
    }

    fn expect(&mut self, expr: &'t Expr, term: Term) -> Read {
        let (found, wanted) = (self.infer(expr)?, self.types.node(term));
        self.types.unify(found, wanted, expr.span)
    }

    fn infer(&mut self, expr: &'t Expr) -> Read<Node> {
        let term = match &expr.kind {
            ExprKind::Var(name) => return Ok(self.locals[&name.name]),
            ExprKind::AddressOf(name) => {
                self.locals.get(&name.name).map_or(Term::Function, |&node| Term::Pointer(node))
            }
            ExprKind::Null => Term::Pointer(self.types.node(Term::Unknown)),
            ExprKind::Deref(pointer) => {
                let target = self.types.node(Term::Unknown);
                return self.expect(pointer, Term::Pointer(target)).and(Ok(target));
            }
            ExprKind::Field(record, name) => {
                let field = self.types.node(Term::Unknown);
                let fields = [(name.name.clone(), field)].into();
                let wanted = self.types.node(Term::Record { fields, given: None });
                self.types.named.insert(name.span.start, wanted);
                let found = self.infer(record)?;
                return self.types.unify(found, wanted, record.span).and(Ok(field));
            }
            ExprKind::Compare(CompareOp::Eq | CompareOp::Ne, a, b) => {
                let (a, b) = (self.infer(a)?, self.infer(b)?);
                self.types.unify(a, b, expr.span)?;
                self.compared.push((a, expr.span));
                Term::Int
            }
            ExprKind::Call(name, args) => match &*name.name {
                ALLOC => Term::Pointer(self.infer(&args[0])?),
                RECORD => self.record(args)?,
                _ => return self.call(name, args),
            },
            _ => {
                expr.operands().try_for_each(|operand| self.expect(operand, Term::Int))?;
                Term::Int
            }
        };
        Ok(self.types.node(term))
    }

    fn record(&mut self, args: &'t [Expr]) -> Read<Term> {
        let mut fields = BTreeMap::new();
        for arg in args {
            if let ExprKind::Field(value, name) = &arg.kind
                && fields.insert(name.name.clone(), self.infer(value)?).is_some()
            {
                let message = format!("the field `{}` is given twice", name.name);
                return Err(Diagnostic::error(name.span, message));
            }
        }
        Ok(Term::Record { given: Some(fields.keys().cloned().collect()), fields })
    }

    /// A wrong number of arguments is left for our own checker to report.
    fn call(&mut self, function: &Ident, args: &'t [Expr]) -> Read<Node> {
        let params = self.signatures[&function.name].len() - 1;
        for (index, arg) in args.iter().enumerate() {
            let found = self.infer(arg)?;
            if index < params {
                self.types.unify(found, self.signatures[&function.name][index], arg.span)?;
            }
        }
        Ok(self.signatures[&function.name][params])
    }
}

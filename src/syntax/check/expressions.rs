//! Checking expressions.

use super::types::Ty;
use super::{Checked, Checker};
use crate::expr::{CompareOp, Var};
use crate::syntax::tree::{Expr, ExprKind, Ident};
use crate::syntax::{Diagnostic, FunctionId, Sort, Span};

impl<'t> Checker<'t> {
    /// A test may have any type: a pointer or an array holds when it is not `null`.
    pub(super) fn test(&mut self, test: &'t mut Expr) -> Checked {
        self.infer(test).map(drop)
    }

    pub(super) fn expect(&mut self, expr: &'t mut Expr, wanted: Ty) -> Checked {
        let span = expr.span;
        let found = self.infer(expr)?;
        self.unify(found, wanted, span)
    }

    pub(super) fn infer(&mut self, Expr { kind, span, sort }: &'t mut Expr) -> Checked<Ty> {
        self.descend(*span)?;
        let ty = self.infer_kind(kind, *span)?;
        self.depth -= 1;
        match ty {
            Ty::Int => *sort = Sort::Int,
            _ => self.unsorted.push((sort, ty)),
        }
        Ok(ty)
    }

    fn infer_kind(&mut self, kind: &'t mut ExprKind, span: Span) -> Checked<Ty> {
        use ExprKind::*;
        match kind {
            Int(_) | Bool(_) | Input(None) => Ok(Ty::Int),
            Null => Ok(Ty::Node(self.types.node(Ty::Reference, span))),
            New(_) => Ok(Ty::Record),
            Var(name) => {
                let var = self.variable(name);
                Ok(self.names.ty(var))
            }
            Unary(_, a) => self.expect(a, Ty::Int).and(Ok(Ty::Int)),
            Compare(CompareOp::Eq | CompareOp::Ne, a, b) => self.alike(a, b, span).and(Ok(Ty::Int)),
            Binary(_, a, b) | Compare(_, a, b) | Input(Some((a, b))) => {
                self.expect(a, Ty::Int)?;
                self.expect(b, Ty::Int).and(Ok(Ty::Int))
            }
            Not(a) => self.test(a).and(Ok(Ty::Int)),
            And(a, b) | Or(a, b) => {
                self.test(a)?;
                self.test(b).and(Ok(Ty::Int))
            }
            Conditional(test, a, b) => {
                self.test(test)?;
                self.alike(a, b, span)
            }
            Index(array, index) => {
                self.expect(array, Ty::Array)?;
                self.expect(index, Ty::Int).and(Ok(Ty::Int))
            }
            Len(array) => self.expect(array, Ty::Array).and(Ok(Ty::Int)),
            NewArray(length) => self.expect(length, Ty::Int).and(Ok(Ty::Array)),
            AddressOf(name) => {
                let var = self.variable(name);
                self.names.variables[var.index()].address_taken = true;
                Ok(Ty::Address(self.names.nodes[var.index()]))
            }
            Deref(pointer) => {
                let target = self.types.unknown();
                self.expect(pointer, Ty::Address(target)).and(Ok(Ty::Node(target)))
            }
            Field(record, name) => {
                self.expect(record, Ty::Record)?;
                Ok(self.field(name))
            }
            Call(function, args) => {
                let function = self.call(function, args, span)?;
                self.result(function, span)
            }
        }
    }

    /// The one type of two expressions.
    fn alike(&mut self, a: &'t mut Expr, b: &'t mut Expr, span: Span) -> Checked<Ty> {
        let (a, b) = (self.infer(a)?, self.infer(b)?);
        self.unify(a, b, span).and(Ok(a))
    }

    fn variable(&mut self, Ident { name, span, id }: &'t mut Ident) -> Var {
        let var = self.names.lookup(name, *span, &mut self.types);
        *id = var.0;
        var
    }

    pub(super) fn call(
        &mut self,
        callee: &mut Ident,
        args: &'t mut [Expr],
        span: Span,
    ) -> Checked<FunctionId> {
        let Some((index, name, signature)) = self.signatures.get_full_mut(&callee.name) else {
            return Err(self.no_such_function(callee));
        };
        let function = FunctionId(index as u32);
        callee.id = function.0;
        signature.is_called |= self.function != Some(function);
        let (wanted, given) = (signature.params.len(), args.len());
        if wanted != given {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {wanted} argument{plural}, but is given {given}");
            return Err(Diagnostic::error(span, message).also(signature.span, "defined here"));
        }
        for (position, arg) in args.iter_mut().enumerate() {
            self.expect(arg, Ty::Node(self.signatures[index].params[position]))?;
        }
        Ok(function)
    }

    fn result(&mut self, function: FunctionId, span: Span) -> Checked<Ty> {
        let signature = &mut self.signatures[function.index()];
        signature.has_value = true;
        signature.result.map(Ty::Node).ok_or_else(|| {
            let error = Diagnostic::error(span, "this call has no value");
            error.also(signature.span, "declared `void` here")
        })
    }

    fn no_such_function(&self, Ident { name, span, .. }: &Ident) -> Diagnostic {
        let built_in = ["input", "assume", "assert", "print", "len", "while"];
        let known = self.signatures.keys().map(|name| &**name).chain(built_in);
        Diagnostic::error(*span, format!("there is no function `{name}`")).suggest(name, known)
    }
}

//! Replacing TIP's own forms.
//!
//! `alloc e` is the address of a new hidden variable that holds `e`. A record is a pointer to one
//! of our records that is never changed once it is filled: an assignment to a field makes a new
//! one. So copying the pointer copies the value.

use super::forms::{self, ALLOC, RECORD};
use super::types::{Term, Types};
use crate::dialects::common::shapes::is_harmless;
use crate::dialects::common::translate::{
    Read, Translation, after, assignment, implied_declaration, statement, unchecked, variable,
};
use crate::syntax::tree::{Block, Expr, ExprKind, Function, Ident, Stmt, StmtKind, Type};
use crate::syntax::{Diagnostic, Name, Span};

pub fn lower(functions: &mut [Function], types: Types, translation: &mut Translation) -> Read {
    let mut lowering = Lowering { translation, types, prelude: Block::new() };
    functions.iter_mut().flat_map(|it| &mut it.body).try_for_each(|stmt| lowering.statement(stmt))
}

struct Lowering<'a, 's> {
    translation: &'a mut Translation<'s>,
    types: Types,
    /// What must run before the statement being lowered.
    prelude: Block,
}

impl Lowering<'_, '_> {
    fn statement(&mut self, stmt: &mut Stmt) -> Read {
        match &mut stmt.kind {
            StmtKind::Declare(declarations) => {
                for declaration in declarations {
                    if matches!(self.types.at(&declaration.name), Term::Int) {
                        declaration.ty = Type::Int;
                    }
                }
            }
            StmtKind::Assign { target, value, .. } => self.assignment(target, value)?,
            StmtKind::Call(_, args) => {
                self.expression(&mut args[0])?;
                if !is_harmless(&args[0]) {
                    self.save("code", &mut args[0]);
                }
                stmt.kind = StmtKind::Assert(Expr::at(stmt.span, ExprKind::Bool(false)));
            }
            _ => stmt.exprs_mut().into_iter().try_for_each(|expr| self.expression(expr))?,
        }
        let prelude = std::mem::take(&mut self.prelude);
        self.translation.spend(4 * prelude.len(), stmt.span)?;
        stmt.blocks_mut().flatten().try_for_each(|inner| self.statement(inner))?;
        *stmt = after(prelude, std::mem::replace(stmt, statement(stmt.span, StmtKind::Skip)));
        Ok(())
    }

    fn assignment(&mut self, target: &mut Expr, value: &mut Expr) -> Read {
        let ExprKind::Field(record, field) = &mut target.kind else {
            return self.operands(target.operands_mut().chain([value]));
        };
        if !self.has_field(field) {
            record.kind = ExprKind::Null;
            return self.expression(value);
        }
        if let ExprKind::Deref(pointer) = &mut record.kind {
            self.expression(pointer)?;
            self.save("pointer", pointer);
        }
        self.expression(value)?;
        let mut fields = vec![forms::field(field.clone(), take(value))];
        for name in self.fields(field).into_iter().filter(|name| *name != field.name) {
            let name = Ident { name, ..field.clone() };
            let old = ExprKind::Field(self.translation.copy(record)?.into(), name.clone());
            fields.push(forms::field(name, Expr::at(target.span, old)));
        }
        value.kind = self.record(fields, target.span);
        *target = take(record);
        Ok(())
    }

    fn expression(&mut self, expr: &mut Expr) -> Read {
        match &mut expr.kind {
            ExprKind::Call(name, args) if &*name.name == RECORD => {
                self.operands(args.iter_mut().flat_map(Expr::operands_mut))?;
                let fields = std::mem::take(args);
                expr.kind = self.record(fields, expr.span);
            }
            ExprKind::Call(name, args) if &*name.name == ALLOC => {
                self.expression(&mut args[0])?;
                args[0].span = expr.span;
                expr.kind = ExprKind::AddressOf(self.save("alloc", &mut args[0]));
            }
            ExprKind::Field(record, field) => {
                self.expression(record)?;
                if !self.has_field(field) {
                    self.save("record", record);
                    record.kind = ExprKind::Null;
                }
            }
            _ => self.operands(expr.operands_mut())?,
        }
        Ok(())
    }

    /// Lowers operands that are evaluated from left to right. Where one moves work into the
    /// prelude, those before it move there too.
    fn operands<'e>(&mut self, operands: impl Iterator<Item = &'e mut Expr>) -> Read {
        let mut waiting: Vec<&mut Expr> = Vec::new();
        for operand in operands {
            let length = self.prelude.len();
            self.expression(operand)?;
            if self.prelude.len() > length {
                let moved = self.prelude.split_off(length);
                waiting.drain(..).for_each(|earlier| drop(self.save("operand", earlier)));
                self.prelude.extend(moved);
            }
            if !is_fixed(operand) {
                waiting.push(operand);
            }
        }
        Ok(())
    }

    /// Moves `expr` into a new variable of the prelude, and leaves that variable in its place.
    fn save(&mut self, stem: &'static str, expr: &mut Expr) -> Ident {
        let name = self.translation.helper(stem, expr.span);
        self.prelude.push(implied_declaration(Type::Inferred, &name, Some(take(expr))));
        expr.kind = ExprKind::Var(name.clone());
        name
    }

    /// Makes the record for a literal whose fields are lowered.
    fn record(&mut self, fields: Vec<Expr>, span: Span) -> ExprKind {
        let record = self.save("record", &mut Expr::at(span, ExprKind::New("Record".into())));
        for field in fields {
            if let ExprKind::Field(mut value, name) = field.kind {
                if !is_harmless(&value) {
                    self.save("field", &mut value);
                }
                let target = Expr::at(span, ExprKind::Field(variable(&record).into(), name));
                self.prelude.push(unchecked(assignment(span.implied(), target, *value)));
            }
        }
        ExprKind::Var(record)
    }

    /// The fields of the record that `field` is taken from.
    fn fields(&mut self, field: &Ident) -> Vec<Name> {
        match self.types.at(field) {
            Term::Record { given: Some(given), .. } => given.clone(),
            Term::Record { fields, .. } => fields.keys().cloned().collect(),
            _ => Vec::new(),
        }
    }

    /// Warns of a field that the record lacks. A run that uses it fails, as it does in TIP.
    fn has_field(&mut self, field: &Ident) -> bool {
        let Term::Record { given: Some(given), .. } = self.types.at(field) else { return true };
        let has = given.binary_search(&field.name).is_ok();
        if !has {
            let message = format!("this record has no field `{}`, so a run fails here", field.name);
            self.translation.warnings.push(Diagnostic::warning(field.span, message));
        }
        has
    }
}

/// Whether its value is the same whenever it is evaluated.
fn is_fixed(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Var(name) => name.span.is_implied(),
        kind => matches!(kind, ExprKind::Int(_) | ExprKind::Null | ExprKind::AddressOf(_)),
    }
}

/// The expression, leaving `null` with the same span.
fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::at(expr.span, ExprKind::Null))
}

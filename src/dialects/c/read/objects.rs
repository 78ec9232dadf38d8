//! Making objects, and finding an element in an array of pointers or `struct`s.
//!
//! The language's arrays hold only integers, so such an array is a Braun tree of records: the root
//! is element 0, the odd elements lie to its left, and the even ones to its right. Nodes are made
//! when they are first visited, so an element costs about log n steps, and an unused one nothing.
//!
//! Source: Braun and Rem, "A logarithmic implementation of flexible arrays", 1983.

use super::layout::{Layout, PartKind};
use super::names::Holds;
use super::numbers::{compare, literal, not_null};
use super::pointers::Use;
use super::translator::{Translated, Translator};
use super::types::{CType, Class, Pointer};
use super::values::{Location, Place};
use crate::expr::{BinaryOp, CompareOp};
use crate::syntax::Name;
use crate::syntax::build::{binary, null, plus};
use crate::syntax::tree::{Expr, ExprKind, Function, Ident, Returns, StmtKind, Type};

impl Translator<'_> {
    /// A new object for a boxed variable or member.
    pub fn new_box(&mut self, ty: &CType, class: Class) -> Translated<Expr> {
        let unified = self.pointers.set_element(class, ty);
        self.one_type(unified)?;
        if matches!(ty, CType::Array(..)) {
            self.pointers.note(class, Use::Array);
        }
        let count = ty.element_count().ok_or_else(|| self.error("this array has no length"))?;
        self.new_object(&Pointer::new(ty, class), count)
    }

    /// A new object with `count` elements, none of them assigned.
    pub fn new_object(&mut self, pointer: &Pointer, count: Expr) -> Translated<Expr> {
        let (layout, element) = (self.layout(pointer), self.element_type(pointer));
        let has_boxes =
            self.parts(&element).iter().any(|it| matches!(it.kind, PartKind::Boxed(..)));
        let kind = match layout {
            Layout::Variable | Layout::Cells => ExprKind::NewArray(count.into()),
            Layout::Record if !has_boxes => ExprKind::New(self.record_name(pointer)),
            Layout::Record => ExprKind::Call(self.constructor(pointer)?, Vec::new()),
            Layout::Table => ExprKind::Call(self.constructor(pointer)?, vec![count]),
        };
        Ok(self.expr(kind))
    }

    /// The number of elements of an array.
    pub fn length(&mut self, base: &Expr, pointer: &Pointer) -> Expr {
        match self.layout(pointer) {
            Layout::Variable | Layout::Cells => self.expr(ExprKind::Len(base.clone().into())),
            Layout::Record | Layout::Table => self.table_field(base, pointer, ".length"),
        }
    }

    /// Makes every element of a table that was just made start at zero.
    pub fn zero_new_table(&mut self, root: &Expr, pointer: &Pointer) -> Translated {
        let zeroed = self.table_field(root, pointer, ".zeroed");
        self.assign(zeroed, literal(1));
        let first = self.element_in(root, pointer);
        self.zero(first, true)
    }

    /// The record of an element of a table, whose index is within bounds.
    pub fn table_record(&mut self, root: Expr, index: Expr, pointer: &Pointer) -> Translated<Expr> {
        let (ty, function) = (self.base_type(pointer), self.finder(pointer)?);
        let call = self.expr(ExprKind::Call(function, vec![root, index]));
        Ok(self.generated(|this| this.temporary(ty, Some(call))))
    }

    pub fn element_in(&mut self, record: &Expr, pointer: &Pointer) -> Place {
        let fields = self.fields(record, pointer).into_iter().map(|(_, field)| field);
        Place::safe(&self.element_type(pointer), pointer.class, Location::Parts(fields.collect()))
    }

    fn table_field(&mut self, record: &Expr, pointer: &Pointer, path: &str) -> Expr {
        let name = self.record_name(pointer);
        let is_child = matches!(path, ".odd" | ".even");
        let ty = if is_child { Type::Record(name.clone()) } else { Type::Int };
        self.field(record, &name, path, &ty)
    }

    /// The function that makes a record with the objects of its boxed members.
    fn constructor(&mut self, pointer: &Pointer) -> Translated<Ident> {
        let is_table = self.layout(pointer) == Layout::Table;
        let params = Vec::from_iter(is_table.then_some((".count", Type::Int)));
        self.helper("new", pointer, params, |this, params| {
            let name = this.record_name(pointer);
            let new = this.expr(ExprKind::New(name.clone()));
            let record = this.temporary(Type::Record(name), Some(new));
            if let [count] = params {
                for (path, value) in [(".length", count.clone()), (".zeroed", literal(0))] {
                    let field = this.table_field(&record, pointer, path);
                    this.assign(field, value);
                }
            }
            for (part, field) in this.fields(&record, pointer) {
                if let PartKind::Boxed(ty, class) = part.kind {
                    let object = this.new_box(&ty, class)?;
                    this.assign(field, object);
                }
            }
            Ok(record)
        })
    }

    /// The function that walks from the root of a table to one element.
    fn finder(&mut self, pointer: &Pointer) -> Translated<Ident> {
        let ty = self.base_type(pointer);
        let params = vec![(".root", ty.clone()), (".index", Type::Int)];
        self.helper("element_of", pointer, params, |this, params| {
            let (root, index) = (&params[0], &params[1]);
            let node = this.temporary(ty.clone(), Some(root.clone()));
            let body = this.block(|this| {
                let child = this.descend(root, &node, index, pointer)?;
                this.assign(node.clone(), child);
                let half = binary(plus(index.clone(), -1), BinaryOp::Shr, literal(1));
                this.assign(index.clone(), half);
                Ok(())
            })?;
            let test = compare(index.clone(), CompareOp::Gt, literal(0));
            this.emit(StmtKind::While { test, body });
            Ok(node)
        })
    }

    /// The child of `node` under which element `index` lies. It is made if it is missing.
    fn descend(
        &mut self,
        root: &Expr,
        node: &Expr,
        index: &Expr,
        pointer: &Pointer,
    ) -> Translated<Expr> {
        let is_odd = binary(index.clone(), BinaryOp::BitAnd, literal(1));
        let [odd, even] = [".odd", ".even"].map(|path| self.table_field(node, pointer, path));
        let either =
            ExprKind::Conditional(is_odd.clone().into(), odd.clone().into(), even.clone().into());
        let ty = self.base_type(pointer);
        let child = self.temporary(ty, Some(either.into()));
        let make = self.block(|this| {
            let new = this.new_object(pointer, literal(1))?;
            this.assign(child.clone(), new);
            let (zeroed, element) =
                (this.table_field(root, pointer, ".zeroed"), this.element_in(&child, pointer));
            let zero = this.block(|this| this.zero(element, true))?;
            this.emit_if(zeroed, zero, Vec::new());
            let [odd, even] = [odd, even].map(|target| {
                vec![this.stmt(StmtKind::Assign { target, op: None, value: child.clone() })]
            });
            this.emit_if(is_odd, odd, even);
            Ok(())
        })?;
        self.emit_if(compare(child.clone(), CompareOp::Eq, null()), make, Vec::new());
        self.emit(StmtKind::Assume(not_null(child.clone())));
        Ok(child)
    }

    /// A function for the records of a class, which returns one. It is written at its first use.
    fn helper(
        &mut self,
        stem: &'static str,
        pointer: &Pointer,
        params: Vec<(&str, Type)>,
        body: impl FnOnce(&mut Self, &[Expr]) -> Translated<Expr>,
    ) -> Translated<Ident> {
        let ident =
            |this: &Self, name: &Name| Ident { span: this.here, ..Ident::new(name.clone()) };
        let key = (stem, self.shape(pointer.class).root);
        if let Some(name) = self.output.helper_names.get(&key) {
            return Ok(ident(self, name));
        }
        let record = self.record_name(pointer);
        let name = self.names.fresh(&format!("{stem}_{record}"));
        let ids = Vec::from_iter(params.iter().map(|(path, ty)| {
            let name = self.names.spelling(path);
            self.add_variable(name, ty.clone(), Holds::Temporary, false)
        }));
        let arguments = Vec::from_iter(ids.iter().map(|&id| self.variable(id)));
        let body = self.generated(|this| {
            this.block(|this| {
                let result = body(this, &arguments)?;
                this.emit(StmtKind::Return(Some(result)));
                Ok(())
            })
        })?;
        let params = params.into_iter().zip(ids).map(|((_, ty), id)| (Some(ty), self.ident(id)));
        let (params, returns) = (params.collect(), Returns::Type(Type::Record(record)));
        self.output.helpers.push(Function { name: ident(self, &name), returns, params, body });
        self.output.helper_names.insert(key, name.clone());
        Ok(ident(self, &name))
    }
}

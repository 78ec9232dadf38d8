//! `malloc` and `free`, and the record that says whether an object still lives.
//!
//! Only the strict translation has such records. One has a field `ended`, which is `null` while the
//! object lives, and for an object from `malloc` a field `start`, which is what may be freed.

use super::layout::Layout;
use super::names::Holds;
use super::numbers::{IntType, Number, compare, literal, not_null};
use super::places::OUTERMOST;
use super::pointers::Use;
use super::translator::{Translated, Translator};
use super::types::{CType, Pointer};
use super::values::{Address, Value};
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::syntax::build::{and, null};
use crate::syntax::tree::{Expr, ExprKind, Fault, StmtKind, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Allocator {
    Malloc,
    Calloc,
    Alloca,
}

impl Translator<'_> {
    /// A new object of so many bytes. Its elements are of the type that its class is used with.
    pub fn allocate(&mut self, allocator: Allocator, bytes: Number) -> Translated<Value> {
        let pointer = Pointer::new(&CType::Void, self.class_here());
        let element = self.element_type(&pointer);
        let mut count = self.elements_in(bytes, &element)?;
        self.pointers.note(pointer.class, Use::NotVariable);
        if count != literal(1) && !matches!(element, CType::Int(_)) {
            self.pointers.note(pointer.class, Use::Array);
        }
        match allocator {
            Allocator::Calloc => self.save_part(&mut count, Type::Int),
            _ => self.leave_unassigned(&element),
        }
        let ends_with_call = allocator == Allocator::Alloca && self.can_end(OUTERMOST);
        if ends_with_call {
            self.pointers.note(pointer.class, Use::Local(self.instance, OUTERMOST));
        }
        let mut address = Address::of(self.new_object(&pointer, count.clone())?, pointer.clone());
        let lifetime = self.shape(pointer.class).lifetime;
        if allocator == Allocator::Calloc || lifetime.may_be_freed {
            let ty = self.base_type(&pointer);
            self.save_part(&mut address.base, ty);
        }
        if allocator == Allocator::Calloc {
            self.zero_new_object(&address, count)?;
        }
        if ends_with_call && lifetime.may_dangle {
            address.life = self.life_of_call();
        } else if allocator != Allocator::Alloca && lifetime.may_be_freed {
            let (ty, new) = self.new_life();
            address.life = self.temporary(ty, Some(new));
            let start = self.start(&address);
            self.generated(|this| this.assign(start, address.base.clone()));
        }
        Ok(address.into())
    }

    fn zero_new_object(&mut self, Address { base, ty, .. }: &Address, count: Expr) -> Translated {
        self.generated(|this| match this.layout(ty) {
            Layout::Table => this.zero_new_table(base, ty),
            Layout::Record => {
                let element = this.element_in(base, ty);
                this.zero(element, true)
            }
            // Not by way of a place, which would settle a type that may not yet be known.
            Layout::Cells | Layout::Variable => this.for_each_index(count, |this, index| {
                this.assign(
                    this.expr(ExprKind::Index(base.clone().into(), index.into())),
                    literal(0),
                );
                Ok(())
            }),
        })
    }

    /// How many elements fit. Of `n * sizeof(T)` bytes that is `n`, wrapped as the product would be.
    pub fn elements_in(&mut self, bytes: Number, element: &CType) -> Translated<Expr> {
        let size = self.fixed_size(element)?.max(1);
        let each = Int::from(size);
        if let ExprKind::Binary(BinaryOp::Mul, a, b) = &bytes.expr.kind
            && let Some((count, _)) =
                [(a, b), (b, a)].into_iter().find(|(_, factor)| ***factor == literal(each.clone()))
        {
            let (low, high) = (bytes.low.div_floor(&each), bytes.high.div_ceil(&each));
            let ty = IntType::unsigned(bytes.ty.bits.saturating_sub(size.ilog2()));
            if size.is_power_of_two() || bytes.fits() {
                return Ok(Number { expr: (**count).clone(), ty, low, high }.exact().expr);
            }
        }
        let (bytes, each) = (bytes.exact(), Number::constant(each, self.size_type()));
        Ok(if size == 1 { bytes } else { bytes.combine(BinaryOp::Div, each, self.here) }.expr)
    }

    pub fn free(&mut self, mut pointer: Value) -> Translated {
        self.evaluate(&mut pointer);
        let Value::Pointer(address) = pointer else { return Ok(()) };
        self.pointers.note(address.ty.class, Use::Freed);
        if !self.is_strict() {
            return Ok(());
        }
        let then = self.block(|this| {
            let Address { base, offset, life, .. } = &*address;
            let is_start = compare(this.start(&address), CompareOp::Eq, base.clone());
            let is_first = compare(offset.clone(), CompareOp::Eq, literal(0));
            let lives = and(not_null(life.clone()), this.has_not_ended(life));
            this.require(Fault::BadFree, StmtKind::Assert, and(and(lives, is_start), is_first));
            this.end_life(life);
            Ok(())
        })?;
        self.emit_if(not_null(address.base), then, Vec::new());
        Ok(())
    }

    /// The type of the record of a life, and a new one.
    pub fn new_life(&mut self) -> (Type, Expr) {
        let name = self.life_record();
        (Type::Record(name.clone()), self.expr(ExprKind::New(name)))
    }

    /// The life that every string literal has.
    pub fn life_of_literals(&mut self) -> Expr {
        let (ty, new) = self.new_life();
        let id = self.own_global(".literals", ty, new);
        self.variable(id)
    }

    /// The life of what `alloca` gives, which ends with the current call.
    fn life_of_call(&mut self) -> Expr {
        let known = self.body.as_ref().and_then(|body| body.life_of_call);
        let id = known.unwrap_or_else(|| {
            let (name, (ty, _)) = (self.names.fresh("call"), self.new_life());
            self.add_variable(name, ty, Holds::Life, false)
        });
        self.body.iter_mut().for_each(|body| body.life_of_call = Some(id));
        self.variable(id)
    }

    pub fn has_not_ended(&mut self, life: &Expr) -> Expr {
        compare(self.ended(life), CompareOp::Eq, null())
    }

    pub fn end_life(&mut self, life: &Expr) {
        let ended = self.ended(life);
        self.generated(|this| this.assign(ended, life.clone()));
    }

    fn ended(&mut self, life: &Expr) -> Expr {
        let name = self.life_record();
        self.field(life, &name, ".ended", &Type::Record(name.clone()))
    }

    fn start(&mut self, address: &Address) -> Expr {
        let (name, ty) = (self.life_record(), self.base_type(&address.ty));
        self.field(&address.life, &name, ".start", &ty)
    }
}

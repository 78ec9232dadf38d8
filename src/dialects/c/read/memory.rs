//! Reading and writing places.

use super::accesses::Access;
use super::layout::{Layout, PartKind};
use super::numbers::{IntType, Number, compare, is_zero, not_null};
use super::places::copy_in;
use super::pointers::Use;
use super::translator::{Translated, Translator};
use super::types::{CType, Class, Pointer};
use super::values::{Address, Location, Place, Value, Want, acts, reads_memory};
use crate::expr::CompareOp;
use crate::syntax::build::{null, or};
use crate::syntax::tree::{Expr, ExprKind, Fault, StmtKind, Type};

fn is_cell_or_field(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Index(..) | ExprKind::Field(..))
}

impl Translator<'_> {
    pub fn load(&mut self, place: Place) -> Translated<Value> {
        match place.ty.clone() {
            CType::Array(..) => self.decayed(place).map(Value::from),
            CType::Void => Ok(Value::Void),
            ty @ CType::Struct(id) => {
                let (from, parts) = (self.accessed(place, false)?, self.temporaries(&ty)?);
                self.generated(|this| this.copy(copy_in(&ty, parts.clone()), from))?;
                Ok(Value::Struct(id, parts))
            }
            _ => self.load_scalar(place),
        }
    }

    fn load_scalar(&mut self, place: Place) -> Translated<Value> {
        let place = self.accessed(place, false)?;
        let parts = parts_at(&place);
        if let (CType::Int(ty), [cell]) = (&place.ty, &parts[..])
            && is_cell_or_field(cell)
        {
            // A cell that was never assigned holds any integer, so a read says that it is of its type.
            let stored = self.stored_type(place.class, *ty);
            let read =
                self.generated_if(place.is_safe, |it| it.temporary(Type::Int, Some(cell.clone())));
            self.emit(StmtKind::Assume(stored.contains(&read)));
            return Ok(Value::Number(Number::of(read, stored).cast(*ty)));
        }
        let is_flag = |kind: &PartKind| matches!(kind, PartKind::Assigned);
        if let (true, Some(flag)) =
            (self.parts(&place.ty).iter().any(|part| is_flag(&part.kind)), parts.last())
        {
            self.require(Fault::Unassigned, StmtKind::Assert, not_null(flag.clone()));
        }
        // An assignment of one part must not change where the others are read from.
        let must_save = !place.is_variable() && (parts.len() > 1 || place.is_safe);
        let mut value = self.value_of(parts, &place.ty);
        if must_save {
            self.generated_if(place.is_safe, |this| this.save(&mut value));
        }
        Ok(value)
    }

    /// The cells of an array have one signedness, though C may read them as the other.
    pub fn stored_type(&self, class: Class, ty: IntType) -> IntType {
        match self.pointers.element(class) {
            Some(CType::Int(stored)) if stored.bits == ty.bits => *stored,
            _ => ty,
        }
    }

    /// Opens a place that is about to be read or written, and checks that its object lives.
    pub fn accessed(&mut self, place: Place, writes: bool) -> Translated<Place> {
        let (class, is_own) = (place.class, place.scope.is_some());
        if writes && !is_own && !place.is_safe {
            self.pointers.note(class, Use::Written);
        }
        let mut place = match place.ty {
            CType::Struct(_) => self.checked(place)?,
            _ => self.opened(place)?,
        };
        if class != Class::default() {
            self.findings.accesses.push(Access::Memory { class, writes, is_own });
        }
        let life = std::mem::replace(&mut place.life, null());
        if life.kind != ExprKind::Null && !is_own {
            if writes && self.shape(class).lifetime.may_change_literal {
                let is_other = compare(life.clone(), CompareOp::Ne, self.life_of_literals());
                self.require(Fault::WriteToLiteral, StmtKind::Assert, is_other);
            }
            let always_lives = compare(life.clone(), CompareOp::Eq, null());
            let lives = or(always_lives, self.has_not_ended(&life));
            self.require(Fault::Dangling, StmtKind::Assert, lives);
        }
        Ok(place)
    }

    pub fn store(&mut self, place: Place, value: Value, want: Want) -> Translated<Value> {
        let mut value = self.converted(value, &place.ty)?;
        let is_variable = place.is_variable();
        // A call may free the target, and a safe target's statement makes no checks.
        let comes_first = |expr: &&Expr| {
            expr.any(&mut |part| matches!(part.kind, ExprKind::Call(..)))
                || (acts(expr) || reads_memory(expr)) && !matches!(expr.kind, ExprKind::Input(_))
        };
        if !is_variable && (want == Want::Value || value.pending().iter().any(comes_first)) {
            self.save(&mut value);
        }
        if let CType::Pointer(Pointer { class, .. }) = place.ty {
            let held = place.scope.map(|depth| Use::Held(self.instance, depth));
            self.pointers
                .note(class, held.filter(|_| self.is_whole(&place)).unwrap_or(Use::Escapes));
        }
        let place = self.accessed(place, true)?;
        match (value.clone(), &place.ty) {
            (Value::Struct(_, parts), ty) => {
                self.generated(|this| this.copy(place.clone(), copy_in(ty, parts)))?;
            }
            (Value::Number(number), &CType::Int(ty)) if !is_variable => {
                let stored = number.cast(self.stored_type(place.class, ty)).exact().expr;
                self.assign_parts(&place, vec![stored]);
            }
            (value, ty) => {
                let parts = self.parts_of(value, ty)?;
                self.assign_parts(&place, parts);
            }
        }
        Ok(match want {
            Want::Effects => Value::Void,
            Want::Value if is_variable && !matches!(value, Value::Struct(..)) => {
                self.value_of(parts_at(&place), &place.ty)
            }
            Want::Value => value,
        })
    }

    /// Whether a place is a variable by itself, which no copy of a `struct` or array takes along.
    fn is_whole(&self, place: &Place) -> bool {
        place.is_variable()
            && place.class.instance == self.instance
            && !self.shape(place.class).is_address_taken
    }

    /// The first part comes last, since the others may be found through it.
    fn assign_parts(&mut self, place: &Place, values: Vec<Expr>) {
        let mut pairs = Vec::from_iter(parts_at(place).into_iter().zip(values));
        if pairs.len() > 1 {
            pairs.retain(|(target, value)| target != value || !place.is_variable());
            if pairs.first().is_some_and(|(target, _)| Some(target) == parts_at(place).first()) {
                pairs.rotate_left(1);
            }
        }
        self.generated_if(place.is_safe && !place.is_variable(), |this| {
            pairs.into_iter().for_each(|(target, value)| this.assign(target, value));
        });
    }

    /// New temporaries for the parts of a `ty`, with the objects of its boxed members.
    pub fn temporaries(&mut self, ty: &CType) -> Translated<Vec<Expr>> {
        let parts = self.parts(ty).into_iter().map(|part| {
            let value = match &part.kind {
                PartKind::Boxed(ty, class) => Some(self.new_box(ty, *class)?),
                _ => None,
            };
            Ok(self.generated(|this| this.temporary(part.ty, value)))
        });
        parts.collect()
    }

    /// Copies an element as it is: unlike a read, that is no fault if it was never assigned.
    pub fn copy(&mut self, to: Place, from: Place) -> Translated {
        if to.ty.refusal().is_some() {
            return Ok(());
        } else if let (CType::Array(..), Some(count)) = (&to.ty, to.ty.element_count()) {
            return self.for_each_index(count, |this, index| {
                let [to, from] =
                    [&to, &from].map(|it| this.element_at(it, index.clone(), to.ty.element()));
                this.copy(to, from)
            });
        }
        let (from, to) = (self.accessed(from, false)?, self.accessed(to, true)?);
        match (&to.ty, &from.ty) {
            (CType::Struct(id), _) => {
                (0..self.structure(*id)?.members.len()).try_for_each(|index| {
                    let from = self.member(from.clone(), index)?;
                    let to = self.member(to.clone(), index)?;
                    self.generated(|this| this.copy(to, from))
                })
            }
            (&CType::Int(a), &CType::Int(b))
                if !parts_at(&to).iter().all(is_cell_or_field)
                    || self.stored_type(to.class, a) != self.stored_type(from.class, b) =>
            {
                let value = self.load(from)?;
                self.store(to, value, Want::Effects).map(drop)
            }
            _ => {
                let to = Place { is_safe: to.is_safe && from.is_safe, ..to };
                self.assign_parts(&to, parts_at(&from));
                Ok(())
            }
        }
    }

    /// Sets a safe place to zero. If its object `is_new`, a table can leave that for later.
    pub fn zero(&mut self, place: Place, is_new: bool) -> Translated {
        let pointer = Pointer::new(&place.ty, place.class);
        match (&place.ty, &place.at) {
            (ty, _) if ty.refusal().is_some() => Ok(()),
            (CType::Array(..), Location::Object { base, offset })
                if is_new && is_zero(offset) && self.layout(&pointer) == Layout::Table =>
            {
                self.generated(|this| this.zero_new_table(base, &pointer))
            }
            (CType::Array(..), _) => {
                let count = place.ty.element_count();
                let count = count.ok_or_else(|| self.error("this array has no length"))?;
                self.for_each_index(count, |this, index| {
                    this.zero(this.element_at(&place, index, place.ty.element()), false)
                })
            }
            (&CType::Struct(id), _) => {
                let whole = self.accessed(place, true)?;
                (0..self.structure(id)?.members.len()).try_for_each(|index| {
                    let member = self.member(whole.clone(), index)?;
                    self.zero(member, is_new)
                })
            }
            _ => self.store(place, Value::int(0), Want::Effects).map(drop),
        }
    }

    /// Notes that the pointers in something of this type start without a value.
    pub fn leave_unassigned(&mut self, ty: &CType) {
        match ty.element() {
            CType::Pointer(pointer) => self.pointers.note(pointer.class, Use::Unassigned),
            CType::Struct(id) if let Ok(structure) = self.structure(*id) => {
                structure.members.iter().for_each(|member| self.leave_unassigned(&member.ty));
            }
            _ => {}
        }
    }

    /// `value` as if assigned to a `ty`.
    pub fn converted(&mut self, value: Value, ty: &CType) -> Translated<Value> {
        match (value, ty) {
            (_, CType::Unsupported(..) | CType::Function(_)) => {
                self.supported(ty).and(Ok(Value::Void))
            }
            (Value::Pointer(address), CType::Int(IntType::BOOL)) => {
                Ok(Value::Number(Number::flag(not_null(address.base)).cast(IntType::BOOL)))
            }
            (value, CType::Int(ty)) => Ok(Value::Number(self.integer(value)?.cast(*ty))),
            (Value::Number(number), CType::Pointer(to)) if is_zero(&number.expr) => {
                Ok(Address::of(null(), to.clone()).into())
            }
            (Value::Number(_), CType::Pointer(_)) => {
                Err(self.unsupported("an integer used as a pointer"))
            }
            (Value::Pointer(address), CType::Pointer(to)) => {
                let unified = self.pointers.connect(&address.ty, to);
                self.one_type(unified)?;
                Ok(Address { ty: to.clone(), row: None, scope: None, ..*address }.into())
            }
            (Value::Struct(id, parts), CType::Struct(to)) if id == *to => {
                Ok(Value::Struct(id, parts))
            }
            (Value::Void, _) => Err(self.error("this has no value")),
            (_, CType::Array(..)) => Err(self.error("an array cannot be assigned to")),
            _ => Err(self.error("this value is not of the type that is needed here")),
        }
    }
}

fn parts_at(place: &Place) -> Vec<Expr> {
    if let Location::Parts(parts) = &place.at { parts.clone() } else { Vec::new() }
}

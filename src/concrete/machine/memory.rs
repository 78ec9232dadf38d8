//! Allocation, loads and stores, and the limit on memory.

use super::{Access, AccessKind, End, Machine, World};
use crate::cfg::{Init, Operand, Place, SiteId};
use crate::concrete::sizes::{
    ENTRY_BYTES, FIRST_ELEMENT_BYTES, OBJECT_BYTES, allowance, state_bytes,
};
use crate::concrete::{Choice, Limit};
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::persistent::Map;
use crate::state::{Cell, Object, ObjectId, Origin, Slot, Value};
use crate::syntax::FieldId;

/// A cell of the heap, once its place is evaluated.
enum Address {
    Variable(ObjectId),
    Field(ObjectId, FieldId),
    Element(ObjectId, Int),
}

impl<W: World> Machine<'_, W> {
    pub(super) fn address_of(&mut self, var: Var) -> Result<Value, End> {
        let object = match self.state.slot(self.cfg, var).clone() {
            Slot::Boxed(object) => object,
            Slot::Held(cell) => self.allocate(Object::Variable { var, cell })?,
            Slot::Discarded => unreachable!("only a variable in scope has an address"),
        };
        *self.state.slot_mut(self.cfg, var) = Slot::Boxed(object);
        Ok(Value::Reference(object))
    }

    pub(super) fn new_record(&mut self, site: SiteId) -> Result<Value, End> {
        let record = Object::Record { origin: self.origin(site), fields: Vec::new() };
        self.allocate(record).map(Value::Reference)
    }

    pub(super) fn new_array(&mut self, site: SiteId, length: &Expr) -> Result<Value, End> {
        let length = self.integer(length)?;
        let array = Object::Array { origin: self.origin(site), length, elements: Map::new() };
        self.allocate(array).map(Value::Reference)
    }

    fn origin(&self, site: SiteId) -> Origin {
        let frame = &self.state.stack.top;
        Origin { site, call: frame.call, path: frame.path.clone() }
    }

    fn allocate(&mut self, object: Object) -> Result<ObjectId, End> {
        self.reserve(OBJECT_BYTES)?;
        Ok(self.state.heap.allocate(object))
    }

    pub(super) fn length(&mut self, array: Var) -> Value {
        let object = self.target(array);
        match self.state.heap.get(object) {
            Object::Array { length, .. } => Value::Int(length.clone()),
            _ => unreachable!("only an array has a length"),
        }
    }

    /// The first read of an arbitrary cell fixes it.
    pub(super) fn load(&mut self, place: &Place) -> Result<Value, End> {
        let address = self.address(place)?;
        self.report_through_pointer(AccessKind::Read, &address);
        let mut value = self.peek(&address);
        if value == Value::Any {
            value = Value::Int(self.world.choose(Choice::Arbitrary(None))?);
            self.poke(address, value.clone())?;
        }
        Ok(value)
    }

    pub(super) fn store(&mut self, place: &Place, value: &Operand) -> Result<(), End> {
        let address = self.address(place)?;
        let value = self.operand(value)?;
        self.report_through_pointer(AccessKind::Assign, &address);
        if let Address::Variable(object) = address {
            self.variable_at(object).assigned = self.assigning_point();
        }
        self.poke(address, value)
    }

    fn address(&mut self, place: &Place) -> Result<Address, End> {
        let object = self.target(place.base());
        Ok(match place {
            Place::Deref(_) => Address::Variable(object),
            Place::Field(_, field) => Address::Field(object, *field),
            Place::Element(_, index) => Address::Element(object, self.integer(index)?),
        })
    }

    fn target(&mut self, pointer: Var) -> ObjectId {
        self.reference(Some(pointer)).as_object().expect("a check for null comes first")
    }

    #[inline(never)]
    pub(super) fn variable_at(&mut self, object: ObjectId) -> &mut Cell {
        self.state.heap.get_mut(object).cell_mut().expect("only `&x` is dereferenced")
    }

    fn peek(&self, address: &Address) -> Value {
        let listed = match (self.state.heap.get(address.object()), address) {
            (Object::Variable { cell, .. }, Address::Variable(_)) => Some(cell.value.clone()),
            (Object::Record { fields, .. }, Address::Field(_, field)) => {
                fields.iter().find(|(name, _)| name == field).map(|(_, value)| value.clone())
            }
            (Object::Array { elements, .. }, Address::Element(_, index)) => {
                elements.get(index).cloned().map(Value::Int)
            }
            _ => unreachable!("a place fits the type of its object"),
        };
        listed.unwrap_or_else(|| self.unlisted(address))
    }

    fn unlisted(&self, address: &Address) -> Value {
        match (address, self.cfg.init) {
            (Address::Field(_, field), init) => {
                Value::unassigned(self.cfg.program.fields[field.index()].sort, init)
            }
            (_, Init::Any) => Value::Any,
            (_, Init::Zero) => Value::Int(Int::ZERO),
        }
    }

    /// A cell that holds what it started with is not listed, so that equal heaps look equal.
    fn poke(&mut self, address: Address, value: Value) -> Result<(), End> {
        let is_listed = value != self.unlisted(&address);
        let mut bytes = ENTRY_BYTES;
        match (self.state.heap.get_mut(address.object()), address, value) {
            (Object::Variable { cell, .. }, Address::Variable(_), value) => cell.value = value,
            (Object::Record { fields, .. }, Address::Field(_, field), value) => {
                fields.retain(|(name, _)| *name != field);
                if is_listed {
                    fields.reserve_exact(1);
                    fields
                        .insert(fields.partition_point(|(name, _)| *name < field), (field, value));
                }
            }
            (Object::Array { elements, .. }, Address::Element(_, index), Value::Int(value)) => {
                bytes += if elements.is_empty() { FIRST_ELEMENT_BYTES } else { 0 };
                if is_listed {
                    elements.insert(index, value)
                } else {
                    drop(elements.remove(&index))
                }
            }
            _ => unreachable!("a place fits the type of its object"),
        }
        self.reserve(bytes)
    }

    fn report_through_pointer(&mut self, kind: AccessKind, address: &Address) {
        if W::WATCHES
            && let &Address::Variable(object) = address
            && let &Object::Variable { var, .. } = self.state.heap.get(object)
        {
            let slot = Slot::Boxed(object);
            let above = self.state.frames().position(|frame| frame.slots.contains(&slot));
            let depth = above.map(|above| self.state.stack.depth() - above);
            if let Some(depth) = depth.or(self.state.globals.contains(&slot).then_some(0)) {
                let statement = self.cfg.node(self.state.node).statement;
                self.world.access(Access { kind, var, depth, statement });
            }
        }
    }

    /// Accounts for an allocation. Each time that the state may have doubled, its garbage is
    /// collected and the rest is measured, which takes amortised constant time.
    #[inline]
    pub(super) fn reserve(&mut self, bytes: usize) -> Result<(), End> {
        self.allowance = self.allowance.saturating_sub_unsigned(bytes);
        if self.allowance >= 0 { Ok(()) } else { self.measure() }
    }

    #[cold]
    fn measure(&mut self) -> Result<(), End> {
        self.state.collect_garbage();
        let used = state_bytes(&self.state);
        self.allowance = allowance(used, self.limits.memory);
        if used > self.limits.memory { Err(End::Limit(Limit::Memory)) } else { Ok(()) }
    }
}

impl Address {
    fn object(&self) -> ObjectId {
        let (Address::Variable(object) | Address::Field(object, _) | Address::Element(object, _)) =
            self;
        *object
    }
}

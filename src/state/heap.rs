//! The heap: records, arrays, and the variables whose address was taken.

use std::sync::Arc;

use super::{Cell, Path, Value};
use crate::cfg::{CallId, SiteId};
use crate::expr::Var;
use crate::int::Int;
use crate::persistent::Map;
use crate::syntax::FieldId;

/// An object's address. Objects are numbered from 0 as they are made, and no number is used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(pub u64);

/// Where an object was allocated: all that any naming of the heap looks at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub site: SiteId,
    /// The innermost call at the time.
    pub call: Option<CallId>,
    pub path: Path,
}

/// A field or an element that is not listed holds [`Value::unassigned`].
#[derive(Clone, Debug, PartialEq)]
pub enum Object {
    Variable {
        var: Var,
        cell: Cell,
    },
    Record {
        origin: Origin,
        /// Ascending by field.
        fields: Vec<(FieldId, Value)>,
    },
    Array {
        origin: Origin,
        length: Int,
        elements: Map<Int, Int>,
    },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heap {
    objects: Map<ObjectId, Arc<Object>>,
    allocated: u64,
}

impl Object {
    /// The cell of a variable.
    pub fn cell(&self) -> Option<&Cell> {
        if let Object::Variable { cell, .. } = self { Some(cell) } else { None }
    }

    pub fn cell_mut(&mut self) -> Option<&mut Cell> {
        if let Object::Variable { cell, .. } = self { Some(cell) } else { None }
    }

    /// The listed fields of a record; none for any other object.
    pub fn fields(&self) -> &[(FieldId, Value)] {
        if let Object::Record { fields, .. } = self { fields } else { &[] }
    }

    /// The objects that this one points to.
    pub fn successors(&self) -> impl Iterator<Item = ObjectId> {
        let fields = self.fields().iter().map(|(_, value)| value);
        fields.chain(self.cell().map(|cell| &cell.value)).filter_map(Value::as_object)
    }
}

impl Heap {
    pub fn allocate(&mut self, object: Object) -> ObjectId {
        let id = ObjectId(self.allocated);
        self.allocated += 1;
        self.objects.insert(id, Arc::new(object));
        id
    }

    pub fn is_empty(&self) -> bool {
        self.objects.is_empty()
    }

    pub fn find(&self, id: ObjectId) -> Option<&Object> {
        self.objects.get(&id).map(|object| &**object)
    }

    pub fn get(&self, id: ObjectId) -> &Object {
        self.find(id).expect("nothing reachable is ever freed")
    }

    pub fn get_mut(&mut self, id: ObjectId) -> &mut Object {
        Arc::make_mut(self.objects.get_mut(&id).expect("nothing reachable is ever freed"))
    }

    /// Every object, oldest first. A collected state holds no garbage; the state of a run may.
    pub fn objects(&self) -> impl Iterator<Item = (ObjectId, &Object)> {
        self.objects.iter().map(|(id, object)| (*id, &**object))
    }

    pub(super) fn retain_reachable(&mut self, mut pending: Vec<ObjectId>) {
        let mut reached = rustc_hash::FxHashSet::default();
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(self.get(id).successors());
            }
        }
        if reached.len() < self.objects.len() {
            self.objects.retain(|id, _| reached.contains(id));
        }
    }
}

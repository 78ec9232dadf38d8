//! A concrete state in the terms of the abstract one: its objects by name, and its values by dimension.

use smallvec::SmallVec;

use crate::analysis::memory::layout::{Member, NameId};
use crate::analysis::semantics::Semantics;
use crate::analysis::state::{State, Target};
use crate::cfg::{RoutineId, VarInfo};
use crate::expr::Var;
use crate::int::Int;
use crate::state::{self as concrete, Cell, Frame, Object, ObjectId, Slot, Value};
use crate::syntax::{FieldId, Sort};

const USUAL_CELLS: usize = 16;

/// A concrete state, with each cell in memory filed under its abstract cell.
pub struct Snapshot<'a> {
    pub semantics: &'a Semantics,
    pub state: &'a concrete::State,
    /// False if an object has no name, as when its site is called unreachable.
    pub is_named: bool,
    /// The name of each object in the heap, by ascending address.
    names: SmallVec<[(ObjectId, NameId); 4]>,
    /// How many objects each name has.
    pub counts: SmallVec<[(NameId, usize); 4]>,
    pub cells: Vec<(Var, Cell)>,
}

impl<'a> Snapshot<'a> {
    pub(in crate::analysis) fn new(
        semantics: &'a Semantics,
        state: &'a concrete::State,
    ) -> Snapshot<'a> {
        let (names, counts, cells) = Default::default();
        let mut snapshot = Snapshot { semantics, state, is_named: true, names, counts, cells };
        if semantics.uses_memory {
            snapshot.file_memory();
        }
        snapshot
    }

    fn file_memory(&mut self) {
        let Snapshot { semantics, state, .. } = *self;
        self.cells.reserve(USUAL_CELLS);
        for (id, object) in state.heap.objects() {
            let Some(name) = semantics.name_of(object) else {
                self.is_named = false;
                return;
            };
            self.names.push((id, name));
            self.file(name, object);
        }
        // A variable is an object already before its address is first taken.
        let cfg = &semantics.cfg;
        for (_, var) in semantics.layout.addressed() {
            let owns = |frame: &&Frame| match cfg.is_global(var) {
                true => frame.routine == RoutineId::MAIN,
                false => cfg.routine(frame.routine).frame.contains(&var),
            };
            for frame in state.frames().filter(owns) {
                if let (Slot::Held(cell), Some(name)) =
                    (state.slot_in(cfg, frame, var), semantics.layout.name_of(var))
                {
                    self.file(name, &Object::Variable { var, cell: cell.clone() });
                }
            }
        }
    }

    fn file(&mut self, name: NameId, object: &Object) {
        let Semantics { cfg, layout, .. } = self.semantics;
        match self.counts.iter_mut().find(|(other, _)| *other == name) {
            Some((_, count)) => *count += 1,
            None => self.counts.push((name, 1)),
        }
        let mut file = |member, value| {
            self.cells.push((layout.cell(name, member), Cell { value, assigned: None }));
        };
        match object {
            Object::Variable { var, cell } => self.cells.push((*var, cell.clone())),
            Object::Record { fields, .. } => {
                for (field, info) in (0..).map(FieldId::new).zip(&cfg.program.fields) {
                    let stored =
                        fields.iter().find(|(other, _)| *other == field).map(|(_, v)| v.clone());
                    file(
                        Member::Field(field),
                        stored.unwrap_or(Value::unassigned(info.sort, cfg.init)),
                    );
                }
            }
            Object::Array { length, elements, .. } => {
                file(Member::Length, Value::Int(length.clone()));
                elements
                    .iter()
                    .for_each(|(_, value)| file(Member::Element, Value::Int(value.clone())));
                if Int::from(elements.len()) < *length {
                    file(Member::Element, Value::unassigned(Sort::Int, cfg.init));
                }
            }
        }
    }

    pub fn target(&self, value: &Value) -> Option<Target> {
        match value {
            Value::Null => Some(Target::Null),
            Value::Reference(object) => {
                let place = self.names.binary_search_by_key(object, |&(id, _)| id).ok()?;
                Some(Target::Object(self.names[place].1))
            }
            Value::Any | Value::Int(_) => None,
        }
    }

    /// Whether `dimension` has a number in every state whose innermost frame is of this routine.
    pub fn always_has(&self, dimension: Var) -> bool {
        let Semantics { cfg, layout, .. } = self.semantics;
        layout.is_variable(dimension)
            && cfg.is_in_frame(self.state.stack.top.routine, dimension)
            && matches!(cfg.var(dimension), VarInfo { sort: Sort::Int, address_taken: false, .. })
    }

    /// The number that a dimension stands for: `Some(None)` if arbitrary, `None` if there is none.
    pub fn dimension(&self, invariant: &State, dimension: Var) -> Option<Option<Int>> {
        let Semantics { cfg, layout, .. } = self.semantics;
        let frame = &self.state.stack.top;
        if layout.is_variable(dimension) && cfg.is_in_frame(frame.routine, dimension) {
            // A local that is not declared yet may stand for an earlier instance.
            if !cfg.var(dimension).address_taken || self.state.cell(cfg, dimension).is_some() {
                return self.variable(frame, dimension);
            }
        }
        layout.owner(dimension).filter(|&name| !invariant.is_many(name))?;
        self.number(&self.cells.iter().find(|(cell, _)| *cell == dimension)?.1.value)
    }

    pub fn variable(&self, frame: &Frame, var: Var) -> Option<Option<Int>> {
        let cell = self.state.cell_in(&self.semantics.cfg, frame, var);
        cell.map_or(Some(None), |cell| self.number(&cell.value))
    }

    /// An integer's value, or an array's length; that of `null` counts as 0.
    fn number(&self, value: &Value) -> Option<Option<Int>> {
        match value {
            Value::Any => Some(None),
            Value::Int(value) => Some(Some(value.clone())),
            Value::Null => Some(Some(Int::ZERO)),
            Value::Reference(object) => match self.state.heap.get(*object) {
                Object::Array { length, .. } => Some(Some(length.clone())),
                _ => None,
            },
        }
    }
}

impl Semantics {
    pub fn name_of(&self, object: &Object) -> Option<NameId> {
        let Semantics { cfg, layout, .. } = self;
        match object {
            Object::Variable { var, .. } => layout.name_of(*var),
            Object::Record { origin, .. } | Object::Array { origin, .. } => {
                layout.name_from(cfg, origin.site, origin.call, &origin.path)
            }
        }
    }
}

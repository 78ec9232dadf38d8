//! Concrete states as plain data: a node, the globals, a stack of frames and a heap.
//!
//! Copies share the callers' frames and the heap, so `clone` costs only the globals and one frame.

mod heap;
mod stack;

pub use heap::{Heap, Object, ObjectId, Origin};
pub use stack::{Frame, Path, Stack};

use crate::cfg::{self, Cfg, Init, NodeId, RoutineId};
use crate::expr::Var;
use crate::int::Int;
use crate::syntax::{PointId, Sort};

/// What a variable, a field or an array cell holds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    /// An integer that was never assigned and never read: it stands for every integer.
    Any,
    Int(Int),
    Null,
    Reference(ObjectId),
}

/// One instance of a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    pub value: Value,
    /// The point that last assigned it. Always `None` unless the run tracks definitions.
    pub assigned: Option<PointId>,
}

/// The place of a variable among the globals or in a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slot {
    Held(Cell),
    /// Its address was taken, so its cell moved to the heap, where it can outlive the frame.
    Boxed(ObjectId),
    /// Out of scope, or out of use.
    Discarded,
}

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub node: NodeId,
    pub globals: Vec<Slot>,
    pub stack: Stack,
    pub heap: Heap,
}

impl Value {
    /// What a variable, field or cell holds before it is first assigned.
    pub fn unassigned(sort: Sort, init: Init) -> Value {
        match (sort, init) {
            (Sort::Int, Init::Any) => Value::Any,
            (Sort::Int, Init::Zero) => Value::Int(Int::ZERO),
            (Sort::Array | Sort::Pointer, _) => Value::Null,
        }
    }

    pub fn as_int(&self) -> Option<&Int> {
        if let Value::Int(value) = self { Some(value) } else { None }
    }

    pub fn as_object(&self) -> Option<ObjectId> {
        if let Value::Reference(object) = self { Some(*object) } else { None }
    }
}

impl Slot {
    /// A variable that exists and was never assigned.
    pub fn declared(cfg: &Cfg, var: Var) -> Slot {
        Slot::Held(Cell { value: Value::unassigned(cfg.var(var).sort, cfg.init), assigned: None })
    }

    /// The object that this slot keeps alive.
    pub fn object(&self) -> Option<ObjectId> {
        match self {
            Slot::Held(cell) => cell.value.as_object(),
            Slot::Boxed(object) => Some(*object),
            Slot::Discarded => None,
        }
    }
}

impl State {
    /// The state at [`Cfg::entry`], with the values of `start`, which count as no assignment.
    pub fn initial(cfg: &Cfg, start: &[(Var, Int)]) -> State {
        let slots = vec![Slot::Discarded; cfg.routine(RoutineId::MAIN).frame.len()];
        let frame = Frame { routine: RoutineId::MAIN, call: None, path: Path::new(), slots };
        let mut state = State {
            node: cfg.entry(),
            globals: vec![Slot::Discarded; cfg.global_count],
            stack: Stack::new(frame),
            heap: Heap::default(),
        };
        for &var in &cfg.inputs {
            *state.slot_mut(cfg, var) = Slot::declared(cfg, var);
        }
        for (var, value) in start {
            let cell = Cell { value: Value::Int(value.clone()), assigned: None };
            *state.slot_mut(cfg, *var) = Slot::Held(cell);
        }
        state
    }

    /// The point that the state is at; `None` inside a statement, or before the first point.
    pub fn point(&self, cfg: &Cfg) -> Option<PointId> {
        cfg.node(self.node).point
    }

    /// The frames, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.stack.frames()
    }

    /// The slot of a global, or of a variable of `frame`'s routine.
    #[inline]
    pub fn slot_in<'a>(&'a self, cfg: &Cfg, frame: &'a Frame, var: Var) -> &'a Slot {
        match cfg.var(var).slot {
            cfg::Slot::Global(index) => &self.globals[index as usize],
            cfg::Slot::Local(index) => &frame.slots[index as usize],
        }
    }

    /// The slot of a global, or of a variable of the innermost frame.
    #[inline]
    pub fn slot(&self, cfg: &Cfg, var: Var) -> &Slot {
        self.slot_in(cfg, &self.stack.top, var)
    }

    #[inline]
    pub fn slot_mut(&mut self, cfg: &Cfg, var: Var) -> &mut Slot {
        match cfg.var(var).slot {
            cfg::Slot::Global(index) => &mut self.globals[index as usize],
            cfg::Slot::Local(index) => &mut self.stack.top.slots[index as usize],
        }
    }

    /// A global, or a variable of `frame`'s routine, boxed or not; `None` if it is discarded.
    #[inline]
    pub fn cell_in<'a>(&'a self, cfg: &Cfg, frame: &'a Frame, var: Var) -> Option<&'a Cell> {
        match self.slot_in(cfg, frame, var) {
            Slot::Held(cell) => Some(cell),
            Slot::Boxed(object) => self.heap.get(*object).cell(),
            Slot::Discarded => None,
        }
    }

    /// As [`State::cell_in`], in the innermost frame.
    #[inline]
    pub fn cell(&self, cfg: &Cfg, var: Var) -> Option<&Cell> {
        self.cell_in(cfg, &self.stack.top, var)
    }

    pub fn cell_mut(&mut self, cfg: &Cfg, var: Var) -> Option<&mut Cell> {
        if let Slot::Boxed(object) = *self.slot(cfg, var) {
            return self.heap.get_mut(object).cell_mut();
        }
        if let Slot::Held(cell) = self.slot_mut(cfg, var) { Some(cell) } else { None }
    }

    /// The value of a global or of a variable of the innermost frame; `None` if it is discarded.
    #[inline]
    pub fn value(&self, cfg: &Cfg, var: Var) -> Option<&Value> {
        self.cell(cfg, var).map(|cell| &cell.value)
    }

    /// The integer in a variable; `None` if it is arbitrary, discarded or no integer.
    #[inline]
    pub fn integer(&self, cfg: &Cfg, var: Var) -> Option<&Int> {
        self.value(cfg, var)?.as_int()
    }

    /// Every slot: the globals, then each frame's from the innermost on.
    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.globals.iter().chain(self.frames().flat_map(|frame| &frame.slots))
    }

    /// Drops the objects that no variable can reach.
    pub fn collect_garbage(&mut self) {
        let roots: Vec<ObjectId> = self.slots().filter_map(Slot::object).collect();
        self.heap.retain_reachable(roots);
    }
}

//! The small-step machine: a step takes a state from one program point to the next.
//!
//! It is an operational semantics in Plotkin's style, over the graph and not the tree. All that a
//! program leaves open is asked of a [`World`], so one machine serves a seeded run, a person at a
//! terminal and the search of every run.

mod bytecode;
mod calls;
mod evaluate;
mod memory;

use super::{Choice, Limit, Limits, sizes};
use crate::cfg::{Action, Cfg, CheckId, Edge, Exit, NodeId};
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::state::{Cell, Slot, State, Value};
use crate::syntax::PointId;

pub use bytecode::compile;

/// Why there is no next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Finished,
    Failed(CheckId),
    /// By a false `assume`, or an empty `input` range.
    Blocked,
    Limit(Limit),
}

/// What a run talks to. It can end the run by giving an error.
pub trait World {
    /// Whether [`World::access`] is wanted; it slows the machine down.
    const WATCHES: bool = false;

    /// Whether [`World::compare`] is wanted; it slows the machine down too.
    const COMPARES: bool = false;

    /// An answer that the choice allows.
    fn choose(&mut self, choice: Choice) -> Result<Int, End>;

    fn print(&mut self, _value: Int) -> Result<(), End> {
        Ok(())
    }

    fn access(&mut self, _access: Access) {}

    /// An arithmetic expression has been computed, in the frame at this depth.
    fn evaluated(&mut self, _expr: &Expr, _depth: usize) {}

    /// The condition `test` of the graph compared two integers, whose difference is `distance`.
    fn compare(&mut self, _test: &Expr, _holds: bool, _distance: Int) {}

    /// The state after the action at this place in its node, or else on coming to a node.
    fn observe(&mut self, _state: &State, _action: Option<usize>) {}

    /// Control has come to `node`, which may be a helper.
    fn arrive(&mut self, _node: NodeId) {}
}

/// One use of a program's variable, by name or through a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    pub kind: AccessKind,
    pub var: Var,
    /// The stack depth of the frame that holds this instance; 0 for a global. An instance that
    /// has left its scope is not reported.
    pub depth: usize,
    /// The statement that uses it.
    pub statement: PointId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AccessKind {
    Read,
    Assign,
    /// A new instance takes the place of any earlier one.
    Declare,
}

pub struct Machine<'a, W> {
    cfg: &'a Cfg,
    limits: Limits,
    pub state: State,
    pub world: W,
    /// Whether each cell records the point that last assigned it.
    pub tracks_definitions: bool,
    /// It is heeded inside a step, where arithmetic on big integers can take long.
    pub interrupt: Interrupt,
    /// The work spent on big integers, in units of about one step.
    arithmetic: u64,
    /// The bytes that may still be allocated before the state is measured again.
    allowance: isize,
}

impl<'a, W: World> Machine<'a, W> {
    pub fn new(cfg: &'a Cfg, limits: Limits, state: State, world: W) -> Self {
        let allowance = sizes::allowance(0, limits.memory);
        let (interrupt, tracks_definitions) = (Interrupt::default(), false);
        Machine {
            cfg,
            limits,
            state,
            world,
            tracks_definitions,
            interrupt,
            arithmetic: 0,
            allowance,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.state.point(self.cfg) == Some(self.cfg.program.exit())
    }

    /// Goes to the first point, if the entry is not one: a `for` runs its initialiser first.
    pub fn start(&mut self) -> Result<(), End> {
        if self.state.point(self.cfg).is_some() { Ok(()) } else { self.step() }
    }

    /// Goes to the next point. At an end, the state stays as far into the statement as it came.
    #[inline]
    pub fn step(&mut self) -> Result<(), End> {
        self.step_after(0)
    }

    /// The rest of a step, when the node's first actions are `done`.
    #[inline(always)]
    fn step_after(&mut self, mut done: usize) -> Result<(), End> {
        let cfg = self.cfg;
        let mut node = cfg.node(self.state.node);
        loop {
            for (index, action) in node.actions.iter().enumerate().skip(std::mem::take(&mut done)) {
                self.perform(action)?;
                self.world.observe(&self.state, Some(index));
            }
            match &node.exit {
                Exit::Jump(edge) => self.follow(edge),
                Exit::Branch { test, then, otherwise } => {
                    let holds = self.holds(test)?;
                    self.follow(if holds { then } else { otherwise });
                }
                Exit::Call(call) => self.call(*call)?,
                Exit::Return => self.leave()?,
            }
            self.world.observe(&self.state, None);
            node = cfg.node(self.state.node);
            if node.point.is_some() {
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn follow(&mut self, edge: &Edge) {
        for action in &edge.actions {
            self.change_scope(action);
        }
        self.state.node = edge.target;
        self.world.arrive(edge.target);
    }

    /// The actions of a tight loop, kept apart so that they are inlined into `step`.
    #[inline(always)]
    fn perform(&mut self, action: &Action) -> Result<(), End> {
        match action {
            Action::Assign(var, value) => {
                let value = self.operand(value)?;
                self.assign(*var, value);
                Ok(())
            }
            Action::Check(check, test) => self.require(test, End::Failed(*check)),
            _ => self.perform_other(action),
        }
    }

    #[inline(never)]
    fn perform_other(&mut self, action: &Action) -> Result<(), End> {
        let (var, value) = match action {
            Action::Assign(..) | Action::Check(..) => return self.perform(action),
            Action::Declare(_) | Action::Discard(_) => {
                self.change_scope(action);
                return Ok(());
            }
            Action::Read(value) => return self.integer(value).map(drop),
            Action::Print(value) => {
                return self.integer(value).and_then(|value| self.world.print(value));
            }
            Action::Assume(test) => return self.require(test, End::Blocked),
            Action::Store(place, value) => return self.store(place, value),
            Action::Input(var, range) => (var, Value::Int(self.input(range.as_ref())?)),
            Action::AddressOf(var, of) => (var, self.address_of(*of)?),
            Action::NewRecord(var, site) => (var, self.new_record(*site)?),
            Action::NewArray(var, site, length) => (var, self.new_array(*site, length)?),
            Action::Length(var, array) => (var, self.length(*array)),
            Action::Load(var, place) => (var, self.load(place)?),
        };
        self.assign(*var, value);
        Ok(())
    }

    fn change_scope(&mut self, action: &Action) {
        match *action {
            Action::Declare(var) => {
                *self.state.slot_mut(self.cfg, var) = Slot::declared(self.cfg, var);
                self.report(AccessKind::Declare, var);
            }
            Action::Discard(var) => *self.state.slot_mut(self.cfg, var) = Slot::Discarded,
            _ => unreachable!("an edge only declares and discards"),
        }
    }

    fn input(&mut self, range: Option<&(Expr, Expr)>) -> Result<Int, End> {
        let Some((low, high)) = range else { return self.world.choose(Choice::Input(None)) };
        let (low, high) = (self.integer(low)?, self.integer(high)?);
        if low > high {
            return Err(End::Blocked);
        }
        self.world.choose(Choice::Input(Some((low, high))))
    }

    #[inline(always)]
    fn assign(&mut self, var: Var, value: Value) {
        let cell = Cell { value, assigned: self.assigning_point() };
        match self.state.slot_mut(self.cfg, var) {
            &mut Slot::Boxed(object) => *self.variable_at(object) = cell,
            slot => *slot = Slot::Held(cell),
        }
        self.report(AccessKind::Assign, var);
    }

    #[inline(always)]
    fn assigning_point(&self) -> Option<PointId> {
        self.tracks_definitions.then(|| self.cfg.node(self.state.node).statement)
    }

    /// Tells the world of a use by name.
    #[inline(always)]
    fn report(&mut self, kind: AccessKind, var: Var) {
        if W::WATCHES && !self.cfg.is_temporary(var) {
            let is_global = matches!(self.cfg.var(var).slot, crate::cfg::Slot::Global(_));
            let depth = if is_global { 0 } else { self.state.stack.depth() };
            let statement = self.cfg.node(self.state.node).statement;
            self.world.access(Access { kind, var, depth, statement });
        }
    }
}

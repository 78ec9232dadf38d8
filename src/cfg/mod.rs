//! The control-flow graph: a checked tree lowered to a few kinds of action.
//!
//! A node is a program point, or a helper that lowering needed inside a statement. Each node has
//! one way out: its actions, then a jump, a two-way branch, a call or a return.

mod action;
mod lower;

use std::sync::{Arc, OnceLock};

pub use action::{Action, Operand, Place, Test};

use crate::expr::Var;
use crate::index::index_type;
use crate::int::Int;
use crate::syntax::tree::Fault;
use crate::syntax::{FunctionId, Name, PointId, Program, Sort, Span, Variable};

index_type!(
    /// A node of the graph.
    NodeId
);
index_type!(
    /// A routine: [`RoutineId::MAIN`], or a function.
    RoutineId
);
index_type!(
    /// A call site.
    CallId
);
index_type!(
    /// An allocation site.
    SiteId
);
index_type!(
    /// A place at which a run can fail.
    CheckId
);

impl RoutineId {
    /// The top-level statements followed by the entry function, in one frame. Nothing calls it:
    /// an entry function that is also called is lowered again, as a routine of its own.
    pub const MAIN: RoutineId = RoutineId(0);
}

/// What an integer holds before it is first assigned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Init {
    /// An arbitrary value, fixed from its first read on.
    #[default]
    Any,
    /// Zero.
    Zero,
}

/// Initial values for some of [`Cfg::inputs`].
pub type Start = Vec<(Var, Int)>;

#[derive(Clone, Debug)]
pub struct Cfg {
    pub program: Arc<Program>,
    pub init: Init,
    pub nodes: Vec<Node>,
    pub routines: Vec<Routine>,
    pub calls: Vec<Call>,
    pub sites: Vec<Site>,
    /// In the order in which they were lowered, which within a routine is source order.
    pub checks: Vec<Check>,
    /// Indexed by [`Var`]: the program's variables, then the temporaries.
    pub vars: Vec<VarInfo>,
    pub global_count: usize,
    /// The variables that exist, never assigned, when a run starts: the globals, and the parameters
    /// and outermost locals of the entry function. Every other slot starts discarded.
    pub inputs: Vec<Var>,
    /// The constants in the program's text, ascending.
    pub constants: Vec<Int>,
    /// What [`Cfg::visible`] has worked out: for no scope, and then for each.
    visible: Vec<OnceLock<Vec<Var>>>,
    qualified_names: OnceLock<Vec<String>>,
}

#[derive(Clone, Debug)]
pub struct Node {
    /// The point that this node stands for; `None` for a helper. Only a point of an entry function
    /// that is also called has two nodes.
    pub point: Option<PointId>,
    /// The point of the statement that this node's actions belong to.
    pub statement: PointId,
    pub routine: RoutineId,
    pub actions: Vec<Action>,
    pub exit: Exit,
}

/// Where control goes after a node's actions.
#[derive(Clone, Debug)]
pub enum Exit {
    Jump(Edge),
    Branch {
        test: Test,
        then: Edge,
        otherwise: Edge,
    },
    Call(CallId),
    /// The end of a routine; of [`RoutineId::MAIN`], the end of the run.
    Return,
}

#[derive(Clone, Debug)]
pub struct Edge {
    /// Only `Discard` and `Declare`: what leaves or enters scope on the way.
    pub actions: Vec<Action>,
    pub target: NodeId,
}

#[derive(Clone, Debug)]
pub struct Routine {
    pub function: Option<FunctionId>,
    pub entry: NodeId,
    /// Its one node that ends in [`Exit::Return`]; it has no actions.
    pub exit: NodeId,
    /// A call gives these their values; every other slot of the new frame starts discarded.
    pub params: Vec<Var>,
    /// The temporary that holds the returned value at `exit`; it may still be arbitrary.
    pub result: Option<Var>,
    /// The variable in each slot of a frame, parameters first.
    pub frame: Vec<Var>,
}

#[derive(Clone, Debug)]
pub struct Call {
    /// The node that ends in this call.
    pub node: NodeId,
    pub callee: RoutineId,
    pub args: Vec<Operand>,
    /// The caller's temporary that receives the result.
    pub result: Option<Var>,
    /// Where the caller goes on.
    pub next: Edge,
}

#[derive(Clone, Debug)]
pub struct Site {
    /// Its statement's point name, with `#2`, `#3`, … for later sites in one statement.
    pub name: Name,
    /// The record type; `None` for an array.
    pub record: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct Check {
    pub kind: CheckKind,
    /// The expression or `assert` that can fail.
    pub span: Span,
    pub point: PointId,
    /// What a failure means, for a check that the translation of C added.
    pub fault: Option<Fault>,
}

/// A way in which a run can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum CheckKind {
    /// An assertion is false.
    Assert,
    /// A divisor is zero.
    Division,
    /// An index is out of range, or an array size or a shift count is negative.
    Bounds,
    /// A pointer or an array is `null`.
    Null,
    /// In C, signed arithmetic overflows, or a shift is undefined.
    Overflow,
    /// In C, a pointer is freed, dangling or unassigned, or a `free` is wrong.
    Lifetime,
}

impl From<Fault> for CheckKind {
    fn from(fault: Fault) -> CheckKind {
        match fault {
            Fault::Overflow | Fault::Shift => CheckKind::Overflow,
            Fault::Index | Fault::UnrelatedPointers => CheckKind::Bounds,
            Fault::Null => CheckKind::Null,
            Fault::Dangling | Fault::Unassigned | Fault::BadFree | Fault::WriteToLiteral => {
                CheckKind::Lifetime
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct VarInfo {
    pub sort: Sort,
    pub slot: Slot,
    pub address_taken: bool,
}

/// Where a variable is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Global(u32),
    Local(u32),
}

impl Edge {
    pub fn to(target: NodeId) -> Edge {
        Edge { actions: Vec::new(), target }
    }
}

impl CheckKind {
    pub(crate) const ALL: [CheckKind; 4] = [Self::Assert, Self::Division, Self::Bounds, Self::Null];
    /// What a translation from C assumes, unless it is asked to check it.
    pub(crate) const ASSUMED: [CheckKind; 2] = [Self::Overflow, Self::Lifetime];

    /// The name that flags and JSON use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Assert => "assert",
            Self::Division => "division",
            Self::Bounds => "bounds",
            Self::Null => "null",
            Self::Overflow => "overflow",
            Self::Lifetime => "lifetime",
        }
    }
}

impl Cfg {
    pub fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }

    pub fn routine(&self, routine: RoutineId) -> &Routine {
        &self.routines[routine.index()]
    }

    pub fn call(&self, call: CallId) -> &Call {
        &self.calls[call.index()]
    }

    pub fn check(&self, check: CheckId) -> &Check {
        &self.checks[check.index()]
    }

    pub fn var(&self, var: Var) -> &VarInfo {
        &self.vars[var.index()]
    }

    /// Where a run starts.
    pub fn entry(&self) -> NodeId {
        self.routine(RoutineId::MAIN).entry
    }

    /// As [`Program::visible`], worked out once for each scope.
    pub fn visible(&self, point: PointId) -> &[Var] {
        let scope = self.program.point(point).scope.map_or(0, |scope| scope.index() + 1);
        self.visible[scope].get_or_init(|| self.program.visible(point))
    }

    pub fn is_global(&self, var: Var) -> bool {
        matches!(self.var(var).slot, Slot::Global(_))
    }

    /// Whether code in another frame can reach `var`.
    pub fn is_shared(&self, var: Var) -> bool {
        self.is_global(var) || self.var(var).address_taken
    }

    /// The edges that leave a node within its routine; a call's leads to where the caller goes on.
    pub fn edges(&self, node: NodeId) -> impl DoubleEndedIterator<Item = &Edge> {
        let edges = match &self.node(node).exit {
            Exit::Jump(edge) => [Some(edge), None],
            Exit::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Exit::Call(call) => [Some(&self.call(*call).next), None],
            Exit::Return => [None, None],
        };
        edges.into_iter().flatten()
    }

    /// Whether a frame of `routine` can name `var`.
    pub fn is_in_frame(&self, routine: RoutineId, var: Var) -> bool {
        match self.var(var).slot {
            Slot::Global(_) => true,
            Slot::Local(slot) => self.routine(routine).frame.get(slot as usize) == Some(&var),
        }
    }

    /// A call goes by its statement's point, with `#2`, `#3`, … for later calls in one statement.
    pub fn call_name(&self, call: CallId) -> String {
        let statement = |call: &Call| self.node(call.node).statement;
        let point = statement(self.call(call));
        let earlier = self.calls[..call.index()].iter().rev().take_while(|c| statement(c) == point);
        match (&self.program.point(point).name, earlier.count()) {
            (name, 0) => name.to_string(),
            (name, earlier) => format!("{name}#{}", earlier + 1),
        }
    }

    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn is_temporary(&self, var: Var) -> bool {
        var.index() >= self.program.variables.len()
    }

    /// A variable's name in the source; a temporary gets one that no program can use.
    pub fn name(&self, var: Var) -> String {
        let variable = self.program.variables.get(var.index());
        variable.map_or_else(|| format!("${}", var.index()), |variable| variable.name.to_string())
    }

    /// A name that no other variable has.
    pub fn qualified_name(&self, var: Var) -> &str {
        &self.qualified_names.get_or_init(|| self.program.qualified_names())[var.index()]
    }

    /// The plain name of a variable, unless at `point` that could be taken for another one.
    pub fn name_at(&self, point: PointId, var: Var) -> &str {
        let (visible, name) = (self.visible(point), &self.program.variable(var).name);
        let is_rival = |(other, it): (u32, &Variable)| {
            let other = Var::new(other);
            other != var && it.name == *name && (it.address_taken || visible.contains(&other))
        };
        let is_plain = visible.contains(&var) || !(0..).zip(&self.program.variables).any(is_rival);
        if is_plain { name } else { self.qualified_name(var) }
    }

    /// Whether the program has any pointer or array.
    pub fn uses_memory(&self) -> bool {
        self.vars.iter().any(|var| var.sort != Sort::Int)
    }

    /// The acyclic call path after `call`: a call to a routine that is already on the path goes
    /// back to the call that first entered it.
    pub fn extend_path(&self, path: &[CallId], call: CallId) -> Vec<CallId> {
        let callee = self.call(call).callee;
        match path.iter().position(|&earlier| self.call(earlier).callee == callee) {
            Some(first) => path[..=first].to_vec(),
            None => [path, &[call]].concat(),
        }
    }
}

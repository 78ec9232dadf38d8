//! A concrete state as the library shows it: by the names of its variables.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use crate::cfg::Cfg;
use crate::int::Int;
use crate::state::{State, Value};
use crate::syntax::PointId;

/// One state of a running program. It displays as `x = 1, y = any`.
#[derive(Clone)]
pub struct ProgramState {
    pub(crate) cfg: Arc<Cfg>,
    pub(crate) state: State,
}

/// What a variable holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableValue {
    /// An integer that was never assigned and never read. It stands for every integer.
    Arbitrary,
    /// This integer.
    Integer(Int),
    /// A pointer or an array that is `null`.
    Null,
    /// Any other pointer or array. Within one state, equal numbers mean the same object.
    Reference(u64),
}

impl ProgramState {
    pub(crate) fn new(cfg: &Arc<Cfg>, state: &State) -> ProgramState {
        ProgramState { cfg: cfg.clone(), state: state.clone() }
    }

    fn point_id(&self) -> PointId {
        self.cfg.node(self.state.node).statement
    }

    /// The name of the point that the state is at, or of the statement that it is inside.
    pub fn point(&self) -> &str {
        &self.cfg.program.point(self.point_id()).name
    }

    /// The line of that point, counted from 1.
    pub fn line(&self) -> u32 {
        self.cfg.program.point(self.point_id()).span.line
    }

    /// The number of calls that have not returned.
    pub fn open_calls(&self) -> usize {
        self.state.stack.depth()
    }

    /// The variables that the point shows, in order of first appearance.
    pub fn variables(&self) -> impl Iterator<Item = (&str, VariableValue)> {
        self.cfg.visible(self.point_id()).iter().filter_map(|&var| {
            let value = match self.state.value(&self.cfg, var)? {
                Value::Any => VariableValue::Arbitrary,
                Value::Int(value) => VariableValue::Integer(value.clone()),
                Value::Null => VariableValue::Null,
                Value::Reference(object) => VariableValue::Reference(object.0),
            };
            Some((&*self.cfg.program.variable(var).name, value))
        })
    }

    /// The integer in the variable of this name; `None` if there is none, or it is still arbitrary.
    pub fn integer(&self, name: &str) -> Option<Int> {
        match self.variables().find(|(other, _)| *other == name)? {
            (_, VariableValue::Integer(value)) => Some(value),
            _ => None,
        }
    }
}

impl fmt::Display for VariableValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            VariableValue::Arbitrary => f.write_str("any"),
            VariableValue::Integer(value) => value.fmt(f),
            VariableValue::Null => f.write_str("null"),
            VariableValue::Reference(object) => write!(f, "#{object}"),
        }
    }
}

impl fmt::Display for ProgramState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.variables().map(|(name, value)| format!("{name} = {value}")).join(", "))
    }
}

impl fmt::Debug for ProgramState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {self}", self.point())
    }
}

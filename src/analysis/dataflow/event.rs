//! What a dataflow analysis sees of a program.

use crate::expr::{Expr, Var};
use crate::syntax::PointId;

/// One thing that a statement does. A statement is a list of these, in the order of a run.
///
/// An event that is not certain may or may not happen to its variable: the pointer has several
/// targets, the variable has several instances, or `&&` may skip the operand.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A variable is read, by name or through a pointer.
    Read {
        /// The variable.
        var: Var,
        /// Whether every run through here reads it.
        is_certain: bool,
    },
    /// An arithmetic expression over variables and constants is computed. Its parts come first.
    Evaluate(Expr),
    /// A variable gets a value: by name, through a pointer, or as a parameter.
    Assign {
        /// The variable.
        var: Var,
        /// The statement that assigns it.
        point: PointId,
        /// The value, if it is an expression over the integer variables in scope.
        value: Option<Expr>,
        /// Whether the old value is surely gone.
        is_certain: bool,
    },
    /// A variable comes into being, never assigned. The globals do so when the run starts.
    Declare {
        /// The variable.
        var: Var,
        /// Whether it has no earlier instance that a pointer may lead to.
        is_certain: bool,
    },
    /// A local goes out of scope.
    Discard {
        /// The variable.
        var: Var,
        /// Whether no pointer can still lead to it.
        is_certain: bool,
    },
}

impl Event {
    /// The variable that may lose its value here.
    pub fn changes(&self) -> Option<Var> {
        self.change().map(|(var, _)| var)
    }

    /// The variable that surely loses its value here.
    pub fn surely_changes(&self) -> Option<Var> {
        self.change().and_then(|(var, is_certain)| is_certain.then_some(var))
    }

    fn change(&self) -> Option<(Var, bool)> {
        match *self {
            Event::Assign { var, is_certain, .. }
            | Event::Declare { var, is_certain }
            | Event::Discard { var, is_certain } => Some((var, is_certain)),
            Event::Read { .. } | Event::Evaluate(_) => None,
        }
    }
}

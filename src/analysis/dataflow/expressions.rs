//! Available and very busy expressions. An expression is available if every path to a point has
//! computed it, and not changed its variables since. It is very busy if every path from the point
//! computes it before changing them. So the two differ only in direction.
//!
//! Source: Nielson, Nielson and Hankin, *Principles of Program Analysis*, sections 2.1.1 and 2.1.3.

use super::event::Event;
use super::framework::Direction;
use super::kill_gen::{KillGen, Paths};
use crate::expr::Var;
use crate::program::Program;

pub type Available = Computed<true>;
pub type VeryBusy = Computed<false>;

pub struct Computed<const IN_THE_PAST: bool>;

/// Its text, and its variables from left to right, since two variables may have one name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Expression(String, Vec<Var>);

impl<const IN_THE_PAST: bool> KillGen for Computed<IN_THE_PAST> {
    type Fact = Expression;
    const DIRECTION: Direction = if IN_THE_PAST { Direction::Forward } else { Direction::Backward };
    const PATHS: Paths = Paths::All;

    fn kills(event: &Event) -> Option<Var> {
        event.changes()
    }

    fn generates(program: &Program, event: &Event) -> Option<Expression> {
        let Event::Evaluate(expr) = event else { return None };
        let mut vars = Vec::new();
        expr.for_each_var(&mut |var| vars.push(var));
        Some(Expression(expr.display(&|var| program.variable_name(var).into()).to_string(), vars))
    }

    fn variables(Expression(_, vars): &Expression) -> Vec<Var> {
        vars.clone()
    }

    fn name(_: &Program, Expression(text, _): &Expression) -> String {
        text.clone()
    }

    fn sentence(_: &Program, Expression(text, _): &Expression) -> String {
        format!("{text} is {}", if IN_THE_PAST { "available" } else { "very busy" })
    }

    /// It holds on a run if a computation of it is nearer than any change of its variables.
    fn decides(program: &Program, event: &Event, fact: &Expression) -> Option<bool> {
        match event {
            Event::Read { .. } => None,
            Event::Evaluate(expr) if expr.vars().iter().any(|var| !fact.1.contains(var)) => None,
            Event::Evaluate(_) => (Self::generates(program, event)? == *fact).then_some(true),
            _ => Some(false),
        }
    }
}

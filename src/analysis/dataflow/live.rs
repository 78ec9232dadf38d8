//! Live variables: those that some path reads before it assigns them.
//!
//! Source: Nielson, Nielson and Hankin, *Principles of Program Analysis*, section 2.1.4.

use super::event::Event;
use super::framework::Direction;
use super::kill_gen::{KillGen, Paths, Summary};
use crate::expr::Var;
use crate::program::Program;

pub struct Live;

impl KillGen for Live {
    type Fact = Var;
    const DIRECTION: Direction = Direction::Backward;
    const PATHS: Paths = Paths::Some;
    const USES_POINTS_TO: bool = false;

    fn kills(event: &Event) -> Option<Var> {
        event.surely_changes()
    }

    fn generates(_: &Program, event: &Event) -> Option<Var> {
        if let Event::Read { var, .. } = *event { Some(var) } else { None }
    }

    fn variables(var: &Var) -> Vec<Var> {
        vec![*var]
    }

    fn name(program: &Program, var: &Var) -> String {
        program.variable_name(*var).into()
    }

    fn sentence(program: &Program, var: &Var) -> String {
        format!("{} is live", program.variable_name(*var))
    }

    fn summary(_: &Program, facts: &[&Var]) -> Summary {
        Summary::Words(if facts.is_empty() { "dead" } else { "live" })
    }

    /// A variable is live on a run if its next use is a read.
    fn decides(_: &Program, event: &Event, _: &Var) -> Option<bool> {
        match event {
            Event::Evaluate(_) => None,
            _ => Some(matches!(event, Event::Read { .. })),
        }
    }
}

//! Reaching definitions: the points that may have last assigned each variable. `defined` keeps
//! only whether there is such a point.
//!
//! Source: Nielson, Nielson and Hankin, *Principles of Program Analysis*, section 2.1.2.

use super::event::Event;
use super::framework::Direction;
use super::kill_gen::{KillGen, Paths, Summary};
use crate::expr::Var;
use crate::program::Program;
use crate::syntax::PointId;

pub struct ReachingDefinitions;

impl KillGen for ReachingDefinitions {
    /// A variable and the point that assigned it; `None` if none has.
    type Fact = (Var, Option<PointId>);
    const DIRECTION: Direction = Direction::Forward;
    const PATHS: Paths = Paths::Some;
    const IS_SHOWN_BY_VARIABLE: bool = true;

    fn kills(event: &Event) -> Option<Var> {
        event.surely_changes()
    }

    fn generates(_: &Program, event: &Event) -> Option<Self::Fact> {
        match *event {
            Event::Assign { var, point, .. } => Some((var, Some(point))),
            Event::Declare { var, .. } => Some((var, None)),
            _ => None,
        }
    }

    fn variables(&(var, _): &Self::Fact) -> Vec<Var> {
        vec![var]
    }

    fn name(program: &Program, &(var, point): &Self::Fact) -> String {
        format!("({}, {})", program.variable_name(var), label(program, point))
    }

    fn sentence(program: &Program, &(var, point): &Self::Fact) -> String {
        format!("{} has the definition {}", program.variable_name(var), label(program, point))
    }

    fn summary(program: &Program, facts: &[&Self::Fact]) -> Summary {
        Summary::Set(facts.iter().map(|(_, point)| label(program, *point).into()).collect())
    }

    fn of_last_assignment(var: Var, point: Option<PointId>) -> Option<Self::Fact> {
        Some((var, point))
    }
}

/// A point's name, or `?` for "never assigned", as the textbooks write it.
fn label(program: &Program, point: Option<PointId>) -> &str {
    point.map_or("?", |point| program.point_name(point))
}

pub struct Defined;

impl KillGen for Defined {
    /// A variable, and whether it has been assigned.
    type Fact = (Var, bool);
    const DIRECTION: Direction = Direction::Forward;
    const PATHS: Paths = Paths::Some;
    const IS_SHOWN_BY_VARIABLE: bool = true;

    fn kills(event: &Event) -> Option<Var> {
        event.surely_changes()
    }

    fn generates(program: &Program, event: &Event) -> Option<Self::Fact> {
        ReachingDefinitions::generates(program, event).map(|(var, point)| (var, point.is_some()))
    }

    fn variables(&(var, _): &Self::Fact) -> Vec<Var> {
        vec![var]
    }

    fn name(program: &Program, &(var, is_assigned): &Self::Fact) -> String {
        format!(
            "{} {}",
            program.variable_name(var),
            if is_assigned { "assigned" } else { "unassigned" }
        )
    }

    fn sentence(program: &Program, &(var, is_assigned): &Self::Fact) -> String {
        let definition = if is_assigned { "assigned" } else { "?" };
        format!("{} has the definition {definition}", program.variable_name(var))
    }

    fn summary(_: &Program, facts: &[&Self::Fact]) -> Summary {
        Summary::Words(match facts {
            [(_, true)] => "assigned",
            [_, _] => "maybe unassigned",
            _ => "unassigned",
        })
    }

    fn of_last_assignment(var: Var, point: Option<PointId>) -> Option<Self::Fact> {
        Some((var, point.is_some()))
    }
}

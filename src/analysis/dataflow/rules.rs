//! A [`KillGen`] analysis with the type of its facts erased, so that the rest is compiled once.

use std::collections::BTreeSet;

use super::event::Event;
use super::fact_set::FactId;
use super::framework::Direction;
use super::kill_gen::{KillGen, Paths, Summary};
use crate::expr::Var;
use crate::program::Program;
use crate::syntax::PointId;

/// What is known of an analysis before it has a program.
#[derive(Clone, Copy)]
pub struct Definition {
    pub direction: Direction,
    pub paths: Paths,
    pub uses_points_to: bool,
    pub is_shown_by_variable: bool,
    /// Whether it has [`KillGen::of_last_assignment`].
    pub tracks_definitions: bool,
    pub(super) kills: fn(&Event) -> Option<Var>,
    /// Numbers the facts that these events generate.
    pub(super) rules: fn(Program, &mut dyn Iterator<Item = &Event>) -> Box<dyn Rules>,
}

/// The functions of [`KillGen`], on the numbered facts of one program.
pub trait Rules {
    fn count(&self) -> usize;
    fn generates(&self, event: &Event) -> Option<FactId>;
    fn variables(&self, fact: FactId) -> Vec<Var>;
    fn name(&self, fact: FactId) -> String;
    fn sentence(&self, fact: FactId) -> String;
    fn summary(&self, facts: &[FactId]) -> Summary;
    fn decides(&self, event: &Event, fact: FactId) -> Option<bool>;
    fn of_last_assignment(&self, var: Var, point: Option<PointId>) -> Option<FactId>;
}

impl Definition {
    pub fn of<A: KillGen>() -> Definition {
        Definition {
            direction: A::DIRECTION,
            paths: A::PATHS,
            uses_points_to: A::USES_POINTS_TO,
            is_shown_by_variable: A::IS_SHOWN_BY_VARIABLE,
            tracks_definitions: A::of_last_assignment(Var::new(0), None).is_some(),
            kills: A::kills,
            rules: |program, events| {
                let facts = BTreeSet::from_iter(events.filter_map(|it| A::generates(&program, it)));
                Box::new(Numbered::<A> { program, facts: facts.into_iter().collect() })
            },
        }
    }
}

struct Numbered<A: KillGen> {
    program: Program,
    /// Ascending.
    facts: Vec<A::Fact>,
}

impl<A: KillGen> Numbered<A> {
    fn id(&self, fact: A::Fact) -> Option<FactId> {
        self.facts.binary_search(&fact).ok().map(|index| FactId::new(index as u32))
    }
}

impl<A: KillGen> Rules for Numbered<A> {
    fn count(&self) -> usize {
        self.facts.len()
    }

    fn generates(&self, event: &Event) -> Option<FactId> {
        self.id(A::generates(&self.program, event)?)
    }

    fn variables(&self, fact: FactId) -> Vec<Var> {
        A::variables(&self.facts[fact.index()])
    }

    fn name(&self, fact: FactId) -> String {
        A::name(&self.program, &self.facts[fact.index()])
    }

    fn sentence(&self, fact: FactId) -> String {
        A::sentence(&self.program, &self.facts[fact.index()])
    }

    fn summary(&self, facts: &[FactId]) -> Summary {
        A::summary(&self.program, &Vec::from_iter(facts.iter().map(|it| &self.facts[it.index()])))
    }

    fn decides(&self, event: &Event, fact: FactId) -> Option<bool> {
        A::decides(&self.program, event, &self.facts[fact.index()])
    }

    fn of_last_assignment(&self, var: Var, point: Option<PointId>) -> Option<FactId> {
        self.id(A::of_last_assignment(var, point)?)
    }
}

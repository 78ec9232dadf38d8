//! The trait of analyses whose transfer functions are `f(S) = (S ∖ kill) ∪ gen`.

use super::event::Event;
use super::framework::Direction;
use crate::expr::Var;
use crate::program::Program;
use crate::syntax::PointId;

/// On which paths through a point a fact must hold, in order to be in the point's set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paths {
    /// A "may" analysis: paths are combined by union.
    Some,
    /// A "must" analysis: paths are combined by intersection.
    All,
}

/// What the facts at a point say of one variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Summary {
    /// A few words, such as `maybe unassigned`.
    Words(&'static str),
    /// A set, such as the points that may have assigned it.
    Set(Vec<String>),
}

/// A dataflow analysis whose values are sets of facts. No fact holds at the boundary.
pub trait KillGen: 'static {
    /// A member of the sets. They are shown in ascending order.
    type Fact: Clone + Ord;

    /// The way in which facts travel.
    const DIRECTION: Direction;

    /// Whether this is a "may" or a "must" analysis.
    const PATHS: Paths;

    /// As [`Dataflow::uses_points_to`](super::Dataflow::uses_points_to).
    const USES_POINTS_TO: bool = true;

    /// Whether a set is shown as a [`KillGen::summary`] of each variable, and not fact by fact.
    const IS_SHOWN_BY_VARIABLE: bool = false;

    /// The variable whose facts the event kills.
    fn kills(event: &Event) -> Option<Var>;

    /// The fact that the event generates.
    fn generates(program: &Program, event: &Event) -> Option<Self::Fact>;

    /// The variables that a fact is about. It is shown where they are all in scope.
    fn variables(fact: &Self::Fact) -> Vec<Var>;

    /// A fact as a member of a set, such as `a + b`.
    fn name(program: &Program, fact: &Self::Fact) -> String;

    /// A fact as a sentence, such as `a + b is available`.
    fn sentence(program: &Program, fact: &Self::Fact) -> String {
        format!("{} holds", Self::name(program, fact))
    }

    /// What these facts, all about one variable, say of it.
    fn summary(program: &Program, facts: &[&Self::Fact]) -> Summary {
        Summary::Set(facts.iter().map(|fact| Self::name(program, fact)).collect())
    }

    /// The meaning of a fact, which `check` and `fuzz` hold the analysis against. On a run, the
    /// nearest event that gives `Some` decides whether the fact holds: the nearest in the past for
    /// a forward analysis, and in the future for a backward one.
    ///
    /// The default reads it off `kills` and `generates`, and so cannot find a fault in those two.
    fn decides(program: &Program, event: &Event, fact: &Self::Fact) -> Option<bool> {
        let is_killed =
            || Self::kills(event).is_some_and(|var| Self::variables(fact).contains(&var));
        match Self::generates(program, event).as_ref() == Some(fact) {
            true => Some(true),
            false => is_killed().then_some(false),
        }
    }

    /// The fact that holds when `var` was last assigned at `point`, or with `None` never. An
    /// analysis that has such facts is held against every collected state, and warns of each read
    /// of a variable that may be unassigned.
    fn of_last_assignment(var: Var, point: Option<PointId>) -> Option<Self::Fact> {
        let _ = (var, point);
        None
    }
}

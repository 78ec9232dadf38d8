//! What a line or a cell of an answer sheet can be the answer to.

use crate::syntax::{PointId, Program};

/// Questions are in the order in which one works them out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Question {
    /// Which analysis it is about: 0 for the main one, and from 1 the named parts.
    pub part: usize,
    pub topic: Topic,
    pub point: PointId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Topic {
    Kill,
    Gen,
    /// A cell of the table of iterates.
    Round(usize),
    /// What holds just before the statement.
    Invariant,
    /// What holds just after it.
    After,
    /// Whether its store is a strong update.
    Strong,
    MayAlias,
    MustAlias,
    /// Whether its checks are proved.
    Proved,
}

impl Topic {
    /// The word that starts its label on a sheet.
    pub fn name(self) -> &'static str {
        match self {
            Topic::Kill => "kill",
            Topic::Gen => "gen",
            Topic::Round(_) => "round",
            Topic::Invariant => "invariant",
            Topic::After => "after",
            Topic::Strong => "strong",
            Topic::MayAlias => "may-alias",
            Topic::MustAlias => "must-alias",
            Topic::Proved => "proved",
        }
    }

    /// What a table calls its column.
    pub fn column_title(self) -> String {
        match self {
            Topic::Round(round) => format!("round {round}"),
            Topic::Invariant => "entry".into(),
            Topic::After => "exit".into(),
            topic => topic.name().into(),
        }
    }
}

impl Question {
    /// Its label on a sheet: `3`, `round 2, 3`, `(a) kill 3`. `part` is the name of its part.
    pub fn label(&self, program: &Program, part: &str) -> String {
        let part = if part.is_empty() { String::new() } else { format!("({part}) ") };
        let point = &program.point(self.point).name;
        match self.topic {
            Topic::Invariant => format!("{part}{point}"),
            Topic::Round(round) => format!("{part}round {round}, {point}"),
            topic => format!("{part}{} {point}", topic.name()),
        }
    }
}

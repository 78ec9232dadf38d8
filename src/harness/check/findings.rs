//! What a check finds.

use std::ops::AddAssign;

use super::Blame;
use crate::analysis::{Invariant, Verdict};
use crate::cfg::CheckId;
use crate::concrete::Witness;
use crate::expr::Expr;
use crate::state::State;
use crate::syntax::PointId;

/// Something that must hold of an analysis, or of soundcheck's own interpreter and verifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Property {
    /// The machine and its fast paths do what the reference interpreter does.
    Semantics,
    /// Every collected state is in γ(result).
    Membership,
    /// α(collected) ⊑ result.
    Abstraction,
    /// The result satisfies its equations.
    PostFixpoint,
    /// Widening ascends, covers its arguments and stabilises.
    Widening,
    /// No run contradicts what is said of a check, or a warning of an unassigned read.
    Verdict,
    /// `verify` calls no program safe that has a failing run, and its witnesses replay.
    Verify,
    /// The analysis does not panic.
    Panic,
    /// An outside analyser ends normally.
    Crash,
    /// An outside analyser ends in time.
    Timeout,
    /// An outside analyser's output can be read.
    UnreadableOutput,
    /// An outside analyser's output ends.
    EndlessOutput,
    /// The result is no coarser than a baseline's.
    Precision,
}

impl Property {
    /// The name that JSON and saved failures use.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What its violation means.
    pub fn broken(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Membership => ("membership", "a reachable state escapes the invariant"),
            Self::Abstraction => ("abstraction", "α(collected) is not below the invariant"),
            Self::PostFixpoint => ("post-fixpoint", "the result does not satisfy its equations"),
            Self::Widening => ("widening", "the iterates do not rise and stabilise as they must"),
            Self::Verdict => ("verdict", "a run contradicts a verdict or a warning"),
            Self::Semantics => ("semantics", "the machine and the reference interpreter disagree"),
            Self::Verify => ("verify", "a stage of verify gives a wrong answer"),
            Self::Panic => ("panic", "it panicked"),
            Self::Crash => ("crash", "it crashed"),
            Self::Timeout => ("timeout", "it ran out of time"),
            Self::UnreadableOutput => ("unreadable-output", "its output cannot be read"),
            Self::EndlessOutput => ("endless-output", "its output does not end"),
            Self::Precision => ("precision", "it is less precise than the baseline"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Violation {
    pub property: Property,
    pub point: Option<PointId>,
    pub message: String,
    /// The concrete state that shows it, and a run that comes to that state.
    pub escape: Option<Box<(State, Witness)>>,
    /// A run that shows it, where no one state does.
    pub run: Option<Box<Witness>>,
    pub blame: Option<Box<Blame>>,
    /// Whether it lies in the interpreter or the verifier, whichever analysis is being tested.
    pub is_shared: bool,
}

impl Violation {
    pub fn new(property: Property, message: impl Into<String>) -> Violation {
        Violation {
            property,
            point: None,
            message: message.into(),
            escape: None,
            run: None,
            blame: None,
            is_shared: false,
        }
    }

    pub fn at(self, point: PointId) -> Violation {
        Violation { point: Some(point), ..self }
    }

    /// The run that shows it.
    pub fn witness(&self) -> Option<&Witness> {
        self.escape.as_deref().map(|(_, witness)| witness).or(self.run.as_deref())
    }

    pub fn on_run(self, witness: Witness) -> Violation {
        Violation { run: Some(Box::new(witness)), ..self }
    }

    pub fn shown_by(self, state: State, witness: Witness) -> Violation {
        Violation { escape: Some(Box::new((state, witness))), ..self }
    }
}

/// One subject on one program.
#[derive(Default)]
pub struct Findings {
    /// In the order of their properties.
    pub violations: Vec<Violation>,
    /// One for each point, unless the subject gave no invariants.
    pub points: Vec<PointReport>,
    pub verdicts: Vec<(CheckId, Verdict)>,
    pub score: Score,
    /// Why the subject could not be given this program.
    pub skipped: Option<String>,
    /// Whether an interrupt left the check unfinished.
    pub interrupted: bool,
}

impl Findings {
    pub fn skipped(why: impl ToString) -> Findings {
        Findings { skipped: Some(why.to_string()), ..Findings::default() }
    }
}

impl From<Violation> for Findings {
    fn from(violation: Violation) -> Findings {
        Findings { violations: vec![violation], ..Findings::default() }
    }
}

pub enum PointReport {
    /// `best` is α(collected), and `exact` is whether the result says as much.
    Ours { result: Invariant, best: Invariant, exact: bool },
    /// What an outside analyser claims.
    Claimed(Expr),
}

impl PointReport {
    pub fn result(&self) -> Option<&Invariant> {
        if let PointReport::Ours { result, .. } = self { Some(result) } else { None }
    }

    pub fn condition(&self) -> Expr {
        match self {
            PointReport::Ours { result, .. } => result.condition(),
            PointReport::Claimed(condition) => condition.clone(),
        }
    }
}

/// Counts that add up over programs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Score {
    /// The concrete states that were tested.
    pub states: u64,
    /// The points at which the result was compared with α(collected), and those where it is equal.
    pub points: u64,
    pub exact: u64,
    /// The states just outside the collected ones that were tried, and those that it excludes.
    pub near_misses: u64,
    pub excluded: u64,
    /// The programs that a verifier rightly called unsafe.
    pub alarms: u64,
    pub longest_widening: usize,
}

impl AddAssign for Score {
    fn add_assign(&mut self, other: Score) {
        self.states += other.states;
        self.points += other.points;
        self.exact += other.exact;
        self.near_misses += other.near_misses;
        self.excluded += other.excluded;
        self.alarms += other.alarms;
        self.longest_widening = self.longest_widening.max(other.longest_widening);
    }
}

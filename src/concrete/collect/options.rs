//! The bounds of a collection, and how it searches.

use crate::cfg::{CheckKind, Start};
use crate::concrete::Limits;
use crate::expr::Expr;
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::syntax::PointId;

/// Which states a collection holds when it cannot hold them all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchMode {
    /// Those that are the fewest steps from the start.
    #[default]
    Breadth,
    /// Some of those, and states of long runs, at the ends of ranges and behind narrow guards.
    Mixed,
}

#[derive(Clone, Debug)]
pub struct CollectOptions {
    /// The initial states; with none, the one in which nothing is set.
    pub from: Vec<Start>,
    /// The least and the greatest value that is tried for an unbounded choice.
    pub window: (Int, Int),
    pub samples: Option<Samples>,
    pub search: SearchMode,
    /// For the sampled runs of [`SearchMode::Mixed`].
    pub seed: u64,
    /// Conditions that are claimed at points. Sampled runs try to make them false.
    pub claims: Vec<(PointId, Expr)>,
    pub max_states: usize,
    pub limits: Limits,
    /// Whether each cell records the point that last assigned it, which multiplies states.
    pub definitions: bool,
    /// The search ends as soon as a check of one of these kinds fails.
    pub stop_at: Vec<CheckKind>,
    pub interrupt: Interrupt,
}

/// Tries a wide `input(lo, hi)` only within the window, at its ends and at `values`.
#[derive(Clone, Debug)]
pub struct Samples {
    /// A range of at most this many values is still enumerated whole.
    pub whole_up_to: u64,
    /// Also tried for an unbounded choice.
    pub values: Vec<Int>,
}

impl CollectOptions {
    pub const MAX_STATES: usize = 1_000_000;

    /// At most so many states, with the other limits in proportion.
    pub fn with_max_states(max_states: usize) -> CollectOptions {
        CollectOptions {
            from: Vec::new(),
            window: (Int::small(-3), Int::small(3)),
            samples: None,
            search: SearchMode::Breadth,
            seed: 0,
            claims: Vec::new(),
            max_states,
            limits: Limits::for_states(max_states),
            definitions: false,
            stop_at: Vec::new(),
            interrupt: Interrupt::default(),
        }
    }

    /// The same with the mixed search: the options for a collection that is to test a claim.
    pub fn mixed(max_states: usize) -> CollectOptions {
        CollectOptions { search: SearchMode::Mixed, ..CollectOptions::with_max_states(max_states) }
    }
}

impl Default for CollectOptions {
    fn default() -> CollectOptions {
        CollectOptions::with_max_states(CollectOptions::MAX_STATES)
    }
}

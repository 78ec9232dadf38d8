//! What the solver can be told.

use crate::interrupt::Interrupt;
use crate::lattice::Thresholds;

/// Unless told otherwise, the solver gives up when one unknown has changed this many times.
pub const MAX_UPDATES: usize = 10_000;

/// The order in which the solver updates unknowns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Stabilises inner loops before outer ones, and narrows each outermost loop before going on.
    #[default]
    Wto,
    /// Updates the first unknown whose inputs have changed.
    Worklist,
    /// Sweeps the unknowns in order, each seeing the newest values.
    RoundRobin,
    /// Updates all unknowns at once from the previous iterate.
    Kleene,
    /// Takes each loop's fixpoint afresh whenever it is reached, as a definition by induction on
    /// the syntax does.
    Structural,
}

/// Which unknowns are widened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WidenAt {
    /// The heads of loops.
    #[default]
    Heads,
    /// Every one.
    All,
}

/// The settings of the solver. The default is the textbook one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The order of updates.
    pub strategy: Strategy,
    /// `None` joins where the solver would widen.
    pub widening: Option<Thresholds>,
    /// Which unknowns are widened.
    pub widen_at: WidenAt,
    /// How many times a widening point is joined before it is widened.
    pub delay: usize,
    /// How many times a widening point may be narrowed.
    pub narrow: usize,
    /// Rounds, for a strategy that has rounds; else changes of one unknown.
    pub max_iterations: Option<usize>,
    /// Whether to keep every update.
    pub record: bool,
    /// Stops the work early.
    pub interrupt: Interrupt,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            strategy: Strategy::default(),
            widening: Some(Thresholds::NONE),
            widen_at: WidenAt::default(),
            delay: 0,
            narrow: 5,
            max_iterations: None,
            record: false,
            interrupt: Interrupt::default(),
        }
    }
}

impl Strategy {
    pub(crate) const ALL: [Strategy; 5] =
        [Self::Wto, Self::Worklist, Self::RoundRobin, Self::Kleene, Self::Structural];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Wto => "wto",
            Self::Worklist => "worklist",
            Self::RoundRobin => "round-robin",
            Self::Kleene => "kleene",
            Self::Structural => "structural",
        }
    }

    /// Whether an iterate is a sweep over all unknowns, rather than one update.
    pub(crate) fn has_rounds(self) -> bool {
        matches!(self, Self::RoundRobin | Self::Kleene)
    }
}

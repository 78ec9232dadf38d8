//! What can stop a run, or leave a collection incomplete.

use crate::expr::MAX_BITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The steps of a run; of a collection, the steps from all of its states together.
    pub steps: u64,
    /// The size of a computed integer. A machine word is always allowed.
    pub bits: u64,
    /// The calls that may be open at once.
    pub stack: usize,
    /// The bytes, roughly, of a run's state and again of its output; or of a collection's states.
    pub memory: usize,
}

/// What stopped a run, or left something out of a collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Limit {
    /// More states than a collection may hold.
    States,
    /// An unbounded choice was not tried at every value.
    Window,
    /// A wide `input(lo, hi)` was tried only at sample values.
    Samples,
    /// More steps than were allowed.
    Steps,
    /// Arithmetic on big integers took longer than the allowed steps would.
    Arithmetic,
    /// An integer grew too large.
    Bits,
    /// Too many calls were open at once.
    Stack,
    /// The state, the output or the collection grew too large.
    Memory,
    /// Ctrl-C, or a deadline.
    Interrupt,
    /// The collection was to stop at the first failed check.
    Failure,
}

impl Limits {
    pub const RUN: Limits =
        Limits { steps: 100_000_000, bits: MAX_BITS, stack: 1_000_000, memory: 256 << 20 };

    /// Limits in proportion to a collection of so many states.
    pub fn for_states(states: usize) -> Limits {
        Limits {
            steps: (states as u64).max(100).saturating_mul(10),
            memory: states.max(1 << 10).saturating_mul((256 << 20) / 1_000_000),
            // Each state holds its whole stack, so a recursion costs the square of its depth.
            stack: 1_000,
            ..Limits::RUN
        }
    }

    /// The work that big integers may take, in units of about one step. A low limit on steps is
    /// meant exactly, so it does not lower this one.
    pub(super) fn arithmetic(&self) -> u64 {
        self.steps.max(Limits::RUN.steps).saturating_mul(2)
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::RUN
    }
}

impl Limit {
    /// The name that JSON uses.
    pub fn name(self) -> &'static str {
        match self {
            Limit::States => "states",
            Limit::Window => "window",
            Limit::Samples => "samples",
            Limit::Steps => "steps",
            Limit::Arithmetic => "arithmetic",
            Limit::Bits => "bits",
            Limit::Stack => "stack",
            Limit::Memory => "memory",
            Limit::Interrupt => "interrupt",
            Limit::Failure => "failure",
        }
    }
}

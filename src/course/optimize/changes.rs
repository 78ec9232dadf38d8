//! What a round of the optimiser has changed, and what it may not change.

use std::ops::AddAssign;

/// How often each kind of change was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Changes {
    pub folded: usize,
    pub dead_branches: usize,
    pub unreachable_statements: usize,
    pub dead_assignments: usize,
}

impl AddAssign for Changes {
    fn add_assign(&mut self, other: Changes) {
        self.folded += other.folded;
        self.dead_branches += other.dead_branches;
        self.unreachable_statements += other.unreachable_statements;
        self.dead_assignments += other.dead_assignments;
    }
}

/// What a round must leave in place, even where it is dead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    /// Whatever mentions a pointer or an array.
    References,
}

//! The trait of monotone frameworks.

use super::event::Event;
use crate::cfg::RoutineId;
use crate::lattice::Lattice;

/// The way in which values travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// With the run: a value describes the past.
    Forward,
    /// Against the run: a value describes the future.
    Backward,
}

/// The function that a call enters.
#[derive(Clone, Copy, Debug)]
pub struct Callee(pub(super) RoutineId);

/// A dataflow analysis. `examples/dataflow.rs` is a complete one.
pub trait Dataflow {
    /// What is known at a point. Paths are combined by its join.
    type Value: Lattice;

    /// The way in which values travel.
    fn direction(&self) -> Direction;

    /// The least value, from which the solver starts.
    fn bottom(&self) -> Self::Value;

    /// The value where the run starts, or for a backward analysis where it ends.
    fn boundary(&self) -> Self::Value;

    /// Carries `value` over one event, in the direction of the analysis. It must be monotone.
    fn transfer(&self, event: &Event, value: &mut Self::Value);

    /// Whether a points-to analysis is run first. Without it, any pointer may lead to any variable
    /// of its type whose address is taken, and no branch is known to be dead.
    fn uses_points_to(&self) -> bool {
        true
    }

    /// Drops from `value` what a callee has no use for.
    fn enter_callee(&self, value: &mut Self::Value) {
        let _ = value;
    }

    /// The value on the far side of a call, from the one that goes `around` it and the one that
    /// comes `through` the callee. Their join is always sound.
    fn across_call(
        &self,
        callee: Callee,
        around: &Self::Value,
        through: &Self::Value,
    ) -> Self::Value {
        let _ = callee;
        around.join(through)
    }
}

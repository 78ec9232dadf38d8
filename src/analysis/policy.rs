//! The decisions on which the soundness of the solver, memory and call layers turns.
//!
//! Each default is the right answer. The harness plants a fault by overriding one.

use std::fmt::Debug;

use crate::cfg::{Cfg, NodeId};
use crate::lattice::solver::Descent;

pub trait Policy: Debug + Send + Sync {
    /// Whether to widen at `head`, which cuts a cycle.
    fn widens_at(&self, _cfg: &Cfg, _head: NodeId) -> bool {
        true
    }

    /// Whether to take a step of narrowing.
    fn descends(&self, step: &Descent) -> bool {
        step.is_progress()
    }

    /// Whether a store replaces what a cell held, rather than adding to it.
    fn updates_strongly(&self, access: &Access) -> bool {
        access.one_target && access.one_object && !access.to_element
    }

    /// Whether a cell can be related to variables, so that two reads of it are equal.
    fn is_dimension(&self, access: &Access) -> bool {
        access.one_object && !access.to_element
    }

    /// Whether two pointers whose only target is one name must be equal.
    fn must_alias(&self, one_object: bool) -> bool {
        one_object
    }

    /// Whether the state at a call flows into the callee.
    fn enters(&self, _recursive: bool) -> bool {
        true
    }

    /// Whether a global keeps over a call what was known of it before.
    fn survives_call(&self, may_be_assigned: bool) -> bool {
        !may_be_assigned
    }
}

/// What is known of the cell that a load or a store may reach.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    /// The pointer has no other target.
    pub one_target: bool,
    /// The target names at most one object.
    pub one_object: bool,
    /// The cell stands for all the elements of an array.
    pub to_element: bool,
}

#[derive(Debug)]
pub struct Sound;

impl Policy for Sound {}

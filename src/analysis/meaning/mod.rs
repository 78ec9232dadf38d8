//! What an abstract state means: α of concrete states, and the test for membership in γ.

pub mod abstraction;
pub mod membership;
pub mod snapshot;

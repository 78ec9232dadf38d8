//! Calls, their contexts, and the copies of the graph that contexts and unrolling need.

pub mod effects;
pub mod supergraph;
pub mod transfer;
mod unroll;

//! The reference interpreter: a big-step semantics of the syntax tree (Kahn, 1987).
//!
//! The machine and every analysis work on the lowered graph, so they would agree on a mistake in
//! lowering. This interpreter is written from the language's definition and shares neither the
//! graph nor the states with them. It is slow, and serves only to hold the machine against.

mod behaviour;
mod evaluator;
mod expressions;
mod statements;

pub use behaviour::{Behaviour, Block, Datum, Key, Observation, Stop, reachable, unassigned};
pub use evaluator::evaluate;

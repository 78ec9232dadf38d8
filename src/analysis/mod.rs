//! A program and a domain to invariants and check verdicts.
//!
//! `supergraph` copies the graph for contexts and unrolling, `forward` reads it as equations over
//! the abstract `state`, and `outcome` answers questions on their solution.

mod abstraction;
mod andersen;
mod backward;
mod calls;
mod exits;
mod forward;
mod guards;
mod invariant;
mod invariants;
mod layout;
mod live;
mod membership;
mod memory;
mod options;
mod outcome;
pub mod policy;
mod registry;
mod snapshot;
mod state;
mod supergraph;
#[cfg(test)]
mod tests;
mod trail;
mod transfer;
mod unroll;
mod value;
mod verdict;

pub use backward::Necessary;
pub use invariant::{Fact, Invariant};
pub use invariants::{Check, Invariants};
pub use options::{HeapNaming, Options, Widening};
pub use outcome::Outcome;
pub use registry::{Analysis, Kind, Refusal};
pub use trail::Trail;
pub use value::Value;
pub use verdict::Verdict;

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
mod verdict;

pub use abstraction::Abstraction;
pub use backward::Necessary;
pub use invariant::{Alias, Fact, Invariant};
pub use membership::{Escape, Membership};
pub use options::{HeapNaming, Options, Widening};
pub use outcome::{Iterate, Outcome};
pub use registry::{Analysis, Kind, Refusal, UnknownAnalysis};
pub use state::Definition;
pub use supergraph::Flow;
pub use trail::Trail;
pub use verdict::{UnassignedRead, Verdict};

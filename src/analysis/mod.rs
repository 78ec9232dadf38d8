//! Analyses: from a program to an invariant at each point and a verdict on each check.
//!
//! ```
//! use soundcheck::analysis::{Analysis, Options, Widening};
//! use soundcheck::{Interval, Program};
//!
//! let program = Program::parse("i = 0; while (i != 40) i = i + 1;")?;
//! let mut options = Options::default();
//! options.widening = Widening::Thresholds;
//! let result = "interval".parse::<Analysis>()?.solve(&program, &options)?;
//!
//! let at_the_head = result.invariant("2").unwrap();
//! assert_eq!(at_the_head.range(program.variable("i").unwrap()), Interval::between(0, 40));
//! assert_eq!(at_the_head.to_string(), "0 ≤ i ≤ 40");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// `calls::supergraph` copies the graph for contexts and unrolling. `forward` reads it as equations
// over the abstract `state`, `transfer` has the transfer functions, and `outcome` answers questions
// on the solution.
mod calls;
pub mod dataflow;
mod forward;
mod instance;
mod invariant;
mod invariants;
mod meaning;
mod memory;
mod numeric;
mod options;
mod outcome;
mod pointers;
pub(crate) mod policy;
mod probe;
mod registry;
mod semantics;
mod state;
#[cfg(test)]
mod tests;
mod trail;
mod transfer;
mod value;
mod verdict;

pub(crate) use instance::Fact;
pub use invariant::Invariant;
pub use invariants::{Check, Invariants};
pub(crate) use numeric::backward::Necessary;
pub use options::{HeapNaming, Options, Widening};
pub(crate) use outcome::{Outcome, Refusal};
pub(crate) use probe::Probe;
pub use registry::{Analysis, UnknownAnalysis};
pub(crate) use trail::Trail;
pub(crate) use value::Value;
pub use verdict::Verdict;

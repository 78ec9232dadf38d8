//! What programs do: one run, and all runs.
//!
//! The [`Machine`] takes one step of one state. [`run`] repeats that with one answer to each
//! choice, and [`collect`] with every answer.

mod choices;
mod collect;
mod limits;
mod machine;
mod run;

pub use choices::{Choice, OutOfRange, Script, Witness, input_named};
pub use collect::{
    CollectOptions, Collection, Ending, Extremes, Failure, Samples, StateId, StepsToExit, Trace,
    collect,
};
pub use limits::{Limit, Limits};
#[cfg(test)]
pub use machine::compile;
pub use machine::{Access, AccessKind, End, Machine, World};
pub use run::{Run, RunOptions, Step, run, run_with};

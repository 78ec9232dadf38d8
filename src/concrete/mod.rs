//! What programs do: one run, step by step or whole, and the states of all runs.
//!
//! ```
//! use soundcheck::Program;
//! use soundcheck::concrete::{Collector, Interpreter, RunOutcome};
//!
//! let program = Program::parse("n = input(0, 3); s = 0; L: while (n > 0) { s += n; n--; }")?;
//!
//! let run = Interpreter::new(&program).inputs([3]).run()?;
//! assert_eq!(run.outcome, RunOutcome::Finished);
//! assert_eq!(run.state.to_string(), "n = 0, s = 6");
//!
//! let steps = Interpreter::new(&program).inputs([2]).steps();
//! assert_eq!(steps.filter(|state| state.point() == "L").count(), 3);
//!
//! let reachable = Collector::new(&program).collect();
//! assert!(reachable.is_complete());
//! assert_eq!(reachable.at("exit").count(), 4);
//! assert_eq!(reachable.traces().count(), 4);
//! # Ok::<(), soundcheck::Error>(())
//! ```
//!
//! Inside, a machine takes one step of one state. A run repeats that with one answer to each
//! choice, and a collection with every answer. A second interpreter, of the syntax tree, is the
//! reference against which the machine is tested.

pub(crate) mod agreement;
mod choices;
mod collect;
mod collector;
mod interpreter;
mod limits;
mod machine;
mod program_state;
pub(crate) mod reference;
mod run;
mod sizes;

pub use choices::Witness;
pub use collect::SearchMode;
pub use collector::{Collector, ReachableStates, RunTrace};
pub use interpreter::{Execution, Interpreter, RunOutcome, Steps};
pub use limits::Limit;
pub use program_state::{ProgramState, VariableValue};

pub(crate) use choices::{Choice, OutOfRange, Script, input_named};
pub(crate) use collect::{
    CollectOptions, Collection, Ending, Extremes, Failure, Samples, StateId, StepsToExit, Trace,
    collect,
};
pub(crate) use limits::Limits;
#[cfg(test)]
pub(crate) use machine::compile;
pub(crate) use machine::{Access, AccessKind, End, Machine, World};
pub(crate) use run::{Run, RunOptions, Step, run, run_asking, run_with};

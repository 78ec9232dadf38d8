//! Dataflow analyses as monotone frameworks: a direction, a lattice, a boundary value, and a
//! transfer function on [`Event`]s. The framework follows pointers and calls by itself.
//!
//! [`Dataflow`] takes any lattice, and [`solve`] solves it. [`KillGen`] is the special case of sets
//! of facts, which also gets every view and is checked against runs. This one finds the variables
//! that every path has read since their last assignment:
//!
//! ```
//! use soundcheck::analysis::dataflow::{Direction, Event, KillGen, Paths};
//! use soundcheck::analysis::{Analysis, Options};
//! use soundcheck::{Program, Var};
//!
//! struct Used;
//!
//! impl KillGen for Used {
//!     type Fact = Var;
//!     const DIRECTION: Direction = Direction::Forward;
//!     const PATHS: Paths = Paths::All;
//!
//!     fn kills(event: &Event) -> Option<Var> {
//!         event.changes()
//!     }
//!     fn generates(_: &Program, event: &Event) -> Option<Var> {
//!         if let Event::Read { var, is_certain: true } = *event { Some(var) } else { None }
//!     }
//!     fn variables(var: &Var) -> Vec<Var> {
//!         vec![*var]
//!     }
//!     fn name(program: &Program, var: &Var) -> String {
//!         program.variable_name(*var).into()
//!     }
//! }
//!
//! let program = Program::parse("if (a > 0) print(b); c = c + a;")?;
//! let used = Analysis::of_facts::<Used>("used", "which variables have been read");
//! let result = used.solve(&program, &Options::default())?;
//! assert_eq!(result.invariant("exit").unwrap().facts(), ["a"]);
//! # Ok::<(), soundcheck::Error>(())
//! ```
//!
//! Source: Kam and Ullman, "Monotone data flow analysis frameworks", 1977; Nielson, Nielson and
//! Hankin, *Principles of Program Analysis*, chapter 2.

mod definitions;
mod equations;
mod event;
mod event_graph;
mod expressions;
mod fact_set;
mod fact_table;
mod framework;
mod kill_gen;
mod live;
mod queries;
mod rules;
mod runs;
mod solution;

pub(crate) use definitions::{Defined, ReachingDefinitions};
pub(crate) use equations::flow_forward;
pub use event::Event;
pub(crate) use event_graph::FlowEvents;
pub(crate) use expressions::{Available, VeryBusy};
pub(crate) use fact_set::{FactId, FactSet};
pub(crate) use fact_table::FactTable;
pub use framework::{Callee, Dataflow, Direction};
pub use kill_gen::{KillGen, Paths, Summary};
pub(crate) use live::Live;
pub(crate) use queries::UnassignedRead;
pub(crate) use rules::Definition;
pub(crate) use runs::RunStep;
pub use solution::{Solution, solve};

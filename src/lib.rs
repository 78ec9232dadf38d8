//! Abstract interpretation that you can run, see and test.

// In layers: each module imports only from the rows above its own.
mod int;
mod interrupt;
mod persistent;

mod lattice;
mod syntax;

mod cfg;
mod interop;
mod state;

mod concrete;
mod domains;

mod analysis;

mod harness;

mod course;

mod render;

mod repl;

mod cli;

#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;

pub use cfg::Expr;
#[doc(hidden)]
pub use cli::main;
pub use domains::value::{Congruence, Interval, ValueDomain};
pub use domains::{Claims, Domain, Numeric, StateDomain};
pub use harness::laws::{LawReport, Violation as LawViolation, check_laws};
pub use harness::outside::DomainTest;
pub use int::{Int, ParseIntError};
pub use lattice::galois::Galois;
pub use lattice::{Lattice, Thresholds};
pub use syntax::{BinaryOp, CompareOp, UnaryOp, Var};

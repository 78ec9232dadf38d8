//! The outlines from which programs are drawn. An outline need not always give a good program:
//! each program is tested for its property, and for dead or pointless statements.

mod dataflow;
mod faults;
mod numbers;
mod pointers;

pub use dataflow::{EXPRESSIONS, VARIABLES};
pub use faults::{RULES, Rule};
pub use numbers::{BRANCHES, CLAMPS, DRIFTS, LOOPS, RELATIONS};
pub use pointers::{COPIES, POINTERS};

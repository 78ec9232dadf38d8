//! Each result as a document, and as JSON.

pub mod analyze;
pub mod calc;
pub mod check;
pub mod collect;
pub mod control_flow;
pub mod exercise;
pub mod faults;
pub mod flow;
pub mod fuzz;
pub mod grade;
pub mod laws;
pub mod optimize;
pub mod outside;
pub mod plot;
pub mod repl;
pub mod report;
pub mod run;
pub mod solve;
mod source;
pub mod states;
#[cfg(test)]
mod tests;
pub mod verify;

pub use source::Source;

//! Each result as a document, and as JSON.

pub mod analyze;
pub mod calc;
pub mod check;
pub mod collect;
pub mod exercise;
pub mod faults;
pub mod fuzz;
pub mod grade;
pub mod laws;
pub mod optimize;
pub mod plot;
pub mod repl;
pub mod run;
pub mod solve;
pub mod verify;

//! Reasoning about conditions: implication over the integers, and SMT-LIB terms.

pub mod implication;
pub mod smt;

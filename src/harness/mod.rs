//! Concrete against abstract.

pub mod check;
pub mod faults;
pub mod fuzz;
pub mod generate;
pub mod implication;
pub mod laws;
pub mod outside;
pub mod regression;
pub mod shrink;
pub mod verify;

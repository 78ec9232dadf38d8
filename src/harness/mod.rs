//! Concrete against abstract.

pub mod campaign;
pub mod check;
pub mod faults;
pub mod fuzz;
pub mod laws;
pub mod outside;
pub mod regression;

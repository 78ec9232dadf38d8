//! Dijkstra's Guarded Commands, as in Nielson and Nielson's *Formal Methods: An Appetizer*.

mod grammar;
mod operators;
mod read;
mod write;

pub use read::read;
pub use write::write;

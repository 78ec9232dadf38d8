//! The small C of Antoine Miné's course projects at Sorbonne University and the ENS.

mod grammar;
mod read;
mod write;

pub use read::{read, starts_with_a_block};
pub use write::write;

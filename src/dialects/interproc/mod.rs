//! The input language of the Interproc analyser, by Lalire, Argoud and Jeannet.

mod grammar;
mod read;
mod rounding;
mod write;

pub use read::{read, starts_like};
pub use write::write;

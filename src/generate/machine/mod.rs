//! Random C functions over machine types: mixed widths and signedness, casts and conversions.
//!
//! A function is an ordinary generated program of integers, whose variables are then given types,
//! and into which casts and constants at the edges of those types are put. It has no meaning of its
//! own: what it does is what its C text does.

mod function;
mod print;
mod types;

pub use function::MachineFunction;
pub use print::PROBE_MARK;
pub use types::MachineType;

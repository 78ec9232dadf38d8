//! Tests of a low layer that take their inputs or their oracle from a higher one.

mod c;
#[cfg(feature = "cli")]
mod certificates;
mod concrete;
mod dialects;
mod implication;
mod solver;
mod verify;

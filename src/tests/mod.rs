//! Tests of a low layer that take their inputs or their oracle from a higher one.

mod concrete;
mod interop;
mod solver;

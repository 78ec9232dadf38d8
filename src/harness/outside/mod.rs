//! Anyone's analyser under the same tests as ours: a program that prints invariants, a C verifier
//! that gives only a verdict, or a domain written in Rust.

mod analyzer;
mod claims;
mod domain;
mod tool;
mod verifier;

pub use analyzer::{Analyzer, Notation};
pub use domain::DomainTest;
pub use tool::{FILE, Tool};
pub use verifier::{Verifier, unsafe_program};

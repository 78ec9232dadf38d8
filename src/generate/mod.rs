//! Random programs that really run, and shrinking.
//!
//! ```
//! use soundcheck::generate::{self, Features};
//!
//! let divides = |program: &soundcheck::Program| program.tree().to_string().contains(" / ");
//! let features: Features = "basic,input,divide".parse()?;
//! let large = generate::programs(0, features).find(divides).unwrap();
//! let small = generate::shrink(&large, 1000, divides);
//! assert_eq!(small.tree().to_string().lines().count(), 1);
//! # Ok::<(), String>(())
//! ```
//!
//! [`Program`](crate::Program) also implements [`quickcheck::Arbitrary`], with the same generator
//! and the same shrinking steps.
//!
//! The generator is a weighted grammar. Two ideas make its programs worth running:
//!
//! - Each program draws its own subset of the features, so that a rare construct is common in some
//!   programs (swarm testing: Groce, Zhang, Eide, Chen and Regehr, 2012).
//! - It follows a few sample runs as it writes, and picks tests that split them, claims that they
//!   meet, and divisors and indices that do not stop them.

mod arbitrary;
mod calls;
mod conditions;
mod estimates;
mod expressions;
mod features;
mod generator;
mod loops;
pub(crate) mod machine;
mod memory;
mod programs;
mod samples;
mod scope;
pub(crate) mod shrink;
mod statements;
mod symbols;
#[cfg(test)]
mod tests;
mod used;

pub use arbitrary::{programs, shrink};
pub use features::{Feature, Features};
pub(crate) use generator::WINDOW;
pub(crate) use programs::generate;

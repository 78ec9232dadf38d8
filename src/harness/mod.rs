//! Concrete against abstract: the check of an analysis on one program, and on random ones.
//!
//! ```
//! use soundcheck::analysis::Analysis;
//! use soundcheck::harness::{Checker, Fuzzer};
//! use soundcheck::Program;
//!
//! let sign: Analysis = "sign".parse()?;
//!
//! let program = Program::parse("x = input(1, 3); y = x - 1;")?;
//! let checked = Checker::new(sign.clone()).check(&program)?;
//! assert!(checked.is_complete && checked.findings.is_empty());
//! let exit = checked.points.last().unwrap();
//! assert_eq!(exit.collected.to_string(), "x > 0, y ≥ 0");
//! assert!(!exit.is_exact);
//!
//! let fuzzed = Fuzzer::new([sign]).programs(20).run();
//! assert!(fuzzed.failures.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The heart of both is [`alpha_is_below`]. A [`Finding`] says which [`Property`] fails, in which
//! state, and which step of the analysis is to [`Blame`].

pub(crate) mod campaign;
pub(crate) mod check;
mod checker;
pub(crate) mod faults;
mod finding;
pub(crate) mod fuzz;
mod fuzzer;
pub(crate) mod laws;
pub(crate) mod outside;
pub(crate) mod regression;

pub use check::{AbstractStep, Blame, Property, alpha_is_below};
pub use checker::{CheckOutcome, Checker, PointComparison};
pub use finding::Finding;
pub use fuzzer::{FuzzFailure, FuzzOutcome, Fuzzer};

//! Abstract interpretation that you can run, see and test.
//!
//! One small language runs three ways: under a concrete interpreter, under a bounded collecting
//! semantics, and under every abstract analysis. The harness holds the last two against each other,
//! by [`α(collected) ⊑ result`](harness::alpha_is_below).
//!
//! | To | See |
//! | --- | --- |
//! | read a program, C or a course's notation, and edit its tree | [`program`] |
//! | run it, step it, or collect its states and traces | [`concrete`] |
//! | analyse it with any options | [`analysis`] |
//! | write a dataflow analysis | [`analysis::dataflow`] |
//! | use or write a numeric domain | [`domains`], [`expr`] |
//! | build a lattice and solve equations over it | [`lattice`] |
//! | generate and shrink programs | [`generate`] |
//! | check or fuzz an analysis | [`harness`] |
//! | ask whether a program is safe | [`verify`] |
//!
//! The default feature `cli` builds the `soundcheck` command, which the README and `docs/` describe.
//!
//! # Analysing a program
//!
//! ```
//! use soundcheck::{Program, Verdict};
//!
//! let program = Program::parse("i = 0; while (i < 10) i = i + 1; assert(i == 10);")?;
//! let result = program.analyze("interval")?;
//! assert_eq!(result.at("exit").as_deref(), Some("i == 10"));
//! assert_eq!(result.checks()[0].verdict, Verdict::Proved);
//! # Ok::<(), soundcheck::Error>(())
//! ```
//!
//! # Testing a domain of your own
//!
//! Implement [`Lattice`], and [`ValueDomain`] for one integer or [`StateDomain`] for whole states.
//! A [`Domain`] made from that gets the algebraic laws, random programs and shrinking from one
//! [`DomainTest`]. `examples/residues.rs` is a complete one.
//!
//! ```
//! use soundcheck::{Claims, Domain, DomainTest, Interval};
//!
//! let domain = Domain::of_values::<Interval>("my-intervals", Claims::NONE);
//! DomainTest::new(domain).programs(20).assert_sound();
//! ```

// Much that is private to the crate serves the command alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// In layers: each module imports only from the rows above its own.
mod index;
mod int;
mod interrupt;
mod persistent;
mod random;
mod spelling;

pub mod expr;
pub mod lattice;
mod process;

#[cfg(feature = "cli")]
mod document;
pub mod domains;
mod logic;
mod syntax;

mod cfg;
mod claims;
mod dialects;

pub mod program;
mod state;

pub mod analysis;
pub mod concrete;

pub mod generate;
pub mod verify;

pub mod harness;

#[cfg(feature = "cli")]
mod course;

#[cfg(feature = "cli")]
mod views;

#[cfg(feature = "cli")]
mod repl;

#[cfg(feature = "cli")]
mod cli;

#[cfg(all(feature = "cli", any(fuzzing, test)))]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

pub use analysis::{Check, Invariants, Verdict};
pub use cfg::{CheckKind, Init};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use domains::value::{Congruence, Interval, ValueDomain};
pub use domains::{Claims, Domain, Numeric, StateDomain};
pub use expr::{BinaryOp, CompareOp, Expr, UnaryOp, Var};
pub use harness::laws::{LawReport, Violation as LawViolation, check_laws};
pub use harness::outside::DomainTest;
pub use int::{Int, ParseIntError};
pub use interrupt::Interrupt;
pub use lattice::galois::Galois;
pub use lattice::{Lattice, Thresholds};
pub use program::{Error, Program};

//! Anyone's analyser under the same tests as ours: a program behind an adapter, or a domain written
//! in Rust.
//!
//! A program becomes a `case`: text in the tool's notation, and collected states. A `request` puts
//! the adapter's probes into that text, the `tool` is run on it, and its `reply` is read as claims,
//! which `judge` holds against the states. A `campaign` does that for many programs, and makes each
//! failure a `finding`.

mod adapter;
mod analyzer;
mod campaign;
mod case;
mod confirm;
mod domain;
mod finding;
mod forms;
mod judge;
mod markers;
mod notation;
mod reply;
mod request;
mod rounding;
mod shape;
mod specimen;
mod template;
#[cfg(test)]
mod tests;
mod tool;
mod verifier;

pub use adapter::{Adapter, BUILT_IN};
pub use analyzer::{Analyzer, Exchange};
pub use campaign::{Enough, Marks, OutsideCampaign, Results};
pub use case::Case;
pub use confirm::Confirmation;
pub use domain::DomainTest;
pub use finding::ToolFailure;
pub use judge::Tested;
pub use notation::Notation;
pub use shape::form;
pub use specimen::Programs;
pub use tool::{FILE, Tool};

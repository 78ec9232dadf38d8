//! A stepping session: one run and the solver, with the concrete state beside the abstract ones.
//!
//! [`execute`] turns a [`Session`] and one entry into a document. Nothing here reads a key or writes
//! to a screen: a terminal or a page does that, and gives the session a [`Host`] for the rest.

mod commands;
mod completion;
mod entry;
mod host;
mod reply;
mod run;
mod session;
mod setup;
#[cfg(test)]
mod tests;

pub use commands::{execute, open};
pub use completion::{Completion, Vocabulary};
pub use entry::Entry;
pub use host::{Host, Input};
pub use session::Session;
pub use setup::{NamedValues, Setup};

//! Results to text and to every other format.
//!
//! A view turns a result into a [`Document`] once, and a writer draws that in each format.

mod document;
pub mod figures;
pub mod flow;
pub mod json;
mod layout;
pub mod report;
pub mod smt;
mod source;
pub mod states;
mod symbols;
#[cfg(test)]
mod tests;
mod text;
pub mod views;
mod writers;

pub use document::{Block, Cell, Document, Equation, Line, Listing, Mark, Row, Table};
pub use source::Source;
pub use symbols::ascii;
pub use text::{Style, Text, count, grouped};
pub use writers::{Format, Settings, Writer};

//! Tables, listings and figures, and the writers of each format. They know no feature.
//!
//! A view turns a result into a [`Document`] once, and a writer draws that in each format.

pub mod figures;
pub mod json;
pub mod layout;
mod model;
pub mod symbols;
mod text;
mod writers;

pub use model::{Block, Cell, Document, Equation, Line, Listing, Mark, Row, Table};
pub use symbols::ascii;
pub use text::{Style, Text, count, grouped, printable};
pub use writers::{Format, Settings, Writer};

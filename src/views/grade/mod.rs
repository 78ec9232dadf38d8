//! The marks of one answer sheet, or of a class.

mod class;
mod json;
mod report;
mod sheet;

pub use report::{MarkReport, Marked};

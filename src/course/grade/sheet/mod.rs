//! Cutting an answer sheet into answers, so that one bad line costs only that line.

mod answers;
mod labels;
mod lines;
mod reader;
mod tables;

pub use answers::{Entry, Sheet};

//! Programs in from C, and out to other notations.

mod import;

pub use import::{DataModel, import_c};

//! C, read and written.

mod read;
mod write;

pub use read::{DataModel, import_c};
pub use write::{CStyle, c_names, to_c};

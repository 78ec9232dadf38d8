//! Programs in from C, and out to C and JSON.

mod export;
mod import;
mod json;
mod labels;

pub use export::{CStyle, c_names, to_c};
pub use import::{DataModel, import_c};
pub use json::to_json;
pub use labels::label_all;

//! C, read and written.

mod read;
mod write;

pub use read::{Console, DataModel, decode_c, import_c, import_c_until};
pub use write::*;

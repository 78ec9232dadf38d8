//! C, read and written.

mod read;
mod write;

#[cfg(any(fuzzing, test))]
pub use read::import_c;
pub use read::{Console, DataModel, decode_c, import_c_until};
pub use write::*;

//! The notations that are read and written. Each is a reader to our tree and a writer from it, so
//! that nothing else needs to know of it.

pub mod c;
mod common;
mod detect;
mod dialect;
mod gcl;
mod imp;
mod interproc;
mod json;
mod mini_c;
mod tip;

pub use detect::{Reading, read};
pub use dialect::{Dialect, ReadOptions, UnknownDialect};
pub use imp::to_imp;
pub use interproc::starts_like as starts_like_interproc;
pub use json::to_json;

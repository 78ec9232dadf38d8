//! Other notations, each read to our tree and written from it.

pub mod c;
mod json;

pub use json::to_json;

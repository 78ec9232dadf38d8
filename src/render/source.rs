//! A program together with the text that it was read from.

use std::sync::Arc;

use crate::syntax::Program;

#[derive(Clone, Debug)]
pub struct Source {
    /// The file, as the user named it.
    pub name: String,
    /// What the program's spans point into.
    pub text: String,
    pub program: Arc<Program>,
}

//! A program together with the text that it was read from.

use std::sync::Arc;

use crate::dialects::Dialect;
use crate::syntax::Program;

#[derive(Clone, Debug)]
pub struct Source {
    /// The file, as the user named it.
    pub name: String,
    /// What the program's spans point into.
    pub text: String,
    pub program: Arc<Program>,
}

impl Source {
    pub fn dialect(&self) -> Dialect {
        Dialect::of(&self.program)
    }

    /// What every result on this program takes for granted.
    pub fn assumption(&self) -> Option<&'static str> {
        self.program.assumed.no_overflow.then_some("Signed overflow is assumed not to happen.")
    }
}

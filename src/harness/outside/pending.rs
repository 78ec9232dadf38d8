//! Stands in for `interop` until its printers exist.

use crate::syntax::{Diagnostic, Program, Span, Tree};

pub enum CStyle {
    Verifier,
}
pub fn label_all(program: &Program) -> Tree {
    program.tree.clone()
}
pub fn to_json(_: &Program) -> serde_json::Value {
    serde_json::Value::Null
}
pub fn to_c(_: &Program, _: CStyle) -> Result<String, Diagnostic> {
    Err(Diagnostic::error(Span::default(), "C output is not built yet"))
}

//! What reading C depends on, besides the text.

use std::path::Path;

use crate::interrupt::Interrupt;
use crate::syntax::{Diagnostic, Limits, Span};

/// The widths of `int`, `long` and pointers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DataModel {
    /// 32 bits each.
    #[default]
    Ilp32,
    /// 32, 64 and 64 bits.
    Lp64,
}

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// Where the file's own headers are.
    pub folder: &'a Path,
    pub model: DataModel,
    pub limits: Limits,
    pub interrupt: &'a Interrupt,
}

pub fn interrupted() -> Diagnostic {
    Diagnostic::error(Span::default(), "reading was stopped before it was done")
}

pub fn heed(interrupt: &Interrupt) -> Result<(), Diagnostic> {
    if interrupt.is_due() { Err(interrupted()) } else { Ok(()) }
}

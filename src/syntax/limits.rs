//! How large a text may be. Each limit is far above real use, and is checked before the work
//! that it protects.

use super::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The size of a file, in bytes: `--max-file-size`.
    pub bytes: usize,
    /// How deeply statements and expressions nest: `--max-depth`.
    pub depth: usize,
    /// The length of an integer literal: `--max-digits`.
    pub digits: usize,
}

impl Limits {
    pub const DEFAULT: Limits = Limits { bytes: 8 << 20, depth: 5_000, digits: 10_000 };

    /// A span holds 32-bit offsets, and decoding can triple the size.
    pub(crate) fn most_bytes(&self) -> usize {
        self.bytes.min(1 << 30)
    }

    pub(crate) fn check_size(&self, bytes: usize) -> Result<(), Diagnostic> {
        if bytes <= self.most_bytes() { Ok(()) } else { Err(self.too_large()) }
    }

    pub(crate) fn too_large(&self) -> Diagnostic {
        let message = format!("the file is larger than the limit of {} bytes", self.most_bytes());
        Diagnostic::error(Span::default(), message).help("raise it with --max-file-size")
    }

    pub(crate) fn too_deep(&self, span: Span) -> Diagnostic {
        let message = format!("this is nested deeper than the limit of {} levels", self.depth);
        Diagnostic::error(span, message).help("split it up, or raise the limit with --max-depth")
    }

    pub(crate) fn too_many_digits(&self, span: Span) -> Diagnostic {
        let message = format!("this number is longer than the limit of {} digits", self.digits);
        Diagnostic::error(span, message).help("raise it with --max-digits")
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::DEFAULT
    }
}

//! Finding out which dialect a text is in.
//!
//! The readers that the file's name suggests are tried in turn, and the first that accepts the
//! text has it. If none does, the error is that of the one that got furthest.

use super::common::translate::Refusal;
use super::dialect::{Dialect, ReadOptions};
use super::{interproc, mini_c};
use crate::syntax::tree::ExprKind;
use crate::syntax::{Diagnostic, Program, walk};

/// What came of reading a file.
pub struct Reading {
    pub dialect: Dialect,
    /// Whether the dialect was found by trying, and is not the one that the file's name suggests.
    pub is_detected: bool,
    /// What the spans of the program, or of the error, point into.
    pub text: String,
    pub program: Result<Program, Diagnostic>,
}

pub fn read(bytes: &[u8], options: &ReadOptions) -> Reading {
    use Dialect::*;
    let by_extension = options.path.as_deref().and_then(|path| Dialect::of_path(path).next());
    let (first, others): (_, &[_]) = match (options.dialect, by_extension) {
        (Some(named), _) | (None, Some(named @ Imp)) => (named, &[]),
        (None, Some(C)) => (C, &[MiniC]),
        // What `imp` reads, it reads whatever the file is called.
        (None, Some(usual)) => (usual, &[Imp]),
        (None, None) => (Imp, &[Tip, Interproc, Gcl, MiniC, C]),
    };
    let mut best = Attempt::new(first, bytes, options);
    if others.contains(&MiniC) && best.is_imp_only_by_rand() {
        best = Some(Attempt::new(MiniC, bytes, options)).filter(Attempt::is_read).unwrap_or(best);
    }
    for &dialect in others {
        if best.is_read() || options.interrupt.is_due() {
            break;
        } else if dialect == C && !has_marks_of(C, &best.text) {
            continue;
        }
        let attempt = Attempt::new(dialect, bytes, options);
        let got_further = attempt.progress() > best.progress();
        if attempt.is_read() || got_further && has_marks_of(dialect, &attempt.text) {
            best = attempt;
        }
    }
    let Attempt { dialect, text, program } = best;
    let program = program.map_err(Refusal::into_diagnostic);
    Reading { dialect, is_detected: dialect != first, text, program }
}

/// Whether a text has something that is typical of this dialect. The notations are so alike that
/// getting further into a faulty text proves little without that.
fn has_marks_of(dialect: Dialect, text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '#');
    let mut has_word = |marks: &[&str]| words.any(|word| marks.contains(&word));
    match dialect {
        Dialect::Imp => false,
        Dialect::C => {
            has_word(&["#include", "#define", "extern", "unsigned", "typedef"])
                || text.contains("__VERIFIER_")
        }
        Dialect::Tip => has_word(&["var", "output", "alloc", "error"]),
        Dialect::Interproc => interproc::starts_like(text),
        Dialect::Gcl => text.contains("->") || text.contains('→'),
        Dialect::MiniC => {
            let has_range = || text.split("rand(").skip(1).any(|rest| !rest.starts_with(')'));
            mini_c::starts_with_a_block(text)
                || has_word(&["brand", "halt", "print_all"])
                || text.contains("void main") && has_range()
        }
    }
}

struct Attempt {
    dialect: Dialect,
    text: String,
    program: Result<Program, Refusal>,
}

impl Attempt {
    fn new(dialect: Dialect, bytes: &[u8], options: &ReadOptions) -> Attempt {
        match dialect.decode(bytes, options.limits) {
            // A file with nothing in it is no error of any one dialect.
            Ok(text) if text.trim().is_empty() => {
                Attempt { dialect, program: Dialect::Imp.read(&text, options), text }
            }
            Ok(text) => Attempt { dialect, program: dialect.read(&text, options), text },
            Err(error) => Attempt { dialect, text: String::new(), program: Err(error.into()) },
        }
    }

    fn is_read(&self) -> bool {
        self.program.is_ok()
    }

    /// How far into the text the reader's grammar got.
    fn progress(&self) -> u32 {
        match &self.program {
            Err(Refusal::Syntax(error)) => error.span().start,
            _ => u32::MAX,
        }
    }

    /// `imp` has borrowed `rand(lo, hi)` from mini-C, where integers start at 0. A text that both
    /// read, and that uses it, is mini-C.
    fn is_imp_only_by_rand(&self) -> bool {
        let mut found = false;
        if let (Dialect::Imp, Ok(program)) = (self.dialect, &self.program) {
            walk::expressions(&program.tree, &mut |expr| {
                let written = self.text.get(expr.span.start as usize..).unwrap_or_default();
                found |= matches!(expr.kind, ExprKind::Input(_))
                    && written.trim_start_matches('(').starts_with("rand");
            });
        }
        found && has_marks_of(Dialect::MiniC, &self.text)
    }
}

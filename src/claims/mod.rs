//! What people and other analysers write about the states at a point.
//!
//! A claim is read in three steps. `markup` takes LaTeX, Markdown and HTML off the text. `parse`
//! gives it a [`Term`](term::Term), which records only how it was written. Then the reader's
//! question gives the term a meaning: a condition (`conditions`, `values`), or a set or a map of
//! names (`sets`). So `(x, 1)` can be an equation to one reader and a definition to another.

mod claim;
mod conditions;
mod lines;
mod markup;
mod meaning;
mod parse;
mod sets;
mod smt;
mod term;
mod values;
mod words;

pub use claim::Claim;
pub use lines::{Line, lines, without_comments};
pub use markup::Plain;
pub use meaning::{Doubt, Scope};
pub use sets::{Map, Named};
pub use words::is_known_word;

use crate::expr::{Expr, Var};
use crate::syntax::Diagnostic;
use meaning::Meaning;

/// The condition that an analyser printed, such as `x >= 0 && y == 2 * x` or `[ x in [1;5] ]`.
/// As in the language, a number holds if it is not 0.
pub fn condition(text: &str, resolve: &dyn Fn(&str) -> Option<Var>) -> Result<Expr, Diagnostic> {
    let claim = Claim::parse(text)?;
    Meaning::of_tool(&claim, resolve).condition(&claim.term)
}

/// That `subject` has the value that an analyser printed, such as `[0..10],0%2` or `{1; 2}`.
pub fn value(text: &str, subject: &Expr) -> Result<Expr, Diagnostic> {
    let claim = Claim::parse(text)?;
    Meaning::of_tool(&claim, &|_| None).has_value(subject, &claim.term)
}

#[cfg(test)]
mod tests;

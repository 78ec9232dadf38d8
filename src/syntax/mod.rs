//! Text to a checked tree, and back.

pub mod build;
mod check;
mod decode;
mod diagnostic;
mod labels;
mod limits;
mod mismatch;
mod parse;
mod print;
mod program;
mod pure;
mod scanner;
pub mod tree;
pub mod walk;

pub use decode::{characters, decode, decode_within};
pub use diagnostic::Diagnostic;
pub use labels::{label_all, with_all_points};
pub use limits::Limits;
pub use mismatch::{check_nesting, explain};
#[cfg(any(fuzzing, test))]
pub use parse::parse_within;
pub use parse::{is_name, is_unfinished, parse, parse_expression, parse_in_stages, parse_tree};
pub use print::Notation;
pub use program::{
    Field, FieldId, FunctionId, Origin, Owner, Point, PointId, Program, Scope, ScopeId, Variable,
};
pub use scanner::{Scanner, first, next, next_if};
pub use tree::{Name, Sort, Span, Tree};

#[cfg(test)]
pub mod tests;

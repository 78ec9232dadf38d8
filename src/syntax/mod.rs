//! Text to a checked tree, and back.

mod check;
mod decode;
mod diagnostic;
mod limits;
mod operators;
mod parse;
mod print;
mod program;
pub mod tree;

pub use decode::{characters, decode, decode_within};
pub use diagnostic::Diagnostic;
pub use limits::Limits;
pub use operators::{BinaryOp, CompareOp, MAX_BITS, NoResult, Precedence, UnaryOp};
pub use parse::{
    Claim, is_name, is_unfinished, parse, parse_claims, parse_expression, parse_tree, parse_within,
};
pub use print::Notation;
pub(crate) use program::index_type;
pub use program::{
    Field, FieldId, FunctionId, Owner, Point, PointId, Program, Scope, ScopeId, Var, Variable,
};
pub use tree::{Name, Sort, Span, Tree};

#[cfg(test)]
pub mod tests;

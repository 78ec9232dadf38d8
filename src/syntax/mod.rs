//! Text to a checked tree, and back.

mod check;
mod diagnostic;
mod limits;
mod operators;
mod print;
mod program;
pub mod tree;

pub use diagnostic::Diagnostic;
pub use limits::Limits;
pub use operators::{BinaryOp, CompareOp, MAX_BITS, NoResult, Precedence, UnaryOp};
pub use print::Notation;
pub(crate) use program::index_type;
pub use program::{
    Field, FieldId, FunctionId, Owner, Point, PointId, Program, Scope, ScopeId, Var, Variable,
};
pub use tree::{Name, Sort, Span, Tree};

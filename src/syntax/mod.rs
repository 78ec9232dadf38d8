//! Text to a checked tree, and back.

mod operators;
mod program;
pub mod tree;

pub use operators::{BinaryOp, CompareOp, MAX_BITS, NoResult, Precedence, UnaryOp};
pub(crate) use program::index_type;
pub use program::{
    Field, FieldId, FunctionId, Owner, Point, PointId, Program, Scope, ScopeId, Var, Variable,
};
pub use tree::{Name, Sort, Span, Tree};

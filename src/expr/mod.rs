//! Variables, operators, and pure and linear expressions.

mod expression;
pub mod linear;
mod operators;
mod var;

pub use expression::{Expr, Names};
pub use operators::{BinaryOp, CompareOp, MAX_BITS, NoResult, Precedence, UnaryOp};
pub use var::Var;

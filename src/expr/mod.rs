//! Variables, operators, and pure and linear expressions: the language in which domains are spoken to.
//!
//! An [`Expr`] is any expression without effects. A relational domain asks whether one is a
//! [`Linear`] form or a [`Constraint`], whatever way it was written:
//!
//! ```
//! use soundcheck::expr::{CompareOp, Constraint, Expr, Linear, Var};
//!
//! let [x, y] = [0, 1].map(|index| Expr::from(Var::new(index)));
//! let names = |var: Var| ["x", "y"][var.index()].to_owned();
//!
//! let twice = Expr::from(2) * (x.clone() - y.clone());
//! let constraint = Constraint::of(&twice.compare(CompareOp::Lt, 8.into())).unwrap();
//! assert_eq!(constraint.to_expr().display(&names).to_string(), "x <= y + 3");
//! assert_eq!(Linear::of(&(x * y)), None);
//! ```

mod expression;
pub(crate) mod linear;
mod operators;
mod var;

pub use expression::Expr;
pub(crate) use expression::Names;
pub use linear::{Constraint, Linear};
pub use operators::{BinaryOp, CompareOp, UnaryOp};
pub(crate) use operators::{MAX_BITS, NoResult, Precedence};
pub use var::Var;

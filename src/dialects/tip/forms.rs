//! TIP's own forms, as they stand in the tree until they are lowered: as calls of names that no
//! function can have.

use crate::syntax::tree::{Expr, ExprKind, Ident};

/// `alloc e`
pub const ALLOC: &str = "alloc";
/// `{f: e, g: e}`; the arguments are `e.f` and `e.g`.
pub const RECORD: &str = "{}";
/// A call of anything but a function's name. Its function is refused or left out.
pub const APPLY: &str = "()";
/// `error e`, as a call statement.
pub const ERROR: &str = "error";

pub fn form(name: &str, args: Vec<Expr>) -> ExprKind {
    ExprKind::Call(Ident::new(name), args)
}

/// One field of a [`RECORD`].
pub fn field(name: Ident, value: Expr) -> Expr {
    Expr::at(name.span, ExprKind::Field(value.into(), name))
}

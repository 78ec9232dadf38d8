//! What a C expression is translated to: a value, or a place in memory.

use super::numbers::{IntType, Number, literal};
use super::types::{CType, Class, Pointer, StructId};
use crate::expr::BinaryOp;
use crate::int::Int;
use crate::syntax::build::null;
use crate::syntax::tree::{Expr, ExprKind, Role, Stmt, StmtKind};

/// An expression with more nodes than this is computed once, so that the translation stays linear.
const REPEATABLE_SIZE: usize = 40;

/// What is left of a C expression once its side effects are emitted.
#[derive(Clone)]
pub enum Value {
    Number(Number),
    Pointer(Box<Address>),
    /// The temporaries that hold a copy of it, which nothing else refers to.
    Struct(StructId, Vec<Expr>),
    Void,
}

/// A pointer, as an object and a position in it.
#[derive(Clone)]
pub struct Address {
    pub ty: Pointer,
    pub base: Expr,
    /// Counted in elements, of however many dimensions.
    pub offset: Expr,
    /// The record that says whether the object still lives; `null` if it always does.
    pub life: Expr,
    /// As [`Place::scope`].
    pub scope: Option<usize>,
    /// For an array of arrays or one of its rows: its length, and [`Place::is_safe`].
    pub row: Option<(Expr, bool)>,
}

/// An lvalue. Its expressions may be written twice.
#[derive(Clone)]
pub struct Place {
    pub ty: CType,
    /// The class of its address.
    pub class: Class,
    pub at: Location,
    pub life: Expr,
    /// If it is reached through the name of a local: the depth of that local's block.
    pub scope: Option<usize>,
    /// Whether it is known to lie within an object, so that using it needs no check.
    pub is_safe: bool,
    /// Whether it is an array that lies among others in one object.
    pub is_row: bool,
}

#[derive(Clone)]
pub enum Location {
    /// The variables, fields or cell that hold it, one for each part of its type.
    Parts(Vec<Expr>),
    Object {
        base: Expr,
        offset: Expr,
    },
}

/// Whether anything uses the value of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    Value,
    Effects,
}

impl Value {
    pub fn int(value: impl Into<Int>) -> Value {
        Value::Number(Number::constant(value, IntType::INT))
    }

    /// The expressions that have yet to be evaluated.
    pub fn pending(&self) -> Vec<&Expr> {
        match self {
            Value::Number(number) => vec![&number.expr],
            Value::Pointer(address) => vec![&address.base, &address.offset, &address.life],
            Value::Struct(..) | Value::Void => Vec::new(),
        }
    }

    pub fn ty(&self) -> CType {
        match self {
            Value::Number(number) => CType::Int(number.ty),
            Value::Pointer(address) => CType::Pointer(address.ty.clone()),
            Value::Struct(id, _) => CType::Struct(*id),
            Value::Void => CType::Void,
        }
    }
}

impl From<Address> for Value {
    fn from(address: Address) -> Value {
        Value::Pointer(address.into())
    }
}

impl Address {
    /// The start of an object that always lives.
    pub fn of(base: Expr, ty: Pointer) -> Address {
        Address { ty, base, offset: literal(0), life: null(), scope: None, row: None }
    }

    /// `*self`
    pub fn pointee(self) -> Place {
        let Address { ty: Pointer { to, class }, base, offset, life, scope, .. } = self;
        let at = Location::Object { base, offset };
        Place { ty: (*to).clone(), class, at, life, scope, is_safe: false, is_row: true }
    }
}

impl Place {
    /// One that needs no check, and belongs to no local.
    pub fn safe(ty: &CType, class: Class, at: Location) -> Place {
        Place { ty: ty.clone(), class, at, life: null(), scope: None, is_safe: true, is_row: false }
    }

    /// Whether only variables of the language hold it.
    pub fn is_variable(&self) -> bool {
        let is_variable = |part: &Expr| matches!(part.kind, ExprKind::Var(_));
        matches!(&self.at, Location::Parts(parts) if parts.iter().all(is_variable))
    }
}

/// Whether evaluating it can choose, call or fail in arithmetic.
pub fn acts(expr: &Expr) -> bool {
    use BinaryOp::{Div, Rem, Shl, Shr};
    expr.has_effects()
        || expr.any(&mut |part| match &part.kind {
            ExprKind::Binary(Div | Rem | Shl | Shr, _, right) => {
                !matches!(&right.kind, ExprKind::Int(value) if value.is_positive())
            }
            _ => false,
        })
}

pub fn reads_memory(expr: &Expr) -> bool {
    use ExprKind::{Deref, Field, Index};
    expr.any(&mut |part| matches!(part.kind, Deref(_) | Field(..) | Index(..)))
}

/// Whether it may be written twice.
pub fn is_repeatable(expr: &Expr) -> bool {
    !expr.has_more_nodes_than(REPEATABLE_SIZE) && !acts(expr)
}

/// Whether statements change nothing, and only say what C requires of the expression after them.
pub fn only_requires(prelude: &[Stmt]) -> bool {
    prelude.iter().all(|statement| {
        matches!(statement.role.as_deref(), Some(Role::Requires(_)))
            && matches!(statement.kind, StmtKind::Assume(_) | StmtKind::Assert(_))
    })
}

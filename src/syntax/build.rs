//! Short ways to write trees.

use super::Name;
use super::tree::{Block, Declaration, Expr, ExprKind, Ident, Stmt, StmtKind, Type};
use crate::expr::{BinaryOp, CompareOp, UnaryOp};
use crate::int::Int;

pub fn int(value: impl Into<Int>) -> Expr {
    ExprKind::Int(value.into()).into()
}

pub fn var(name: &Name) -> Expr {
    ExprKind::Var(Ident::new(name.clone())).into()
}

pub fn null() -> Expr {
    ExprKind::Null.into()
}

/// `-operand`; of a literal, the literal that the parser would read.
pub fn negate(operand: Expr) -> Expr {
    match operand.kind {
        ExprKind::Int(value) => int(-value),
        _ => ExprKind::Unary(UnaryOp::Neg, operand.into()).into(),
    }
}

pub fn binary(left: Expr, op: BinaryOp, right: Expr) -> Expr {
    ExprKind::Binary(op, left.into(), right.into()).into()
}

/// `base + offset`, as a person would write it.
pub fn plus(base: Expr, offset: impl Into<Int>) -> Expr {
    let offset = offset.into();
    match &base.kind {
        ExprKind::Int(value) => int(value + offset),
        _ if offset.is_zero() => base,
        _ if offset.is_negative() => binary(base, BinaryOp::Sub, int(-offset)),
        _ => binary(base, BinaryOp::Add, int(offset)),
    }
}

pub fn compare(left: Expr, op: CompareOp, right: Expr) -> Expr {
    ExprKind::Compare(op, left.into(), right.into()).into()
}

pub fn not(operand: Expr) -> Expr {
    ExprKind::Not(operand.into()).into()
}

pub fn and(left: Expr, right: Expr) -> Expr {
    ExprKind::And(left.into(), right.into()).into()
}

pub fn or(left: Expr, right: Expr) -> Expr {
    ExprKind::Or(left.into(), right.into()).into()
}

pub fn input(low: Expr, high: Expr) -> Expr {
    ExprKind::Input(Some((low.into(), high.into()))).into()
}

pub fn field(record: Expr, name: &str) -> Expr {
    ExprKind::Field(record.into(), Ident::new(name)).into()
}

pub fn index(array: Expr, position: Expr) -> Expr {
    ExprKind::Index(array.into(), position.into()).into()
}

pub fn assign(target: Expr, value: Expr) -> Stmt {
    StmtKind::Assign { target, op: None, value }.into()
}

pub fn declare(ty: Type, name: &Name, value: Option<Expr>) -> Stmt {
    StmtKind::Declare(vec![Declaration { ty, name: Ident::new(name.clone()), value }]).into()
}

/// An `if` with no `else`.
pub fn when(test: Expr, then: Block) -> Stmt {
    StmtKind::If { test, then, otherwise: Vec::new() }.into()
}

pub fn goto(label: &Name) -> Stmt {
    StmtKind::Goto(Ident::new(label.clone())).into()
}

/// `block` with `label` at its start.
pub fn labelled(label: &Name, mut block: Block) -> Block {
    let takes_label =
        |first: &Stmt| first.label.is_none() && !matches!(first.kind, StmtKind::Declare(_));
    if !block.first().is_some_and(takes_label) {
        block.insert(0, StmtKind::Skip.into());
    }
    block[0].label = Some(Ident::new(label.clone()));
    block
}

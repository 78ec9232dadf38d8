//! Which features a program uses, so that shrinking stays within what an analyser supports.

use super::Feature::{self, *};
use super::Features;
use crate::harness::shrink::walk;
use crate::syntax::tree::{Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{BinaryOp, Tree, UnaryOp};

impl Features {
    /// The features that show in the form of a tree's statements and expressions.
    pub fn used_by(tree: &Tree) -> Features {
        let mut used = Vec::new();
        walk::statements(tree, &mut |statement| used.push(of_statement(statement)));
        walk::expressions(tree, &mut |expr| used.push(of_expression(expr)));
        used.into_iter().collect()
    }

    /// Whether a program may be given to an analyser that supports only these features.
    pub fn admit(self, tree: &Tree) -> bool {
        Features::used_by(tree).without(self.implied()) == Features::NONE
    }

    /// With the features that others cannot be written without.
    fn implied(self) -> Features {
        let needs = self.iter().flat_map(|feature| match feature {
            Multiply => &[Scale][..],
            Functions => &[Locals],
            Recursion => &[Functions, Locals, If],
            _ => &[],
        });
        self.with(needs.copied().collect())
    }
}

fn of_statement(statement: &Stmt) -> Feature {
    match &statement.kind {
        StmtKind::If { test, .. } | StmtKind::While { test, .. } if !is_condition(test) => {
            Conditional
        }
        StmtKind::Skip | StmtKind::Assign { .. } => Assign,
        StmtKind::Declare(_) | StmtKind::Block(_) => Locals,
        StmtKind::Call(..) | StmtKind::Return(_) => Functions,
        StmtKind::Assume(test) | StmtKind::Assert(test) if !is_condition(test) => Conditional,
        StmtKind::Assume(_) => Assume,
        StmtKind::Assert(_) => Assert,
        StmtKind::Print(_) => Print,
        StmtKind::If { .. } => If,
        StmtKind::While { .. } => While,
        StmtKind::DoWhile { .. } => Do,
        StmtKind::For { .. } => For,
        StmtKind::Goto(_) => Goto,
        StmtKind::Break | StmtKind::Continue => Break,
    }
}

fn of_expression(expr: &Expr) -> Feature {
    use ExprKind as E;
    let is_constant = |expr: &Expr| matches!(expr.kind, E::Int(_));
    match &expr.kind {
        E::Not(_) | E::And(..) | E::Or(..) if !expr.operands().all(is_condition) => Conditional,
        E::Not(_) | E::And(..) | E::Or(..) | E::Bool(_) => Logic,
        _ if expr.operands().any(is_condition) => Conditional,
        E::Binary(BinaryOp::Mul, a, b) if is_constant(a) || is_constant(b) => Scale,
        E::Binary(BinaryOp::Mul, ..) => Multiply,
        E::Binary(BinaryOp::Div | BinaryOp::Rem, ..) => Divide,
        E::Binary(BinaryOp::Add | BinaryOp::Sub, ..) | E::Unary(UnaryOp::Neg, _) => Assign,
        E::Binary(..) | E::Unary(..) => Bitwise,
        E::Int(_) | E::Var(_) | E::Null | E::Compare(..) => Assign,
        E::Conditional(..) => Conditional,
        E::Input(_) => Input,
        E::Index(..) | E::Len(_) | E::NewArray(_) => Arrays,
        E::AddressOf(_) | E::Deref(_) => Pointers,
        E::Field(..) | E::New(_) => Records,
        E::Call(..) => Functions,
    }
}

fn is_condition(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Compare(..) | Not(_) | And(..) | Or(..) | Bool(_))
}

//! Which features a program uses, so that shrinking stays within what an analyser supports.

use super::Feature::*;
use super::{Feature, Features};
use crate::expr::{BinaryOp, UnaryOp};
use crate::syntax::tree::{Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{Tree, walk};

impl Features {
    /// The features that show in the form of a tree's statements and expressions.
    pub fn used_by(tree: &Tree) -> Features {
        let mut used = Vec::new();
        walk::statements(tree, &mut |it| used.extend([of_statement(it), of_its_expressions(it)]));
        walk::expressions(tree, &mut |expr| used.push(of_expression(expr)));
        used.into_iter().collect()
    }

    /// Whether a program may be given to an analyser that supports only these features.
    pub fn admit(self, tree: &Tree) -> bool {
        let mut has_null = false;
        walk::expressions(tree, &mut |expr| has_null |= expr.kind == ExprKind::Null);
        Features::used_by(tree).without(self.implied()) == Features::NONE
            && (!has_null || self.has(Pointers) || self.has(Records))
            && !has_an_empty_body(tree)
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

/// The grammar of a textbook has no empty sequence of statements.
fn has_an_empty_body(tree: &Tree) -> bool {
    let mut found = tree.body.is_empty() && tree.functions.is_empty();
    walk::statements(tree, &mut |statement| {
        found |= match &statement.kind {
            StmtKind::If { then: body, .. }
            | StmtKind::While { body, .. }
            | StmtKind::DoWhile { body, .. }
            | StmtKind::For { body, .. } => body.is_empty(),
            _ => false,
        }
    });
    found
}

/// What a statement needs for the way in which it uses its expressions.
fn of_its_expressions(statement: &Stmt) -> Feature {
    match &statement.kind {
        StmtKind::If { test, .. }
        | StmtKind::While { test, .. }
        | StmtKind::DoWhile { test, .. }
        | StmtKind::For { test, .. }
        | StmtKind::Assume(test)
        | StmtKind::Assert(test)
            if !is_condition(test) =>
        {
            Conditional
        }
        _ if statement.exprs().into_iter().any(has_an_effect_inside) => Effects,
        _ => Assign,
    }
}

/// Whether a call is an operand, or an `input` is one of arithmetic.
fn has_an_effect_inside(expr: &Expr) -> bool {
    expr.any(&mut |outer| {
        outer.operands().any(|operand| match operand.kind {
            ExprKind::Call(..) => true,
            ExprKind::Input(_) => matches!(outer.kind, ExprKind::Binary(..) | ExprKind::Unary(..)),
            _ => false,
        })
    })
}

fn of_statement(statement: &Stmt) -> Feature {
    match &statement.kind {
        StmtKind::Skip | StmtKind::Assign { .. } => Assign,
        StmtKind::Declare(_) | StmtKind::Block(_) => Locals,
        StmtKind::Call(..) | StmtKind::Return(_) => Functions,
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

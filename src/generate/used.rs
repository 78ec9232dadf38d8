//! Which features a program uses, so that shrinking stays within what an analyser supports.

use super::Feature::*;
use super::{Feature, Features};
use crate::expr::{BinaryOp, UnaryOp};
use crate::syntax::tree::{Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{Tree, walk};

impl Features {
    /// The features that show in the form of a tree's statements and expressions.
    pub(crate) fn used_by(tree: &Tree) -> Features {
        let mut used = Vec::new();
        walk::statements(tree, &mut |it| used.extend([of_statement(it), of_its_expressions(it)]));
        walk::expressions(tree, &mut |expr| {
            used.extend([of_expression(expr), of_its_operands(expr)])
        });
        let mut has_general_test = false;
        walk::statements(tree, &mut |it| has_general_test |= test_of(it).is_some_and(is_general));
        walk::expressions(tree, &mut |expr| {
            has_general_test |= is_condition(expr) && is_general(expr)
        });
        let parts = [UnboundedInput, VariableRanges, Quotient, Remainder, Shifts];
        let unused = parts.into_iter().filter(|part| !used.contains(part));
        let unused = unused.chain((!has_general_test).then_some(GeneralTests));
        unused.fold(used.iter().copied().collect(), Features::except)
    }

    /// Whether a program may be given to an analyser that supports only these features.
    pub(crate) fn admit(self, tree: &Tree) -> bool {
        let (allowed, mut has_null) = (self.implied(), false);
        walk::expressions(tree, &mut |expr| has_null |= expr.kind == ExprKind::Null);
        Features::used_by(tree).iter().all(|feature| allowed.has(feature))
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
        self.with(Features::from_iter(needs.copied()).except(GeneralTests))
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

fn test_of(statement: &Stmt) -> Option<&Expr> {
    match &statement.kind {
        StmtKind::If { test, .. }
        | StmtKind::While { test, .. }
        | StmtKind::DoWhile { test, .. }
        | StmtKind::For { test, .. }
        | StmtKind::Assume(test)
        | StmtKind::Assert(test) => Some(test),
        _ => None,
    }
}

/// Whether a test is anything but `variable op constant`, or logic over such tests.
fn is_general(test: &Expr) -> bool {
    match &test.kind {
        ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) => test.operands().any(is_general),
        ExprKind::Compare(_, a, b) => !(matches!(a.kind, ExprKind::Var(_)) && is_constant(b)),
        _ => true,
    }
}

fn is_constant(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Int(_))
}

/// What a statement needs for the way in which it uses its expressions.
fn of_its_expressions(statement: &Stmt) -> Feature {
    if test_of(statement).is_some_and(|test| !is_condition(test)) {
        Conditional
    } else if statement.exprs().into_iter().any(has_an_effect_inside) {
        Effects
    } else {
        Assign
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

/// Logic over numbers, and arithmetic over conditions, need `conditional`.
fn of_its_operands(expr: &Expr) -> Feature {
    let is_logic = matches!(expr.kind, ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..));
    if expr.operands().all(|operand| is_condition(operand) == is_logic) {
        Assign
    } else {
        Conditional
    }
}

fn of_expression(expr: &Expr) -> Feature {
    use ExprKind as E;
    match &expr.kind {
        E::Not(_) | E::And(..) | E::Or(..) | E::Bool(_) => Logic,
        E::Binary(BinaryOp::Mul, a, b) if is_constant(a) || is_constant(b) => Scale,
        E::Binary(BinaryOp::Mul, ..) => Multiply,
        E::Binary(BinaryOp::Div, ..) => Quotient,
        E::Binary(BinaryOp::Rem, ..) => Remainder,
        E::Binary(BinaryOp::Shl | BinaryOp::Shr, ..) => Shifts,
        E::Binary(BinaryOp::Add | BinaryOp::Sub, ..) | E::Unary(UnaryOp::Neg, _) => Assign,
        E::Binary(..) | E::Unary(..) => Bitwise,
        E::Int(_) | E::Var(_) | E::Null | E::Compare(..) => Assign,
        E::Conditional(..) => Conditional,
        E::Input(None) => UnboundedInput,
        E::Input(_) if expr.operands().all(is_constant) => Input,
        E::Input(_) => VariableRanges,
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

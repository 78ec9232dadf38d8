//! Propagating and folding constants in one expression.

use std::sync::Arc;

use indexmap::IndexSet;

use super::changes::{Changes, Keep};
use super::dead::SilentAssignments;
use super::facts::Facts;
use crate::cfg::Init;
use crate::domains::{Numeric, StateDomain};
use crate::expr::{self, BinaryOp, Var};
use crate::int::Int;
use crate::lattice::Lattice;
use crate::syntax::tree::{Expr, ExprKind};
use crate::syntax::{PointId, Sort, build};

/// A larger constant reads better as the expression that computes it.
const MAX_LITERAL_BITS: u64 = 256;

/// The state of one pass over the tree.
pub struct Folder<'a> {
    pub facts: &'a Facts,
    pub keep: Keep,
    pub changes: Changes,
    /// The point of the statement in hand.
    pub point: PointId,
    /// What holds where the expression in hand is evaluated.
    pub numbers: Numeric,
    /// Variables that may be unassigned, but that every way here has read, and so fixed.
    pub read: IndexSet<Var>,
    pub silent: SilentAssignments,
}

/// What is known of an expression once it is folded.
pub struct Folded {
    /// Whether a run that skipped it would be the same run.
    pub silent: bool,
    /// The expression as a domain reads it, if it is one over integer variables alone.
    pure: Option<expr::Expr>,
}

impl Folder<'_> {
    /// Folds a condition, of which only the truth matters.
    pub fn test(&mut self, test: &mut Expr) -> Folded {
        self.fold(test, true)
    }

    pub fn value(&mut self, value: &mut Expr) -> Folded {
        self.fold(value, false)
    }

    fn fold(&mut self, expr: &mut Expr, is_test: bool) -> Folded {
        let operands = self.fold_operands(expr);
        let mut silent = self.is_silent_itself(expr) && operands.iter().all(|it| it.silent);
        let mut pure = pure_form(expr, &operands);
        if self.keep == Keep::Nothing
            && let Some(deciding) = deciding_operand(expr, is_test)
        {
            self.changes.folded += 1;
            let kept = expr.operands_mut().nth(deciding).expect("it is one of the operands");
            *expr = std::mem::replace(kept, ExprKind::Null.into());
            (silent, pure) = (operands[deciding].silent, operands[deciding].pure.clone());
        }
        let is_literal = matches!(expr.kind, ExprKind::Int(_) | ExprKind::Bool(_));
        let as_truth = is_test || is_boolean(expr);
        let foldable = pure.as_ref().filter(|_| silent && !is_literal);
        if let Some(value) = foldable.and_then(|pure| self.constant(pure, as_truth)) {
            self.changes.folded += 1;
            expr.kind = if is_test {
                ExprKind::Bool(!value.is_zero())
            } else {
                ExprKind::Int(value.clone())
            };
            pure = Some(value.into());
        }
        respell_negative_offset(expr);
        Folded { silent, pure }
    }

    fn fold_operands(&mut self, expr: &mut Expr) -> Vec<Folded> {
        use ExprKind::{And, Conditional, Not, Or};
        let (tests, always_evaluated) = match expr.kind {
            Not(_) | Conditional(..) => (1, 1),
            And(..) | Or(..) => (2, 1),
            _ => (0, usize::MAX),
        };
        let each = expr.operands_mut().enumerate().map(|(position, operand)| {
            let already = self.read.len();
            let folded = self.fold(operand, position < tests);
            if position >= always_evaluated {
                self.read.truncate(already);
            }
            folded
        });
        each.collect()
    }

    /// Whether the outermost operation is silent. It also notes what that operation does.
    fn is_silent_itself(&mut self, expr: &Expr) -> bool {
        use ExprKind::*;
        let is_integer = expr.sort == Sort::Int;
        let silent = match &expr.kind {
            Input(_) => false,
            Call(..) => {
                self.forget_shared();
                false
            }
            // The first read of an arbitrary integer is a choice.
            Var(name) if is_integer && self.facts.may_be_unassigned(self.point, name.var()) => {
                !self.facts.has_jumps() && !self.read.insert(name.var())
            }
            Index(..) | Field(..) | Deref(_) if is_integer && self.facts.cfg.init == Init::Any => {
                false
            }
            Binary(..) | Index(..) | Field(..) | Deref(_) | Len(_) | NewArray(_) => {
                !self.facts.may_fail(expr.span)
            }
            _ => true,
        };
        silent && (is_integer || self.keep == Keep::Nothing)
    }

    /// Forgets the variables that a call could change.
    fn forget_shared(&mut self) {
        self.numbers.retain(&|var| !self.facts.cfg.is_shared(var));
    }

    /// The one value that `expr` has here; as a truth, that is 1 or 0.
    fn constant(&self, expr: &expr::Expr, as_truth: bool) -> Option<Int> {
        let is_impossible = |condition: &expr::Expr| {
            let mut state = self.numbers.clone();
            state.assume(condition);
            state.is_bottom()
        };
        let value = if expr.vars().is_empty() {
            expr.evaluate(&|_| Int::ZERO).ok()?
        } else if !as_truth {
            self.numbers.range(expr).as_constant()?.clone()
        } else if is_impossible(expr) {
            Int::ZERO
        } else {
            is_impossible(&!expr).then_some(Int::ONE)?
        };
        let value = if as_truth { Int::from(!value.is_zero()) } else { value };
        (value.bits() <= MAX_LITERAL_BITS).then_some(value)
    }
}

fn pure_form(expr: &Expr, operands: &[Folded]) -> Option<expr::Expr> {
    let operand = |position: usize| operands[position].pure.clone();
    let shared = |position| operand(position).map(Arc::new);
    Some(match &expr.kind {
        ExprKind::Int(_) | ExprKind::Bool(_) => literal(expr)?.into(),
        ExprKind::Var(name) if expr.sort == Sort::Int => name.var().into(),
        ExprKind::Unary(op, _) => expr::Expr::Unary(*op, shared(0)?),
        ExprKind::Binary(op, ..) => operand(0)?.binary(*op, operand(1)?),
        ExprKind::Compare(op, ..) => operand(0)?.compare(*op, operand(1)?),
        ExprKind::Not(_) => expr::Expr::Not(shared(0)?),
        ExprKind::And(..) => operand(0)?.and(operand(1)?),
        ExprKind::Or(..) => operand(0)?.or(operand(1)?),
        ExprKind::Conditional(..) => expr::Expr::Conditional(shared(0)?, shared(1)?, shared(2)?),
        _ => return None,
    })
}

/// The position of an operand that can stand for the whole: `x` in `x + 0` and in `true && x`.
fn deciding_operand(expr: &Expr, is_test: bool) -> Option<usize> {
    let is = |operand: &Expr, value: i64| literal(operand) == Some(value.into());
    let connective = |left: &Expr, right: &Expr, unit: bool| {
        let (position, kept) = match (truth(left), truth(right)) {
            (Some(first), _) if first == unit => (1, right),
            (Some(_), _) => (0, left),
            (None, second) if second == Some(unit) => (0, left),
            _ => return None,
        };
        (is_test || is_boolean(kept)).then_some(position)
    };
    match &expr.kind {
        ExprKind::Conditional(test, ..) => truth(test).map(|holds| if holds { 1 } else { 2 }),
        ExprKind::And(left, right) => connective(left, right, true),
        ExprKind::Or(left, right) => connective(left, right, false),
        ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub, _, right) if is(right, 0) => Some(0),
        ExprKind::Binary(BinaryOp::Mul | BinaryOp::Div, _, right) if is(right, 1) => Some(0),
        ExprKind::Binary(BinaryOp::Add, left, _) if is(left, 0) => Some(1),
        ExprKind::Binary(BinaryOp::Mul, left, _) if is(left, 1) => Some(1),
        _ => None,
    }
}

/// `x + -3` as `x - 3`.
fn respell_negative_offset(expr: &mut Expr) {
    if let ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), _, right) = &mut expr.kind
        && let Some(offset) = literal(right).filter(Int::is_negative)
    {
        *op = if *op == BinaryOp::Add { BinaryOp::Sub } else { BinaryOp::Add };
        **right = build::int(-offset);
    }
}

fn is_boolean(expr: &Expr) -> bool {
    use ExprKind::{And, Bool, Compare, Not, Or};
    matches!(expr.kind, Bool(_) | Compare(..) | Not(_) | And(..) | Or(..))
}

fn literal(expr: &Expr) -> Option<Int> {
    match &expr.kind {
        ExprKind::Int(value) => Some(value.clone()),
        ExprKind::Bool(truth) => Some((*truth).into()),
        _ => None,
    }
}

/// Whether a test holds, if it is a literal.
pub fn truth(test: &Expr) -> Option<bool> {
    literal(test).map(|value| !value.is_zero())
}

//! Expressions to actions, leaving a pure remainder.
//!
//! Whatever can fail, choose, call or touch memory becomes an action, in source order. An operand
//! that is still pending when a later one acts is first read, or saved if a call could change it.

use std::sync::Arc;

use super::Lowering;
use crate::cfg::{Action, Call, CheckKind, Edge, NodeId, Operand, Place, Test};
use crate::expr::{BinaryOp, CompareOp, Expr, Var};
use crate::syntax::tree::{self, ExprKind, Ident};
use crate::syntax::{FieldId, FunctionId, Sort, Span};

/// The check that `op` makes, as a comparison of its right operand with 0.
fn guard(op: BinaryOp) -> Option<(CheckKind, CompareOp)> {
    match op {
        BinaryOp::Div | BinaryOp::Rem => Some((CheckKind::Division, CompareOp::Ne)),
        BinaryOp::Shl | BinaryOp::Shr => Some((CheckKind::Bounds, CompareOp::Ge)),
        _ => None,
    }
}

fn can_fail(op: BinaryOp, right: &tree::Expr) -> bool {
    guard(op).is_some_and(|(_, comparison)| match &right.kind {
        ExprKind::Int(value) => !comparison.holds(&value.signum(), &0),
        _ => true,
    })
}

/// Whether evaluating `expr` takes an action, beyond checks that cannot fail.
fn acts(expr: &tree::Expr) -> bool {
    use ExprKind::*;
    expr.any(&mut |expr| match &expr.kind {
        Binary(op, _, right) => can_fail(*op, right),
        Input(_) | Index(..) | Len(_) | Deref(_) | Field(..) | Call(..) => true,
        _ => expr.sort != Sort::Int,
    })
}

fn calls(expr: &tree::Expr) -> bool {
    expr.any(&mut |expr| matches!(expr.kind, ExprKind::Call(..)))
}

/// Whether a test cannot be one [`Test`], because a part that may be skipped acts.
pub(super) fn needs_branches(test: &tree::Expr) -> bool {
    match &test.kind {
        ExprKind::Not(inner) => needs_branches(inner),
        ExprKind::And(left, right) | ExprKind::Or(left, right) => acts(right) || acts(left),
        _ => false,
    }
}

impl Lowering<'_> {
    /// Goes to `then` if `test` holds and to `otherwise` if not, ending the current node.
    pub(super) fn branch(&mut self, test: &tree::Expr, then: NodeId, otherwise: NodeId) {
        match &test.kind {
            ExprKind::Not(inner) => self.branch(inner, otherwise, then),
            ExprKind::And(left, right) | ExprKind::Or(left, right) if needs_branches(test) => {
                let second = self.helper();
                match test.kind {
                    ExprKind::And(..) => self.branch(left, second, otherwise),
                    _ => self.branch(left, then, second),
                }
                self.node = second;
                self.branch(right, then, otherwise);
            }
            _ => {
                let test = self.test(test);
                self.branch_on(test, then, otherwise);
            }
        }
    }

    pub(super) fn test(&mut self, test: &tree::Expr) -> Test {
        match &test.kind {
            ExprKind::Not(inner) => self.test(inner).negated(),
            ExprKind::Compare(op, left, right) if left.sort != Sort::Int => {
                let mut first = self.reference(left);
                if calls(right) {
                    first = first.map(|var| self.save(var));
                }
                Test::Alias {
                    left: first,
                    right: self.reference(right),
                    same: *op == CompareOp::Eq,
                }
            }
            _ if test.sort != Sort::Int => Test::not_null(self.reference(test)),
            _ => Test::Int(self.integer(test)),
        }
    }

    pub(super) fn operand(&mut self, expr: &tree::Expr) -> Operand {
        match expr.sort {
            Sort::Int => Operand::Int(self.integer(expr)),
            _ => Operand::Reference(self.reference(expr)),
        }
    }

    fn reference(&mut self, expr: &tree::Expr) -> Option<Var> {
        match &expr.kind {
            ExprKind::Null => None,
            ExprKind::Var(name) => Some(name.var()),
            _ => Some(self.compute(expr)),
        }
    }

    pub(super) fn integer(&mut self, expr: &tree::Expr) -> Expr {
        use ExprKind::*;
        match &expr.kind {
            Int(value) => Expr::Const(value.clone()),
            Bool(truth) => Expr::Const((*truth).into()),
            Var(name) => Expr::Var(name.var()),
            Unary(op, operand) => Expr::Unary(*op, Arc::new(self.integer(operand))),
            Binary(op, left, right) => {
                let left = self.integer(left);
                self.arithmetic(expr, expr.span, *op, left, right)
            }
            _ if !is_pure_at_the_top(expr) => Expr::Var(self.compute(expr)),
            Compare(op, left, right) => {
                let (left, right) = self.pair(left, right);
                left.compare(*op, right)
            }
            Not(operand) => Expr::Not(Arc::new(self.integer(operand))),
            And(left, right) => self.integer(left).and(self.integer(right)),
            Or(left, right) => self.integer(left).or(self.integer(right)),
            Conditional(test, then, otherwise) => {
                let [a, b, c] = [test, then, otherwise].map(|part| Arc::new(self.integer(part)));
                Expr::Conditional(a, b, c)
            }
            _ => Expr::Var(self.compute(expr)),
        }
    }

    /// `left op right`, with its check.
    pub(super) fn arithmetic<T>(
        &mut self,
        origin: &T,
        span: Span,
        op: BinaryOp,
        left: Expr,
        right: &tree::Expr,
    ) -> Expr {
        let (left, fallible) = (self.hold(left, [right]), can_fail(op, right));
        if fallible && !acts(right) {
            self.read(&left);
        }
        let right = self.integer(right);
        if let Some((kind, comparison)) = guard(op) {
            let test =
                if fallible { right.clone().compare(comparison, 0.into()) } else { Expr::TRUE };
            self.check(kind, origin, span, Test::Int(test));
        }
        left.binary(op, right)
    }

    fn pair(&mut self, left: &tree::Expr, right: &tree::Expr) -> (Expr, Expr) {
        let left = self.integer(left);
        (self.hold(left, [right]), self.integer(right))
    }

    /// Fixes `value` before the `later` operands are evaluated.
    fn hold<'e>(
        &mut self,
        value: Expr,
        later: impl IntoIterator<Item = &'e tree::Expr> + Copy,
    ) -> Expr {
        if value.as_const().is_some() || !later.into_iter().any(acts) {
            return value;
        }
        if later.into_iter().any(calls) && self.call_may_change(&value) {
            let saved = self.temporary(Sort::Int);
            self.emit(Action::Assign(saved, Operand::Int(value)));
            return Expr::Var(saved);
        }
        self.read(&value);
        value
    }

    fn call_may_change(&self, value: &Expr) -> bool {
        value.vars().into_iter().any(|var| self.cfg.is_shared(var))
    }

    /// The reference in `var`, kept safe from a call.
    fn save(&mut self, var: Var) -> Var {
        if !self.cfg.is_shared(var) {
            return var;
        }
        let saved = self.temporary(self.cfg.var(var).sort);
        self.emit(Action::Assign(saved, Operand::Reference(Some(var))));
        saved
    }

    pub(super) fn read(&mut self, value: &Expr) {
        if value.as_const().is_none() {
            self.emit(Action::Read(value.clone()));
        }
    }

    fn compute(&mut self, expr: &tree::Expr) -> Var {
        let result = self.temporary(expr.sort);
        self.compute_into(result, expr);
        result
    }

    /// `target = expr`, where `target` is written last.
    pub(super) fn compute_into(&mut self, target: Var, expr: &tree::Expr) {
        use ExprKind::*;
        let action = match &expr.kind {
            Input(range) => Action::Input(target, range.as_ref().map(|(a, b)| self.pair(a, b))),
            Index(..) | Deref(_) | Field(..) => Action::Load(target, self.place(expr, None)),
            Len(array) => {
                let array = self.base(array);
                self.check_not_null(expr, array);
                Action::Length(target, array)
            }
            AddressOf(name) => Action::AddressOf(target, name.var()),
            New(record) => Action::NewRecord(target, self.site(expr, Some(record.clone()))),
            NewArray(length) => {
                let length = self.integer(length);
                let test = Test::Int(length.clone().compare(CompareOp::Ge, 0.into()));
                self.check(CheckKind::Bounds, expr, expr.span, test);
                Action::NewArray(target, self.site(expr, None), length)
            }
            Call(name, args)
                if self.cfg.is_temporary(target) && Some(target) != self.body.result =>
            {
                return self.call(name, args, Some(target));
            }
            Conditional(test, then, otherwise) if !is_pure_at_the_top(expr) => {
                return self.choose(test, |this, holds| {
                    this.compute_into(target, if holds { then } else { otherwise });
                });
            }
            Compare(..) | Not(_) | And(..) | Or(..) if !is_pure_at_the_top(expr) => {
                return self.choose(expr, |this, holds| {
                    this.emit(Action::Assign(target, Operand::Int(Expr::Const(holds.into()))));
                });
            }
            _ => Action::Assign(target, self.operand(expr)),
        };
        self.emit(action);
    }

    /// Branches on `test`, lowers each arm, and goes on where they meet.
    fn choose(&mut self, test: &tree::Expr, mut arm: impl FnMut(&mut Self, bool)) {
        let [then, otherwise, after] = [(); 3].map(|()| self.helper());
        self.branch(test, then, otherwise);
        for (node, holds) in [(then, true), (otherwise, false)] {
            self.node = node;
            arm(self, holds);
            self.flow_into(after);
        }
    }

    /// The variable that holds the pointer or array `expr`.
    fn base(&mut self, expr: &tree::Expr) -> Var {
        self.reference(expr).unwrap_or_else(|| self.compute(expr))
    }

    fn check_not_null(&mut self, origin: &tree::Expr, base: Var) {
        self.check(CheckKind::Null, origin, origin.span, Test::not_null(Some(base)));
    }

    /// Finds and checks the cell that `expr` names, and keeps it fixed while `later` is evaluated.
    pub(super) fn place(&mut self, expr: &tree::Expr, later: Option<&tree::Expr>) -> Place {
        let mut operands = expr.operands();
        let mut base = self.base(operands.next().unwrap_or(expr));
        let index = operands.next().map(|index| {
            if calls(index) {
                base = self.save(base);
            }
            let index = self.integer(index);
            self.read(&index);
            index
        });
        self.check_not_null(expr, base);
        if let Some(index) = &index {
            let length = self.temporary(Sort::Int);
            self.emit(Action::Length(length, base));
            let below = index.clone().compare(CompareOp::Lt, length.into());
            let inside = index.clone().compare(CompareOp::Ge, 0.into()).and(below);
            self.check(CheckKind::Bounds, expr, expr.span, Test::Int(inside));
        }
        let later = later.filter(|later| calls(later));
        if later.is_some() {
            base = self.save(base);
        }
        match (index, &expr.kind) {
            (Some(index), _) => Place::Element(base, self.hold(index, later)),
            (None, ExprKind::Field(_, name)) => Place::Field(base, FieldId::new(name.id)),
            (None, _) => Place::Deref(base),
        }
    }

    pub(super) fn call(&mut self, name: &Ident, args: &[tree::Expr], result: Option<Var>) {
        let operand = |(position, arg)| {
            let later: &[tree::Expr] = &args[position + 1..];
            match self.operand(arg) {
                Operand::Int(value) => Operand::Int(self.hold(value, later)),
                Operand::Reference(Some(var)) if later.iter().any(calls) => {
                    Operand::Reference(Some(self.save(var)))
                }
                unchanging => unchanging,
            }
        };
        let args = args.iter().enumerate().map(operand).collect();
        let callee = self.routine_of(FunctionId::new(name.id));
        let next = Edge::to(self.helper());
        self.push_call(Call { node: self.node, callee, args, result, next });
    }
}

/// Whether a comparison, connective or `?:` can stay inside a pure expression.
fn is_pure_at_the_top(expr: &tree::Expr) -> bool {
    let integers = expr.operands().all(|operand| operand.sort == Sort::Int);
    let conditional =
        matches!(expr.kind, ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Conditional(..));
    integers && !(conditional && expr.operands().skip(1).any(acts))
}

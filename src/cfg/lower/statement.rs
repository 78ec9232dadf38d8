//! Statements to nodes and edges.

use super::{Goto, Loop, Lowering};
use crate::cfg::{Action, CheckKind, Edge, Exit, NodeId, Operand, RoutineId, Test};
use crate::expr::{BinaryOp, Expr, Var};
use crate::syntax::PointId;
use crate::syntax::tree::{self, Declaration, ExprKind, Role, Stmt, StmtKind};

impl Lowering<'_> {
    pub(super) fn statements(&mut self, block: &[Stmt]) {
        block.iter().for_each(|stmt| self.statement(stmt));
    }

    fn block(&mut self, block: &[Stmt]) {
        let depth = self.body.in_scope.len();
        self.statements(block);
        self.close_scope(depth);
    }

    fn close_scope(&mut self, depth: usize) {
        self.discard_from(depth);
        self.body.in_scope.truncate(depth);
    }

    /// Discards the locals in scope but for the first `depth`.
    fn discard_from(&mut self, depth: usize) {
        for index in (depth..self.body.in_scope.len()).rev() {
            let var = self.body.in_scope[index];
            if !self.is_input(var) {
                self.emit(Action::Discard(var));
            }
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        if let Some(point) = stmt.point {
            self.statement = point;
            // The point of a `for` is its head, which comes after its initialiser.
            let is_for = matches!(stmt.kind, StmtKind::For { .. });
            let node = self.flow_into_new((!is_for).then_some(point));
            if stmt.label.is_some() {
                self.body.labels.insert(point, (node, self.body.in_scope.clone()));
            }
        } else if matches!(stmt.kind, StmtKind::While { .. } | StmtKind::DoWhile { .. }) {
            // A turn must not repeat the actions before the loop.
            self.flow_into_new(None);
        }
        self.role.clone_from(&stmt.role);
        let writes = self.with_text && matches!(stmt.role.as_deref(), Some(Role::Writes(..)));
        match &stmt.kind {
            _ if writes => self.write(stmt),
            StmtKind::Skip => {}
            StmtKind::Declare(names) => names.iter().for_each(|name| self.declare(name)),
            StmtKind::Assign { target, op, value } => self.assign(stmt, target, *op, value),
            StmtKind::Call(name, args) => self.call(name, args, None),
            StmtKind::Assume(test) => {
                self.claim(test, |this, test| this.emit(Action::Assume(test)))
            }
            StmtKind::Assert(test) => {
                self.claim(test, |this, test| this.check(CheckKind::Assert, stmt, stmt.span, test));
            }
            StmtKind::Print(value) => {
                let value = self.integer(value);
                self.emit(Action::Print(value));
            }
            StmtKind::Block(block) => self.block(block),
            StmtKind::If { test, then, otherwise } => self.conditional(test, then, otherwise),
            StmtKind::While { test, body } => self.repeat(self.node, test, &[], body),
            StmtKind::DoWhile { body, test } => self.do_while(stmt, body, test),
            StmtKind::For { init, test, step, body } => {
                let depth = self.body.in_scope.len();
                self.statements(init);
                let head = self.flow_into_new(stmt.point);
                self.role.clone_from(&stmt.role);
                self.repeat(head, test, step, body);
                self.close_scope(depth);
            }
            StmtKind::Goto(label) => {
                let (from, in_scope) = (self.node, self.body.in_scope.clone());
                self.body.gotos.push(Goto { from, in_scope, label: PointId::new(label.id) });
                self.node = self.helper();
            }
            StmtKind::Break => self.leave_loop(|innermost| innermost.after),
            StmtKind::Continue => self.leave_loop(|innermost| innermost.next_turn),
            StmtKind::Return(Some(value)) => self.return_value(value),
            StmtKind::Return(None) => self.return_nothing(),
        }
        self.release_temporaries(&[self.node]);
    }

    /// Prints the point of a statement that writes text, and then its value, or 0 if it has none.
    fn write(&mut self, stmt: &Stmt) {
        let value = match &stmt.kind {
            StmtKind::Print(value) => self.integer(value),
            StmtKind::Declare(names) if let [only] = &names[..] => {
                self.declare(only);
                only.name.var().into()
            }
            _ => 0.into(),
        };
        self.emit(Action::Print(Expr::Const(self.statement.0.into())));
        self.emit(Action::Print(value));
    }

    fn declare(&mut self, declaration: &Declaration) {
        let var = declaration.name.var();
        if !self.cfg.is_global(var) {
            self.body.in_scope.push(var);
            if !self.is_input(var) {
                self.emit(Action::Declare(var));
            }
        }
        if let Some(value) = &declaration.value {
            self.compute_into(var, value);
        }
    }

    fn assign(
        &mut self,
        stmt: &Stmt,
        target: &tree::Expr,
        op: Option<BinaryOp>,
        value: &tree::Expr,
    ) {
        let place = match (&target.kind, op) {
            (ExprKind::Var(name), None) => return self.compute_into(name.var(), value),
            (ExprKind::Var(name), Some(op)) => {
                let result = self.arithmetic(stmt, stmt.span, op, name.var().into(), value);
                return self.emit(Action::Assign(name.var(), Operand::Int(result)));
            }
            _ => self.place(target, Some(value)),
        };
        let value = match op {
            None => self.operand(value),
            Some(op) => {
                let old = self.temporary(target.sort);
                self.emit(Action::Load(old, place.clone()));
                Operand::Int(self.arithmetic(stmt, stmt.span, op, old.into(), value))
            }
        };
        self.emit(Action::Store(place, value));
    }

    /// An `assume` or an `assert`. A test that needs branches is claimed at the end of each.
    fn claim(&mut self, test: &tree::Expr, mut emit: impl FnMut(&mut Self, Test)) {
        if !super::expression::needs_branches(test) {
            let test = self.test(test);
            return emit(self, test);
        }
        let [holds, fails, after] = [(); 3].map(|()| self.helper());
        self.branch(test, holds, fails);
        for (node, truth) in [(holds, Expr::TRUE), (fails, Expr::FALSE)] {
            self.node = node;
            emit(self, Test::Int(truth));
            self.flow_into(after);
        }
    }

    /// Branches on the test of an `if` or a loop, to two new nodes.
    fn fork(&mut self, test: &tree::Expr) -> [NodeId; 2] {
        let arms = [self.helper(), self.helper()];
        self.branch(test, arms[0], arms[1]);
        self.release_temporaries(&arms);
        arms
    }

    fn conditional(&mut self, test: &tree::Expr, then: &[Stmt], otherwise: &[Stmt]) {
        let arms = self.fork(test);
        let after = self.helper();
        for (arm, block) in arms.into_iter().zip([then, otherwise]) {
            self.node = arm;
            self.block(block);
            self.flow_into(after);
        }
    }

    /// A `while`, or a `for` after its initialiser.
    fn repeat(&mut self, head: NodeId, test: &tree::Expr, step: &[Stmt], body: &[Stmt]) {
        let [turn, after] = self.fork(test);
        self.node = turn;
        self.loop_body(body, after);
        self.block(step);
        self.jump(head);
        self.node = after;
    }

    fn do_while(&mut self, stmt: &Stmt, body: &[Stmt], test: &tree::Expr) {
        let (head, after) = (self.node, self.helper());
        self.loop_body(body, after);
        self.role.clone_from(&stmt.role);
        for (arm, target) in self.fork(test).into_iter().zip([head, after]) {
            self.node = arm;
            self.jump(target);
        }
        self.node = after;
    }

    /// Lowers the body, and goes on where it and each `continue` in it end.
    fn loop_body(&mut self, body: &[Stmt], after: NodeId) {
        let (statement, next_turn) = (self.statement, self.helper());
        self.body.loops.push(Loop { next_turn, after, depth: self.body.in_scope.len() });
        self.block(body);
        self.body.loops.pop();
        self.flow_into(next_turn);
        self.statement = statement;
    }

    fn leave_loop(&mut self, target: fn(Loop) -> NodeId) {
        if let Some(&innermost) = self.body.loops.last() {
            self.leave(innermost.depth, target(innermost));
        }
    }

    /// Jumps out of the inner scopes. What follows is reached only through a label.
    fn leave(&mut self, depth: usize, target: NodeId) {
        self.release_temporaries(&[self.node]);
        self.discard_from(depth);
        self.jump(target);
        self.node = self.helper();
    }

    fn return_value(&mut self, value: &tree::Expr) {
        match self.body.result {
            Some(result) => self.compute_into(result, value),
            None => {
                if let Operand::Int(value) = self.operand(value) {
                    self.read(&value);
                }
            }
        }
        self.leave_routine();
    }

    pub(super) fn return_nothing(&mut self) {
        if let Some(result) = self.body.result {
            self.emit(Action::Declare(result));
        }
        self.leave_routine();
    }

    fn leave_routine(&mut self) {
        // A callee's whole frame goes at its return, so only the main routine tidies up.
        let depth = if self.body.id == RoutineId::MAIN { 0 } else { self.body.in_scope.len() };
        self.leave(depth, self.body.exit);
    }

    /// Points each `goto` at its label, now that all are known.
    pub(super) fn resolve_gotos(&mut self) {
        for Goto { from, in_scope, label } in std::mem::take(&mut self.body.gotos) {
            let Some((target, there)) = self.body.labels.get(&label) else { continue };
            let shared = in_scope.iter().zip(there).take_while(|(a, b)| a == b).count();
            // An input is always there: a jump back over its declaration renews it at once.
            let leave = |&var: &Var| match self.is_input(var) {
                true => Action::Declare(var),
                false => Action::Discard(var),
            };
            let skipped = there[shared..].iter().filter(|&&var| !self.is_input(var));
            let left = in_scope[shared..].iter().rev().map(leave);
            let actions = left.chain(skipped.map(|&var| Action::Declare(var))).collect();
            self.cfg.nodes[from.index()].exit = Exit::Jump(Edge { actions, target: *target });
        }
    }
}

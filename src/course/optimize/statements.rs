//! Folding the expressions of every statement, and removing the statements that never run.

use indexmap::IndexSet;

use super::changes::{Changes, Keep};
use super::dead::SilentAssignments;
use super::expressions::{Folder, truth};
use super::facts::Facts;
use crate::domains::{Numeric, StateDomain};
use crate::expr::Var;
use crate::syntax::tree::{Block, Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{PointId, Sort, Tree};

/// The folded tree, in which a removed statement has become a `skip`.
pub fn fold(facts: &Facts, keep: Keep) -> (Tree, Changes, SilentAssignments) {
    let mut tree = facts.cfg.program.tree.clone();
    let mut folder = Folder {
        facts,
        keep,
        changes: Changes::default(),
        point: PointId::default(),
        numbers: facts.top(),
        read: IndexSet::new(),
        silent: SilentAssignments::default(),
    };
    tree.functions.iter_mut().for_each(|function| folder.block(&mut function.body));
    folder.block(&mut tree.body);
    (tree, folder.changes, folder.silent)
}

impl Folder<'_> {
    fn block(&mut self, block: &mut Block) {
        let already = self.read.len();
        block.iter_mut().for_each(|stmt| self.statement(stmt));
        self.read.truncate(already);
    }

    fn statement(&mut self, stmt: &mut Stmt) {
        if !self.facts.may_run(stmt) {
            return self.remove_unreachable(stmt);
        }
        if let Some(point) = stmt.point {
            (self.point, self.numbers) = (point, self.facts.numbers(point));
        }
        match &mut stmt.kind {
            StmtKind::Block(body) => self.block(body),
            StmtKind::If { .. } => self.conditional(stmt),
            StmtKind::While { .. } | StmtKind::For { .. } | StmtKind::DoWhile { .. } => {
                self.repetition(stmt);
            }
            // An assertion stays as it was written, and is listed if it is proved.
            StmtKind::Assert(_) => {}
            StmtKind::Assume(test) => {
                self.test(test);
                if truth(test) == Some(true) {
                    stmt.kind = StmtKind::Skip;
                }
            }
            _ => {
                if let Some(var) = self.simple(stmt) {
                    self.silent.insert(self.point, var);
                }
            }
        }
    }

    fn remove_unreachable(&mut self, stmt: &mut Stmt) {
        if self.must_keep(stmt) {
            return;
        }
        match &mut stmt.kind {
            StmtKind::Skip => {}
            // A `goto` may pass over a declaration and into its scope.
            StmtKind::Declare(names) => names.iter_mut().for_each(|name| name.value = None),
            _ => {
                self.changes.unreachable_statements += 1;
                stmt.kind = StmtKind::Skip;
            }
        }
    }

    fn must_keep(&self, stmt: &Stmt) -> bool {
        let has_reference = |expr: &&Expr| expr.any(&mut |part| part.sort != Sort::Int);
        self.keep == Keep::References
            && stmt.any(&mut |inner| {
                let declares = matches!(inner.kind, StmtKind::Declare(_));
                declares || inner.label.is_some() || inner.exprs().iter().any(has_reference)
            })
    }

    /// Folds a statement with no body. Gives the variable, if all it does is silently assign one.
    fn simple(&mut self, stmt: &mut Stmt) -> Option<Var> {
        match &mut stmt.kind {
            StmtKind::Assign { target, op, value } => {
                for operand in target.operands_mut() {
                    self.value(operand);
                }
                let silent = self.value(value).silent && op.is_none();
                let ExprKind::Var(name) = &target.kind else { return None };
                silent.then(|| name.var())
            }
            StmtKind::Declare(names) => {
                let mut silent = names.len() == 1;
                for name in names.iter_mut() {
                    self.numbers.forget(name.name.var());
                    silent &= name.value.as_mut().is_some_and(|value| self.value(value).silent);
                }
                silent.then(|| names[0].name.var())
            }
            _ => {
                for expr in stmt.exprs_mut() {
                    self.value(expr);
                }
                None
            }
        }
    }

    fn conditional(&mut self, stmt: &mut Stmt) {
        let StmtKind::If { test, then, otherwise } = &mut stmt.kind else { return };
        let silent = self.test(test).silent;
        // The analysis may know more than the integers tell, as of a pointer.
        let by_arms =
            [(&*then, false), (&*otherwise, true)].into_iter().find_map(|(arm, holds)| {
                arm.first()
                    .filter(|it| it.point.is_some() && !self.facts.may_run(it))
                    .map(|_| holds)
            });
        let is_idle = then.is_empty() && otherwise.is_empty();
        let decided = truth(test).or(by_arms).or(is_idle.then_some(true)).filter(|_| silent);
        if let Some(holds) = decided {
            let (taken, dead) =
                if holds { (&mut *then, &*otherwise) } else { (&mut *otherwise, &*then) };
            if self.can_drop(dead) {
                self.changes.dead_branches += usize::from(!is_idle);
                self.block(taken);
                stmt.kind = StmtKind::Block(std::mem::take(taken));
                return;
            }
        }
        self.block(then);
        self.block(otherwise);
    }

    fn can_drop(&self, block: &Block) -> bool {
        !block.iter().any(|stmt| self.facts.is_jumped_into(stmt) || self.must_keep(stmt))
    }

    fn repetition(&mut self, stmt: &mut Stmt) {
        let (point, at_head) = (self.point, self.numbers.clone());
        // A `do … while` tests, and a `for` steps, where there is no point.
        let throughout = match stmt.kind {
            StmtKind::While { .. } => at_head.clone(),
            _ => self.unchanged_by(stmt),
        };
        let (init, test, step, body) = match &mut stmt.kind {
            StmtKind::While { test, body } => (&mut Block::new(), test, &mut Block::new(), body),
            StmtKind::For { init, test, step, body } => (init, test, step, body),
            StmtKind::DoWhile { body, test } => {
                self.block(body);
                return self.at_end_of_turn(point, throughout, |folder| drop(folder.test(test)));
            }
            _ => return,
        };
        // The head tells of the initialiser only if every run gets from the one to the other.
        let is_plain = |stmt: &Stmt| stmt.exprs().iter().all(|expr| !self.may_stop(expr));
        self.numbers =
            if init.iter().all(is_plain) { throughout.clone() } else { self.facts.top() };
        self.header(init);
        self.numbers = at_head;
        self.test(test);
        if truth(test) == Some(false) && self.can_drop(body) && self.can_drop(step) {
            self.changes.dead_branches += 1;
            stmt.kind = StmtKind::Block(std::mem::take(init));
            return;
        }
        self.block(body);
        self.at_end_of_turn(point, throughout, |folder| folder.header(step));
    }

    fn at_end_of_turn(&mut self, point: PointId, numbers: Numeric, fold: impl FnOnce(&mut Self)) {
        let already = self.read.len();
        (self.point, self.numbers) = (point, numbers);
        fold(self);
        self.read.truncate(already);
    }

    fn header(&mut self, header: &mut Block) {
        for stmt in header {
            self.simple(stmt);
        }
    }

    fn may_stop(&self, expr: &Expr) -> bool {
        expr.has_effects() || expr.any(&mut |part| self.facts.may_fail(part.span))
    }

    /// What the head of a loop says of the variables that the loop cannot change.
    fn unchanged_by(&mut self, repetition: &Stmt) -> Numeric {
        if self.facts.is_jumped_into(repetition) {
            return self.facts.top();
        }
        let mut numbers = self.numbers.clone();
        let mut reaches_others = false;
        repetition.any(&mut |stmt| {
            match &stmt.kind {
                StmtKind::Declare(names) => names.iter().for_each(|d| numbers.forget(d.name.var())),
                StmtKind::Assign { target, .. } => match &target.kind {
                    ExprKind::Var(name) => numbers.forget(name.var()),
                    other => reaches_others |= matches!(other, ExprKind::Deref(_)),
                },
                other => reaches_others |= matches!(other, StmtKind::Call(..)),
            }
            let calls = |expr: &&Expr| expr.any(&mut |it| matches!(it.kind, ExprKind::Call(..)));
            reaches_others |= stmt.exprs().iter().any(calls);
            false
        });
        if reaches_others {
            numbers.retain(&|var| !self.facts.cfg.is_shared(var));
        }
        numbers
    }
}

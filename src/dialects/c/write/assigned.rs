//! Definite assignment: which variables a run may read before it has assigned them.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::syntax::Name;
use crate::syntax::tree::{Block, Expr, ExprKind, Stmt, StmtKind};

/// The names that `body` may read unassigned, in the order of those reads. It may list too many.
pub fn read_unassigned(body: &Block) -> IndexSet<Name> {
    let mut scan = Scan::default();
    for statement in body {
        scan.may_jump |=
            statement.any(&mut |it| matches!(it.kind, StmtKind::Goto(_)) || it.label.is_some());
        scan.statement(statement);
    }
    scan.unassigned
}

#[derive(Default)]
struct Scan {
    assigned: FxHashSet<Name>,
    unassigned: IndexSet<Name>,
    /// From the first label or `goto` on, a run may skip any assignment.
    may_jump: bool,
}

impl Scan {
    fn read(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Var(it) | ExprKind::AddressOf(it) if !self.assigned.contains(&it.name) => {
                self.unassigned.insert(it.name.clone());
            }
            _ => expr.operands().for_each(|operand| self.read(operand)),
        }
    }

    /// Notes an assignment, and gives the name if that is its first.
    fn assign(&mut self, name: &Name, value: &Expr) -> Option<Name> {
        self.read(value);
        (!self.may_jump && self.assigned.insert(name.clone())).then(|| name.clone())
    }

    /// Gives the names that the statement is the first to assign.
    fn statement(&mut self, statement: &Stmt) -> Vec<Name> {
        match &statement.kind {
            StmtKind::Assign { target: Expr { kind: ExprKind::Var(it), .. }, value, .. } => {
                Vec::from_iter(self.assign(&it.name, value))
            }
            StmtKind::Declare(names) => names
                .iter()
                .filter_map(|it| self.assign(&it.name.name, it.value.as_ref()?))
                .collect(),
            StmtKind::For { init, test, step, body } => {
                let first = self.block(init);
                self.read(test);
                [body, step].into_iter().for_each(|block| self.inner(block));
                self.forget(first);
                Vec::new()
            }
            _ => {
                statement.exprs().into_iter().for_each(|expr| self.read(expr));
                statement.blocks().for_each(|block| self.inner(block));
                Vec::new()
            }
        }
    }

    fn block(&mut self, block: &Block) -> Vec<Name> {
        block.iter().flat_map(|statement| self.statement(statement)).collect()
    }

    /// A block whose assignments count only inside it.
    fn inner(&mut self, block: &Block) {
        let first = self.block(block);
        self.forget(first);
    }

    fn forget(&mut self, names: Vec<Name>) {
        names.iter().for_each(|name| _ = self.assigned.remove(name));
    }
}

//! Cleaning up after a round. This removes `skip`s, bare blocks, unused declarations and uncalled functions.

use rustc_hash::FxHashSet;

use super::changes::Keep;
use crate::syntax::tree::{Block, Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{FunctionId, Program, Tree, build, walk};

/// Tidies a tree that was made from that of `program`.
pub fn tidy(program: &Program, tree: &mut Tree, keep: Keep) {
    if keep == Keep::Nothing {
        remove_uncalled(program.entry, tree);
    }
    let (mut used, mut targets) = (FxHashSet::default(), FxHashSet::default());
    walk::expressions(tree, &mut |expr| {
        if let ExprKind::Var(name) | ExprKind::AddressOf(name) = &expr.kind {
            used.insert(name.id);
        }
    });
    walk::statements(tree, &mut |stmt| match &stmt.kind {
        StmtKind::Goto(label) => drop(targets.insert(label.id)),
        // A global may be declared twice, and only one of them give it a value.
        StmtKind::Declare(names) => {
            used.extend(names.iter().filter(|it| it.value.is_some()).map(|it| it.name.id));
        }
        _ => {}
    });
    let cleaner = Cleaner { used, targets };
    tree.functions.iter_mut().for_each(|function| cleaner.block(&mut function.body));
    cleaner.block(&mut tree.body);
    // With only declarations at top level, a run would go on into the first function.
    if program.entry.is_none() && !tree.functions.is_empty() && tree.body.iter().all(declares) {
        tree.body.push(StmtKind::Skip.into());
    }
}

struct Cleaner {
    /// The variables that are mentioned.
    used: FxHashSet<u32>,
    /// The points that a `goto` leads to.
    targets: FxHashSet<u32>,
}

impl Cleaner {
    fn block(&self, block: &mut Block) {
        for mut stmt in std::mem::take(block) {
            stmt.blocks_mut().for_each(|inner| self.block(inner));
            let is_target = stmt.label.as_ref().is_some_and(|it| self.targets.contains(&it.id));
            match &mut stmt.kind {
                StmtKind::Declare(names) => {
                    names.retain(|it| self.used.contains(&it.name.id));
                    if names.is_empty() {
                        stmt.kind = StmtKind::Skip;
                    }
                }
                StmtKind::Block(inner) if !inner.iter().any(declares) => {
                    let inner = std::mem::take(inner);
                    stmt.kind = StmtKind::Skip;
                    block.extend(is_target.then_some(stmt).into_iter().chain(inner));
                    continue;
                }
                StmtKind::If { test, then, otherwise }
                    if then.is_empty() && !otherwise.is_empty() =>
                {
                    negate(test);
                    std::mem::swap(then, otherwise);
                }
                _ => {}
            }
            if is_target || stmt.kind != StmtKind::Skip {
                block.push(stmt);
            }
        }
    }
}

fn declares(stmt: &Stmt) -> bool {
    matches!(stmt.kind, StmtKind::Declare(_))
}

fn negate(test: &mut Expr) {
    match &mut test.kind {
        ExprKind::Compare(op, ..) => *op = op.negated(),
        ExprKind::Not(inner) => *test = (**inner).clone(),
        _ => *test = build::not(test.clone()),
    }
}

fn remove_uncalled(entry: Option<FunctionId>, tree: &mut Tree) {
    let mut called = FxHashSet::default();
    let mut pending: Vec<u32> = entry.iter().map(|entry| entry.0).collect();
    add_callees(&tree.body, &mut pending);
    while let Some(function) = pending.pop() {
        if called.insert(function) {
            add_callees(&tree.functions[function as usize].body, &mut pending);
        }
    }
    tree.functions.retain(|function| called.contains(&function.name.id));
}

fn add_callees(block: &Block, callees: &mut Vec<u32>) {
    for stmt in block {
        if let StmtKind::Call(function, _) = &stmt.kind {
            callees.push(function.id);
        }
        for expr in stmt.exprs() {
            expr.any(&mut |part| {
                if let ExprKind::Call(function, _) = &part.kind {
                    callees.push(function.id);
                }
                false
            });
        }
        stmt.blocks().for_each(|inner| add_callees(inner, callees));
    }
}

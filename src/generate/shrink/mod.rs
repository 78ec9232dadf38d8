//! Shrinking: a failing program is made smaller, one edit at a time, for as long as it still fails.
//!
//! As in C-Reduce (Regehr, Chen, Cuoq, Eide, Ellison and Yang, 2012), several simple passes are
//! run to a common fixpoint. A pass need not keep the program well formed, since the checker
//! throws out what is not; and it need not make it smaller, since [`Size`] decides that.

mod passes;
#[cfg(test)]
mod tests;

use crate::int::Int;
use crate::syntax::tree::{ExprKind, StmtKind};
use crate::syntax::walk;
use crate::syntax::{Program, Tree};
use passes::PASSES;

/// How large a program is. Every accepted edit lowers it, so shrinking ends.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    /// Not counting bare blocks.
    pub statements: usize,
    /// Operators, operands, labels, parameters and the like, the rarer ones counting for more.
    parts: usize,
    names: usize,
    /// The sum of the constants' absolute values, a negative one counting a little more.
    constants: Int,
}

impl Size {
    pub fn of(tree: &Tree) -> Size {
        let parts =
            tree.structs.len() + tree.functions.iter().map(|f| 3 + f.params.len()).sum::<usize>();
        let mut size = Size { parts, ..Size::default() };
        walk::statements(tree, &mut |statement| {
            size.statements += usize::from(!matches!(statement.kind, StmtKind::Block(_)));
            size.parts += usize::from(statement.label.is_some());
            size.parts += match statement.kind {
                StmtKind::Skip => 0,
                StmtKind::For { .. } | StmtKind::DoWhile { .. } => 4,
                StmtKind::While { .. } | StmtKind::Declare(_) => 3,
                _ => 1,
            };
        });
        walk::expressions(tree, &mut |expr| {
            size.parts += 1;
            match &expr.kind {
                ExprKind::Int(value) => {
                    size.constants =
                        &size.constants + value.abs().shl(1) + Int::from(value.is_negative());
                }
                ExprKind::Null => {}
                _ => size.parts += 1,
            }
        });
        size.names = walk::variables(tree).len();
        size
    }
}

/// The smallest program that `fails` was found to hold of, asking it at most `budget` times.
pub fn shrink(tree: Tree, budget: usize, mut fails: impl FnMut(Program) -> bool) -> Tree {
    shrink_unchecked(tree, budget, |edited| Some(fails(Program::check(edited.clone()).ok()?)))
}

/// As [`shrink`], where `fails` also decides what is well formed. Its `None` costs no budget.
pub fn shrink_unchecked(
    mut tree: Tree,
    mut budget: usize,
    mut fails: impl FnMut(&Tree) -> Option<bool>,
) -> Tree {
    let mut size = Size::of(&tree);
    loop {
        let before = size.clone();
        for pass in PASSES {
            let mut site = 0;
            while let Some(edits) = pass(&tree, site).filter(|_| budget > 0) {
                let better = smaller(edits, &size).find(|edited| {
                    budget > 0 && fails(edited).inspect(|_| budget -= 1) == Some(true)
                });
                match better {
                    Some(edited) => (size, tree) = (Size::of(&edited), edited),
                    None => site += 1,
                }
            }
        }
        if size == before {
            return tree;
        }
    }
}

/// Every well-formed, smaller program that one edit makes of `tree`.
pub fn smaller_programs(tree: Tree) -> impl Iterator<Item = Tree> {
    PASSES.into_iter().flat_map(move |pass| {
        let (tree, size) = (tree.clone(), Size::of(&tree));
        let edits = (0..).map_while(move |site| pass(&tree, site)).flatten();
        smaller(edits, &size).filter(|edited| Program::check(edited.clone()).is_ok())
    })
}

fn smaller<I: IntoIterator<Item = Tree>>(
    edits: I,
    size: &Size,
) -> impl Iterator<Item = Tree> + use<I> {
    let size = size.clone();
    edits.into_iter().map(passes::tidy).filter(move |edited| Size::of(edited) < size)
}

//! A label on every statement, so that another tool can say which point it means.

use super::tree::{Block, Ident, StmtKind};
use super::{Program, Tree};

/// The program with the labels `L1`, `L2`, … in place of its own. They are valid in C too, and
/// once it is checked, each point has the index that it had.
pub fn label_all(program: &Program) -> Tree {
    let mut tree = program.tree.clone();
    tree.functions.iter_mut().for_each(|function| relabel(&mut function.body));
    relabel(&mut tree.body);
    tree
}

fn relabel(block: &mut Block) {
    let label = |point: u32| Ident::new(format!("L{}", point + 1));
    for statement in block {
        statement.label = statement.point.map(|point| label(point.0));
        if let StmtKind::Goto(target) = &mut statement.kind {
            *target = label(target.id);
        }
        statement.blocks_mut().for_each(relabel);
    }
}

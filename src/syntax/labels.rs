//! A label on every statement, so that another tool can say which point it means.

use super::tree::{Block, Ident, StmtKind};
use super::{Diagnostic, Limits, Program, Span, Tree, walk};

/// The program with the labels `L1`, `L2`, … in place of its own. They are valid in C too, and
/// once it is checked, each point has the index that it had.
pub fn label_all(program: &Program) -> Tree {
    let mut tree = program.tree.clone();
    tree.functions.iter_mut().for_each(|function| relabel(&mut function.body));
    relabel(&mut tree.body);
    tree
}

/// The program with a point before each statement that a translation added, for work that rewrites
/// statements one at a time. It no longer counts as a text of its dialect.
pub fn with_all_points(program: &Program, limits: Limits) -> Result<Program, Diagnostic> {
    let mut tree = program.tree.clone();
    let reveal = |span: &mut Span| span.column = span.column.max(span.line.min(1));
    walk::edit_blocks(&mut tree, &mut |block| {
        for statement in block {
            reveal(&mut statement.span);
            if let StmtKind::Declare(declarations) = &mut statement.kind {
                declarations.iter_mut().for_each(|it| reveal(&mut it.name.span));
            }
        }
    });
    Program::check_within(tree, limits)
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

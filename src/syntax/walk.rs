//! Visiting and editing every statement or expression of a tree, outermost first.

use super::tree::{Block, Expr, ExprKind, Stmt};
use super::{Name, Tree};

pub fn statements(tree: &Tree, visit: &mut impl FnMut(&Stmt)) {
    let bodies = tree.functions.iter().map(|function| &function.body);
    for statement in bodies.chain([&tree.body]).flatten() {
        statement.any(&mut |inner| {
            visit(inner);
            false
        });
    }
}

pub fn expressions(tree: &Tree, visit: &mut impl FnMut(&Expr)) {
    statements(tree, &mut |statement| {
        for expr in statement.exprs() {
            expr.any(&mut |inner| {
                visit(inner);
                false
            });
        }
    });
}

/// The names of the variables that expressions mention, in order of first appearance.
pub fn variables(tree: &Tree) -> Vec<Name> {
    let mut names = Vec::new();
    expressions(tree, &mut |expr| match &expr.kind {
        ExprKind::Var(v) | ExprKind::AddressOf(v) if !names.contains(&v.name) => {
            names.push(v.name.clone())
        }
        _ => {}
    });
    names
}

pub fn edit_blocks(tree: &mut Tree, edit: &mut impl FnMut(&mut Block)) {
    let bodies = tree.functions.iter_mut().map(|function| &mut function.body);
    bodies.chain([&mut tree.body]).for_each(|body| edit_nested(body, edit));
}

fn edit_nested(block: &mut Block, edit: &mut impl FnMut(&mut Block)) {
    edit(block);
    block.iter_mut().flat_map(Stmt::blocks_mut).for_each(|inner| edit_nested(inner, edit));
}

pub fn edit_expressions(tree: &mut Tree, edit: &mut impl FnMut(&mut Expr)) {
    edit_blocks(tree, &mut |block| {
        block.iter_mut().flat_map(Stmt::exprs_mut).for_each(|expr| edit_operands(expr, edit));
    });
}

/// Edits the operands before the expression, so that what an edit puts in is not edited again.
pub fn edit_operands(expr: &mut Expr, edit: &mut impl FnMut(&mut Expr)) {
    expr.operands_mut().for_each(|operand| edit_operands(operand, edit));
    edit(expr);
}

/// A copy of `tree` in which `edit` was given statement number `site`, as a block and a position.
pub fn at_statement<T>(
    tree: &Tree,
    site: usize,
    edit: impl FnOnce(&mut Block, usize) -> T,
) -> Option<(Tree, T)> {
    let (mut tree, mut edit, mut left, mut result) = (tree.clone(), Some(edit), site, None);
    edit_blocks(&mut tree, &mut |block| match left.checked_sub(block.len()) {
        Some(rest) => left = rest,
        None => result = result.take().or_else(|| edit.take().map(|edit| edit(block, left))),
    });
    Some((tree, result?))
}

/// A copy of `tree` in which `edit` was given expression number `site`, counting from the last, so
/// that an expression comes before its operands.
pub fn at_expression<T>(
    tree: &Tree,
    site: usize,
    edit: impl FnOnce(&mut Expr) -> T,
) -> Option<(Tree, T)> {
    let mut left = 0;
    expressions(tree, &mut |_| left += 1);
    let (mut tree, mut edit, mut result) = (tree.clone(), Some(edit), None);
    edit_expressions(&mut tree, &mut |expr| {
        left -= 1;
        if left == site {
            result = edit.take().map(|edit| edit(expr));
        }
    });
    Some((tree, result?))
}

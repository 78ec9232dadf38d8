//! Spellings that other courses use, and that depend on the whole program.

use rustc_hash::FxHashSet;

use crate::syntax::tree::{Expr, ExprKind, StmtKind};
use crate::syntax::{Diagnostic, Program, Tree, walk};

/// Reads `rand(lo, hi)` as `input(lo, hi)`, unless the program defines such a function.
pub fn read_rand_as_input(tree: &mut Tree) {
    if tree.functions.iter().any(|function| &*function.name.name == "rand") {
        return;
    }
    walk::edit_expressions(tree, &mut |expr| {
        if let ExprKind::Call(function, args) = &mut expr.kind
            && &*function.name == "rand"
            && args.len() == 2
        {
            expr.kind = ExprKind::Input(Some((args.remove(0).into(), args.remove(0).into())));
        }
    });
}

/// Warns of each name that another course has as a keyword, and that is never given a value.
pub fn keywords_as_variables(program: &Program) -> Vec<Diagnostic> {
    let ours = |name: &str| match name {
        "random" => Some("`input()` for a fresh value each time"),
        "brandom" | "brand" => Some("`*` for a fresh choice each time"),
        "tt" => Some("`true`"),
        "ff" => Some("`false`"),
        _ => None,
    };
    let suspect = |var| Some((var, ours(&program.variable(var).name)?));
    let suspects = Vec::from_iter(program.globals().filter_map(suspect));
    if suspects.is_empty() {
        return Vec::new();
    }
    let mut assigned = FxHashSet::default();
    walk::statements(&program.tree, &mut |stmt| match &stmt.kind {
        StmtKind::Declare(all) => assigned.extend(all.iter().map(|it| it.name.var())),
        StmtKind::Assign { target: Expr { kind: ExprKind::Var(name), .. }, .. } => {
            assigned.insert(name.var());
        }
        _ => {}
    });
    let warning = |(var, instead)| {
        let variable = program.variable(var);
        let message = format!("`{}` is a variable here, with one arbitrary value", variable.name);
        let is_given = variable.address_taken || assigned.contains(&var);
        (!is_given)
            .then(|| Diagnostic::warning(variable.span, message).help(format!("write {instead}")))
    };
    suspects.into_iter().filter_map(warning).collect()
}

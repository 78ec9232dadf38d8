//! Writing our own notation, for a program that may come from another.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::tree::{ExprKind, Ident, StmtKind};
use crate::syntax::{Name, Notation, Program, is_name, walk};

/// The program's text. A name that is a keyword here, such as `continue`, gets a `_` after it.
pub fn to_imp(program: &Program, notation: Notation) -> String {
    let functions = program.tree.functions.iter().map(|function| &function.name.name);
    let variables = program.variables.iter().map(|variable| &variable.name);
    let taken = FxHashSet::from_iter(variables.chain(functions).map(|name| &**name));
    let is_quoted = program.origin.as_ref().is_some_and(|origin| origin.text.is_some());
    if !is_quoted && taken.iter().all(|name| is_name(name)) {
        return program.tree.spelled(notation).to_string();
    }
    let mut renamed: FxHashMap<Name, Name> = FxHashMap::default();
    let mut rename = |Ident { name, .. }: &mut Ident| {
        let legal = renamed.entry(name.clone()).or_insert_with(|| {
            let mut spelling = name.to_string();
            if !is_name(name) || &**name == "len" {
                spelling.push('_');
                while taken.contains(&*spelling) {
                    spelling.push('_');
                }
            }
            spelling.into()
        });
        *name = legal.clone();
    };
    let mut tree = program.tree.clone();
    for function in &mut tree.functions {
        rename(&mut function.name);
        function.params.iter_mut().for_each(|(_, param)| rename(param));
    }
    walk::edit_blocks(&mut tree, &mut |block| {
        for stmt in block {
            stmt.label.iter_mut().for_each(&mut rename);
            match &mut stmt.kind {
                StmtKind::Declare(all) => all.iter_mut().for_each(|it| rename(&mut it.name)),
                StmtKind::Call(name, _) | StmtKind::Goto(name) => rename(name),
                _ => {}
            }
        }
    });
    walk::edit_expressions(&mut tree, &mut |expr| {
        if let ExprKind::Var(name) | ExprKind::AddressOf(name) | ExprKind::Call(name, _) =
            &mut expr.kind
        {
            rename(name);
        }
    });
    tree.spelled(notation).to_string()
}

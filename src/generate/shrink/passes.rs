//! The edits that shrinking tries.

use crate::expr::UnaryOp;
use crate::int::Int;
use crate::syntax::build::{assign, int, labelled, negate, not, null, var, when};
use crate::syntax::tree::{Block, Expr, ExprKind, Function, Stmt, StmtKind};
use crate::syntax::walk::{self, at_expression, at_statement};
use crate::syntax::{Name, Tree};

/// The edits at one of a tree's numbered sites, boldest first; `None` past the last site.
pub type Pass = fn(&Tree, usize) -> Option<Vec<Tree>>;

pub const PASSES: [Pass; 9] = [
    delete_statements,
    simplify_statement,
    inline_call,
    simplify_expression,
    propagate,
    drop_parameter,
    merge_variables,
    lower_constant,
    lower_base,
];

/// Drops the functions that nothing calls and the labels that nothing jumps to, and reads `-(5)` as
/// the parser does.
pub fn tidy(mut tree: Tree) -> Tree {
    let mut used: Vec<Name> = vec!["main".into()];
    walk::statements(&tree, &mut |statement| {
        if let StmtKind::Call(name, _) | StmtKind::Goto(name) = &statement.kind {
            used.push(name.name.clone());
        }
    });
    walk::edit_expressions(&mut tree, &mut |expr| match &expr.kind {
        ExprKind::Call(name, _) => used.push(name.name.clone()),
        ExprKind::Unary(UnaryOp::Neg, operand) => *expr = negate((**operand).clone()),
        _ => {}
    });
    let count = tree.functions.len();
    tree.functions.retain(|function| used.contains(&function.name.name));
    if tree.functions.len() < count {
        return tidy(tree);
    }
    walk::edit_blocks(&mut tree, &mut |block| {
        for statement in block {
            statement.label.take_if(|label| !used.contains(&label.name));
        }
    });
    tree
}

/// Replaces a statement, moving its label to what follows.
fn replace(block: &mut Block, position: usize, mut new: Block) {
    if let Some(label) = block[position].label.take() {
        new = labelled(&label.name, new);
    }
    block.splice(position..=position, new);
}

/// Deletes the rest of a block, two neighbours, or one statement.
fn delete_statements(tree: &Tree, site: usize) -> Option<Vec<Tree>> {
    let deletion = |count: usize| {
        at_statement(tree, site, |block, position| {
            block.drain(position + 1..position.saturating_add(count).min(block.len()));
            replace(block, position, Vec::new());
        })
    };
    let mut edits: Vec<Tree> =
        [usize::MAX, 2, 1].into_iter().map(|n| Some(deletion(n)?.0)).collect::<Option<_>>()?;
    edits.dedup();
    Some(edits)
}

/// Tries each of `variants` in place of a statement.
fn vary_statement(
    tree: &Tree,
    site: usize,
    variants: impl FnOnce(&Stmt) -> Vec<Block>,
) -> Option<Vec<Tree>> {
    let (_, variants) = at_statement(tree, site, |block, position| variants(&block[position]))?;
    let edit =
        |new| Some(at_statement(tree, site, |block, position| replace(block, position, new))?.0);
    variants.into_iter().map(edit).collect()
}

fn simplify_statement(tree: &Tree, site: usize) -> Option<Vec<Tree>> {
    vary_statement(tree, site, |statement| {
        let mut variants: Vec<Block> =
            statement.blocks().filter(|b| !b.is_empty()).cloned().collect();
        variants.extend(simpler_forms(statement.kind.clone()));
        // For where a block may not be left empty.
        variants.push(vec![StmtKind::Skip.into()]);
        for expr in statement.exprs() {
            expr.any(&mut |inner| {
                if let ExprKind::Call(name, args) = &inner.kind {
                    variants.push(vec![StmtKind::Call(name.clone(), args.clone()).into()]);
                }
                false
            });
        }
        variants
    })
}

/// The same work, or some of it, by plainer statements. None brings in a feature of the language
/// that an analyser which reads the original could lack, but for `if` and `while`.
fn simpler_forms(kind: StmtKind) -> Vec<Block> {
    let repeat = |test, body| vec![Stmt::from(StmtKind::While { test, body })];
    match kind {
        StmtKind::If { test, then, otherwise } if !otherwise.is_empty() => {
            let opposite = match test.kind.clone() {
                ExprKind::Compare(op, a, b) => ExprKind::Compare(op.negated(), a, b).into(),
                _ => not(test.clone()),
            };
            vec![vec![when(test, then)], vec![when(opposite, otherwise)]]
        }
        StmtKind::While { test, body } => vec![vec![when(test, body)]],
        StmtKind::DoWhile { body, test } => vec![repeat(test, body)],
        StmtKind::For { init, test, step, body } => {
            vec![
                [init.clone(), body.clone()].concat(),
                [init, repeat(test, [body, step].concat())].concat(),
            ]
        }
        StmtKind::Declare(names) => {
            vec![
                names
                    .into_iter()
                    .filter_map(|d| Some(assign(var(&d.name.name), d.value?)))
                    .collect(),
            ]
        }
        StmtKind::Assign { target, op: Some(_), value } => vec![vec![assign(target, value)]],
        _ => Vec::new(),
    }
}

/// Puts a function's body in place of a call to it, or `main`'s in place of `main`.
fn inline_call(tree: &Tree, site: usize) -> Option<Vec<Tree>> {
    let Some(site) = site.checked_sub(1) else {
        let mut flat = tree.clone();
        let main = flat.functions.extract_if(.., |function| &*function.name.name == "main");
        flat.body.extend(main.flat_map(|function| function.body));
        return Some(vec![flat]);
    };
    vary_statement(tree, site, |statement| {
        let (name, args, target) = match &statement.kind {
            StmtKind::Call(name, args) => (name, args, None),
            StmtKind::Assign {
                target,
                value: Expr { kind: ExprKind::Call(name, args), .. },
                ..
            } => (name, args, Some(target)),
            _ => return Vec::new(),
        };
        let callee = tree.functions.iter().find(|function| function.name == *name);
        Vec::from_iter(callee.map(|callee| inlined(callee, args, target)))
    })
}

fn inlined(callee: &Function, args: &[Expr], target: Option<&Expr>) -> Block {
    let passing =
        callee.params.iter().zip(args).map(|((_, name), arg)| assign(var(&name.name), arg.clone()));
    let mut body: Block = passing.chain(callee.body.iter().cloned()).collect();
    let result = body.pop_if(|last| matches!(last.kind, StmtKind::Return(_)));
    if let (Some(target), Some(Stmt { kind: StmtKind::Return(Some(value)), .. })) = (target, result)
    {
        body.push(assign(target.clone(), value));
    }
    body
}

fn simplify_expression(tree: &Tree, site: usize) -> Option<Vec<Tree>> {
    let (_, old) = at_expression(tree, site, |expr| expr.clone())?;
    let mut variants: Vec<Expr> = old.operands().cloned().collect();
    match &old.kind {
        ExprKind::Int(value) => variants.extend(nearer_zero(value).map(int)),
        ExprKind::Var(_) => variants.extend([int(0), int(1), int(-1), int(2)]),
        kind => {
            variants.extend(folded(kind).map(int));
            variants.extend([int(0), int(1), int(-1), int(2), null()]);
            variants.extend(walk::variables(tree).iter().map(var));
        }
    }
    if matches!(old.kind, ExprKind::Input(Some(_))) {
        variants.push(ExprKind::Input(None).into());
    }
    variants.into_iter().map(|new| Some(at_expression(tree, site, |expr| *expr = new)?.0)).collect()
}

fn folded(kind: &ExprKind) -> Option<Int> {
    let ExprKind::Binary(op, a, b) = kind else { return None };
    let (ExprKind::Int(a), ExprKind::Int(b)) = (&a.kind, &b.kind) else { return None };
    op.apply_within(a, b, 256).ok()
}

/// 0, the opposite, and values that lie ever closer to `value`.
fn nearer_zero(value: &Int) -> impl Iterator<Item = Int> + use<> {
    let unit = Int::from(value.signum());
    let half = value.checked_div(&2.into()).unwrap_or_default();
    let mut values =
        vec![Int::ZERO, unit.clone(), -value, half, value - &unit - &unit, value - &unit];
    values.dedup();
    values.into_iter()
}

/// Lowers every occurrence of a constant at once, for those that must stay equal.
fn lower_constant(tree: &Tree, site: usize) -> Option<Vec<Tree>> {
    let (_, old) = at_expression(tree, site, |expr| expr.clone())?;
    let ExprKind::Int(value) = &old.kind else { return Some(Vec::new()) };
    let everywhere = |new: Int| {
        let (mut tree, mut count) = (tree.clone(), 0);
        walk::edit_expressions(&mut tree, &mut |expr| {
            if *expr == old {
                (*expr, count) = (int(new.clone()), count + 1);
            }
        });
        (count > 1).then_some(tree)
    };
    Some(nearer_zero(value).filter_map(everywhere).collect())
}

/// Reads each constant as `q·2³⁰ + r`, and puts a small number for 2³⁰ in all of them at once. That
/// keeps the linear relations between large constants, and one of the numbers may keep a residue.
fn lower_base(tree: &Tree, site: usize) -> Option<Vec<Tree>> {
    const BITS: u32 = 30;
    let with_base = |base: i64| {
        let mut tree = tree.clone();
        walk::edit_expressions(&mut tree, &mut |expr| {
            if let ExprKind::Int(value) = &mut expr.kind {
                let multiple = (&*value + Int::power_of_two(BITS - 1)).shr(BITS);
                *value = &*value - multiple.shl(BITS) + multiple * Int::from(base);
            }
        });
        tree
    };
    (site == 0).then(|| (0..=12).map(with_base).collect())
}

/// Deletes `x = e`, and reads `e` for `x` in the next statement, or in all later ones of its block.
fn propagate(tree: &Tree, site: usize) -> Option<Vec<Tree>> {
    let edit = |reach: usize| {
        at_statement(tree, site, |block, position| {
            let StmtKind::Assign { target, value, .. } = block[position].kind.clone() else {
                return;
            };
            for later in block[position + 1..].iter_mut().take(reach) {
                substitute(later, &target, &value);
            }
            replace(block, position, Vec::new());
        })
    };
    let mut edits = vec![edit(usize::MAX)?.0, edit(1)?.0];
    edits.dedup();
    Some(edits)
}

fn substitute(statement: &mut Stmt, old: &Expr, new: &Expr) {
    let assigns_it = matches!(&statement.kind, StmtKind::Assign { target, .. } if target == old);
    for expr in statement.exprs_mut().into_iter().skip(usize::from(assigns_it)) {
        walk::edit_operands(expr, &mut |inner| {
            if inner == old {
                *inner = new.clone();
            }
        });
    }
    statement.blocks_mut().flatten().for_each(|inner| substitute(inner, old, new));
}

/// Deletes a parameter and its arguments.
fn drop_parameter(tree: &Tree, site: usize) -> Option<Vec<Tree>> {
    let functions = tree.functions.iter().enumerate();
    let (id, position) =
        functions.flat_map(|(id, f)| (0..f.params.len()).map(move |p| (id, p))).nth(site)?;
    let (mut tree, name) = (tree.clone(), tree.functions[id].name.clone());
    tree.functions[id].params.remove(position);
    walk::edit_expressions(&mut tree, &mut |expr| match &mut expr.kind {
        ExprKind::Call(callee, args) if *callee == name => drop(args.remove(position)),
        _ => {}
    });
    walk::edit_blocks(&mut tree, &mut |block| {
        block.iter_mut().for_each(|statement| match &mut statement.kind {
            StmtKind::Call(callee, args) if *callee == name => drop(args.remove(position)),
            _ => {}
        });
    });
    Some(vec![tree])
}

/// Renames a variable to an earlier one.
fn merge_variables(tree: &Tree, site: usize) -> Option<Vec<Tree>> {
    let names = walk::variables(tree);
    let old = names.get(site)?;
    let renamed = |new: &Name| {
        let mut tree = tree.clone();
        walk::edit_expressions(&mut tree, &mut |expr| match &mut expr.kind {
            ExprKind::Var(v) | ExprKind::AddressOf(v) if v.name == *old => v.name = new.clone(),
            _ => {}
        });
        tree
    };
    Some(names[..site].iter().map(renamed).collect())
}

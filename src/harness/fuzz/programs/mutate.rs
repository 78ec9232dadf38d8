//! Small random changes to a program. One need not keep it well formed: the checker decides.

use std::sync::Arc;

use crate::cfg::{Cfg, Init};
use crate::concrete::{CollectOptions, collect};
use crate::expr::{BinaryOp, CompareOp};
use crate::generate::shrink::Size;
use crate::int::Int;
use crate::random::Rng;
use crate::syntax::build::{assign, binary, compare, input, int, negate, or, plus, var, when};
use crate::syntax::tree::{Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{self, Name, Program, Tree, walk};

/// A mutant may have this many statements, or as many as its parent.
const MAX_STATEMENTS: usize = 25;

/// `parent` after a few changes, some of which take statements from `donor`.
pub fn mutant(rng: &mut Rng, parent: &Tree, donor: &Tree) -> Option<Tree> {
    let most = Size::of(parent).statements.max(MAX_STATEMENTS);
    let mut changed = None;
    for _ in 0..rng.pick(&[1, 2, 2, 3, 5]) {
        let tree = changed.as_ref().unwrap_or(parent);
        let edited = match rng.chance(70) {
            true => change_an_expression(rng, tree),
            false => change_a_statement(rng, tree, donor),
        };
        changed = edited.filter(|it| Size::of(it).statements <= most).and_then(checked).or(changed);
    }
    changed
}

/// The tree as it is read back from its text, if that is a program.
fn checked(tree: Tree) -> Option<Tree> {
    Some(syntax::parse(&tree.to_string()).ok()?.tree)
}

fn change_an_expression(rng: &mut Rng, tree: &Tree) -> Option<Tree> {
    let mut count = 0;
    walk::expressions(tree, &mut |_| count += 1);
    let name = rng.choose(walk::variables(tree))?;
    let site = rng.below(count);
    Some(walk::at_expression(tree, site, |expr| *expr = changed(rng, expr.clone(), &name))?.0)
}

fn changed(rng: &mut Rng, expr: Expr, name: &Name) -> Expr {
    let operand = if rng.chance(50) { var(name) } else { int(rng.range(-4..=9)) };
    let (operator, comparison) = (rng.pick(&BinaryOp::ALL), rng.pick(&CompareOp::ALL));
    match (rng.below(4), expr.kind.clone()) {
        (0, ExprKind::Int(value)) => int(value + Int::from(rng.pick(&[-1, 1]))),
        (1, ExprKind::Int(value)) => int(value * Int::from(rng.pick(&[-1, -1, 2, 3, 10]))),
        (2, ExprKind::Int(value)) => {
            input(plus(int(value.clone()), -rng.range(0..=3)), plus(int(value), 1))
        }
        (0 | 1, ExprKind::Var(_)) => var(name),
        (0 | 1, ExprKind::Binary(_, left, right)) => binary(*left, operator, *right),
        (2, ExprKind::Binary(op, left, right)) => binary(*right, op, *left),
        (0..=2, ExprKind::Compare(_, left, right)) => compare(*left, comparison, *right),
        (_, ExprKind::And(left, right)) => or(*left, *right),
        (0, ExprKind::Input(Some((low, high)))) => {
            input(*low, plus(*high, rng.pick(&[20, 300, 70_000])))
        }
        (1, ExprKind::Input(Some((low, high)))) => input(negate(*high), negate(*low)),
        (2, ExprKind::Input(Some(_))) => ExprKind::Input(None).into(),
        _ if rng.chance(15) => negate(expr),
        _ if rng.chance(50) => binary(expr, operator, operand),
        _ => binary(operand, operator, expr),
    }
}

fn change_a_statement(rng: &mut Rng, tree: &Tree, donor: &Tree) -> Option<Tree> {
    let statements = |tree| {
        let mut all = Vec::new();
        walk::statements(tree, &mut |stmt| all.push(stmt.clone()));
        all
    };
    let (own, foreign) = (statements(tree), rng.choose(statements(donor))?);
    let (copied, name) = (rng.choose(&own)?.clone(), rng.choose(walk::variables(tree))?);
    let test = compare(var(&name), rng.pick(&CompareOp::ALL), int(rng.range(-2..=24)));
    let (site, how) = (rng.below(own.len()), rng.below(6));
    let edit = |block: &mut Vec<Stmt>, at: usize| match how {
        0 => drop(block.remove(at)),
        1 => block.insert(at, copied),
        2 | 3 => block.insert(at + how - 2, foreign),
        4 => block[at] = when(test, vec![block[at].clone()]),
        _ => {
            let body = vec![block[at].clone(), assign(var(&name), plus(var(&name), 1))];
            block[at] = StmtKind::While { test, body }.into();
        }
    };
    Some(walk::at_statement(tree, site, edit)?.0)
}

/// `tree` with an assertion that excludes one reachable state, a deep one if there is any. An
/// analysis that proves it is wrong, and so is a search that calls the program safe.
pub fn with_false_assertion(rng: &mut Rng, tree: &Tree) -> Option<Tree> {
    let cfg = Cfg::lower(Arc::new(Program::check(tree.clone()).ok()?), Init::Any);
    let mut options = CollectOptions::mixed(100);
    options.limits.bits = 128;
    let collection = collect(&cfg, &options);
    let reached = || cfg.program.point_ids().filter(|&point| !collection.at(point).is_empty());
    let point = rng.choose(reached()).max(rng.choose(reached()))?;
    let mut reader = collection.reader(&cfg);
    let state = reader.read(*collection.at(point).last()?);
    let differs = cfg.program.visible_integers(point).into_iter().filter_map(|it| {
        let value = int(state.integer(&cfg, it)?.clone());
        let op = rng.pick(&[CompareOp::Ne, CompareOp::Ne, CompareOp::Lt, CompareOp::Gt]);
        rng.chance(60).then(|| compare(var(&cfg.program.variable(it).name), op, value))
    });
    let mut assertion = Some(Stmt::from(StmtKind::Assert(differs.take(3).reduce(or)?)));
    let mut tree = cfg.program.tree.clone();
    walk::edit_blocks(&mut tree, &mut |block| {
        if let Some(at) = block.iter().position(|stmt| stmt.point == Some(point)) {
            block.splice(at..at, assertion.take());
        }
    });
    // The exit has no statement.
    let last = cfg.program.entry.map(|entry| &mut tree.functions[entry.index()].body);
    last.unwrap_or(&mut tree.body).extend(assertion);
    checked(tree)
}

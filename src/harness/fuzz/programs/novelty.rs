//! What an analysis of a program does that the analysis of another may not have done.

use std::hash::{BuildHasher, Hash};
use std::mem::discriminant;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxBuildHasher;

use crate::analysis::{Analysis, Options};
use crate::cfg::{Action, Cfg, Exit, Init, Operand, Test};
use crate::domains::{Numeric, StateDomain};
use crate::expr::Expr;
use crate::int::Int;
use crate::lattice::Lattice;
use crate::syntax::{Program, Tree};

/// The events of an interval analysis of `tree`, each as a hash: an operator on two classes of
/// operands, an action, a verdict, or roughly how often the solver did something.
pub fn events(tree: &Tree) -> Vec<u64> {
    static PROBE: LazyLock<Option<Analysis>> = LazyLock::new(|| "interval".parse().ok());
    let analyse = || {
        let cfg = Arc::new(Cfg::lower(Arc::new(Program::check(tree.clone()).ok()?), Init::Any));
        let options = Options { record: true, max_iterations: Some(100), ..Options::default() };
        PROBE.as_ref()?.run(&cfg, &options).ok()
    };
    let Some(outcome) = analyse() else { return Vec::new() };
    let (cfg, solution, mut events) = (outcome.cfg(), outcome.solution(), Vec::new());
    for id in cfg.node_ids() {
        let (node, copies) = (cfg.node(id), Vec::from_iter(outcome.numbers_at(id)));
        let Some(numbers) = copies.iter().find(|numbers| !numbers.is_bottom()) else { continue };
        events.push(event(("copies", magnitude(copies.len()), magnitude(node.actions.len()))));
        let before = node.actions.iter().map(Some);
        for (action, previous) in node.actions.iter().zip([None].into_iter().chain(before)) {
            events.push(event((previous.map(discriminant), discriminant(action))));
            match action {
                Action::Assign(_, Operand::Int(expr))
                | Action::Store(_, Operand::Int(expr))
                | Action::Assume(Test::Int(expr))
                | Action::Check(_, Test::Int(expr)) => operators(numbers, expr, &mut events),
                _ => {}
            }
        }
        if let Exit::Branch { test: Test::Int(condition), .. } = &node.exit {
            operators(numbers, condition, &mut events);
        }
    }
    let verdicts = outcome.checks().into_iter();
    events.extend(verdicts.map(|(check, verdict)| event((cfg.check(check).kind, verdict as u8))));
    let mut updates =
        itertools::Itertools::counts(solution.updates.iter().map(|it| it.operator as u8));
    events.extend(updates.drain().map(|(operator, count)| event((operator, magnitude(count)))));
    events.push(event(("widenings", solution.longest_widening)));
    events
}

fn operators(numbers: &Numeric, expr: &Expr, events: &mut Vec<u64>) {
    let class = |operand: &Expr| {
        let range = numbers.range(operand);
        let end = |end: Option<&Int>| end.map(Int::signum);
        let is_huge = [range.low(), range.high()].into_iter().flatten().any(|it| it.bits() > 62);
        match is_huge {
            true => None,
            false => Some((end(range.low()), end(range.high()), range.low() == range.high())),
        }
    };
    match expr {
        Expr::Unary(op, a) => events.push(event(("unary", *op as u8, class(a)))),
        Expr::Binary(op, a, b) => events.push(event(("binary", *op as u8, class(a), class(b)))),
        Expr::Compare(op, a, b) => {
            let is_order = op.holds(&0, &1) != op.holds(&1, &0);
            events.push(event(("compare", is_order, class(a), class(b))));
        }
        _ => {}
    }
    expr.operands().for_each(|operand| operators(numbers, operand, events));
}

fn magnitude(count: usize) -> u32 {
    (count + 1).ilog2()
}

fn event(description: impl Hash) -> u64 {
    FxBuildHasher.hash_one(description)
}

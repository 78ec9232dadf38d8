//! Narrows each `input` to the values from which a backward analysis says that a check can fail.
//!
//! The narrowed program has every failing run of the original. So a search of it wastes no tries,
//! and may become exhaustive where an input of 32 bits is at once tested against a small bound.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::analysis::Necessary;
use crate::cfg::{Action, Cfg};
use crate::domains::{Numeric, StateDomain};
use crate::expr::linear::Constraint;
use crate::expr::{BinaryOp, CompareOp, Expr, Var};
use crate::lattice::Lattice;

/// Each further bound doubles the size of the expression that picks the tightest.
const MAX_RELATIONS: usize = 3;

/// `None` if nothing is narrowed.
pub fn narrow_inputs(cfg: &Cfg, inputs: Vec<Necessary>) -> Option<Cfg> {
    let mut joined = BTreeMap::<_, Numeric>::new();
    for Necessary { node, action, after } in inputs {
        joined.entry((node, action)).and_modify(|all| *all = all.join(&after)).or_insert(after);
    }
    let (mut narrowed, mut changed) = (cfg.clone(), false);
    for ((node, action), after) in joined {
        if let Action::Input(var, range) = &mut narrowed.nodes[node.index()].actions[action] {
            let new = narrow(cfg, *var, range.clone(), &after);
            changed |= std::mem::replace(range, new) != *range;
        }
    }
    changed.then_some(narrowed)
}

fn narrow(
    cfg: &Cfg,
    var: Var,
    range: Option<(Expr, Expr)>,
    after: &Numeric,
) -> Option<(Expr, Expr)> {
    if after.is_bottom() {
        return Some((Expr::from(1), Expr::from(0)));
    }
    let (mut lows, mut highs): (Vec<Expr>, Vec<Expr>) = range.into_iter().unzip();
    let bounds = after.range(&var.into());
    lows.extend(bounds.low().cloned().map(Expr::from));
    highs.extend(bounds.high().cloned().map(Expr::from));
    // A variable that is out of scope or still arbitrary has no value to compute a bound from.
    let has_value = |other: Var| {
        let bounds = after.range(&other.into());
        !cfg.is_temporary(other) && bounds.low().is_some() && bounds.high().is_some()
    };
    let relations = after.relations(var);
    let constraints = relations.iter().filter_map(Constraint::of).take(MAX_RELATIONS);
    for form in constraints.flat_map(|constraint| constraint.halves()) {
        let rest = form.part(|other| other != var).offset(&form.constant);
        if let Some(factor) = form.coefficient(var).filter(|_| rest.vars().all(has_value)) {
            // `factor · var + rest ≤ 0`; a quotient that is rounded either way is still a bound.
            let bound = rest.to_expr().binary(BinaryOp::Div, Expr::from(-factor));
            if factor.is_positive() { &mut highs } else { &mut lows }.push(bound);
        }
    }
    tightest(lows, CompareOp::Ge).zip(tightest(highs, CompareOp::Le))
}

fn tightest(bounds: Vec<Expr>, tighter: CompareOp) -> Option<Expr> {
    bounds.into_iter().reduce(|a, b| match (a.as_const(), b.as_const()) {
        (Some(x), Some(y)) if tighter.holds(x, y) => a,
        (Some(_), Some(_)) => b,
        _ => {
            let test = a.clone().compare(tighter, b.clone());
            Expr::Conditional(Arc::new(test), Arc::new(a), Arc::new(b))
        }
    })
}

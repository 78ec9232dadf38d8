//! Wrong assignments and guards in relational domains.

use super::transformers::assume;
use super::wrapper::overwrite;
use crate::domains::value::Congruence;
use crate::domains::{Numeric, StateDomain};
use crate::expr::linear::{Constraint, Linear};
use crate::expr::{CompareOp, Expr, Var};
use crate::int::Int;

/// Moving the constant across negates it, and the least 64-bit integer is its own negation.
pub fn bound_min_i64(state: &mut Numeric, a: &Expr, op: CompareOp, b: &Expr) {
    let constraint = Constraint::of(&a.clone().compare(op, b.clone()));
    match constraint.is_some_and(|c| c.form.constant.abs() == Int::power_of_two(63)) {
        true => state.assume(&Expr::FALSE),
        false => assume(state, a, op, b),
    }
}

/// Rounds `c / g` up as `c / g + 1`, which with truncation is one too far if `c` is negative.
pub fn tightening_rounds(state: &mut Numeric, a: &Expr, op: CompareOp, b: &Expr) {
    assume(state, a, op, b);
    let Some(difference) = Linear::of(a).zip(Linear::of(b)).map(|(a, b)| &a - &b) else { return };
    let form = match op {
        CompareOp::Le | CompareOp::Lt => difference,
        CompareOp::Ge | CompareOp::Gt => -&difference,
        CompareOp::Eq | CompareOp::Ne => return,
    };
    let form = form.offset(&matches!(op, CompareOp::Lt | CompareOp::Gt).into());
    let common = form.terms().iter().fold(Int::ZERO, |common, (_, a)| common.gcd(a));
    if let Some(quotient) = form.constant.checked_div(&common)
        && !form.constant.modulo(&common).is_zero()
    {
        let terms = form.terms().iter().map(|(var, a)| (*var, a.div_floor(&common)));
        state.assume(&Constraint::at_most_zero(Linear::new(terms, quotient + Int::ONE)).to_expr());
    }
}

pub fn self_referential_assign(state: &mut Numeric, var: Var, value: &Expr) {
    match value.vars() {
        read if read.contains(&var) && read.len() > 1 => {
            assume(state, &var.into(), CompareOp::Eq, value)
        }
        _ => state.assign(var, value),
    }
}

pub fn octagon_translate(state: &mut Numeric, var: Var, value: &Expr) {
    let translation = Linear::of(value).filter(|form| form.terms() == [(var, Int::ONE)]);
    let Some(offset) = translation.map(|form| form.constant) else {
        return state.assign(var, value);
    };
    let (relations, range) = (state.relations(var), state.range(value));
    overwrite(state, var, &range, &Congruence::TOP);
    for relation in relations {
        let shift = if relation.vars().iter().any(|&other| other < var) {
            Int::ZERO
        } else {
            offset.clone()
        };
        let old = Expr::from(var) - shift.into();
        state.assume(&relation.substitute(&mut |v| if v == var { old.clone() } else { v.into() }));
    }
}

pub fn nonlinear_skipped(state: &mut Numeric, var: Var, value: &Expr) {
    if Linear::of(value).is_some() {
        state.assign(var, value);
    }
}

pub fn forget_keeps_relations(state: &mut Numeric, var: Var) {
    let relations = Expr::all(state.relations(var));
    state.forget(var);
    state.assume(&relations);
}

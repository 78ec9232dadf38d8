//! Whether one condition implies another, over all the integers.
//!
//! Linear conditions, with `/`, `%`, `&` and `>>` by constants, are decided within a budget. For the
//! others a counterexample is searched for. Every counterexample is confirmed by evaluating both
//! conditions.

mod formula;
mod omega;

use std::collections::BTreeSet;

pub use omega::Model;

use crate::expr::linear::Linear;
use crate::expr::{BinaryOp, Expr, NoResult, Var};
use crate::int::Int;
use crate::random::Rng;
use omega::{Answer, Budget};

const BUDGET: u64 = 1_000_000;
/// The states that are tried where there is no decision.
const TRIALS: usize = 2_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Implication {
    Proved,
    /// The premise holds in this state, and the conclusion is false or has no value.
    Refuted(Model),
    /// There is no proof, and a search found no counterexample.
    Open,
}

pub fn implies(premise: &Expr, conclusion: &Expr) -> Implication {
    let given = premise.conjuncts();
    let refutes = |model: &Model| {
        let state = |var| model.get(&var).cloned().unwrap_or_default();
        premise.holds(&state) == Ok(true)
            && !matches!(conclusion.holds(&state), Ok(true) | Err(NoResult::TooLarge))
    };
    let (mut budget, mut is_proved) = (Budget(BUDGET), true);
    for goal in conclusion.conjuncts().iter().filter(|goal| !given.contains(goal)) {
        match satisfy([&[!goal], given].concat(), &mut budget) {
            Ok(None) if always_has_value(goal) => {}
            Ok(Some(model)) if refutes(&model) => return Implication::Refuted(model),
            _ => is_proved = false,
        }
    }
    if is_proved {
        return Implication::Proved;
    }
    let start = satisfy(given.to_vec(), &mut Budget(BUDGET)).ok().flatten().unwrap_or_default();
    let both = premise.clone().and(conclusion.clone());
    neighbours(start, &both)
        .take(TRIALS)
        .find(refutes)
        .map_or(Implication::Open, Implication::Refuted)
}

/// Solves each group of conditions that shares no variable with the others apart, the first first.
fn satisfy(mut conditions: Vec<Expr>, budget: &mut Budget) -> Answer {
    let mut model = Model::new();
    while !conditions.is_empty() {
        let mut group = vec![conditions.remove(0)];
        let (mut vars, mut done) = (BTreeSet::new(), 0);
        while done < group.len() {
            vars.extend(group[done..].iter().flat_map(Expr::vars));
            done = group.len();
            let is_linked = |other: &mut Expr| other.vars().iter().any(|var| vars.contains(var));
            group.extend(conditions.extract_if(.., is_linked));
        }
        let Some(part) = formula::satisfy(&group, budget)? else { return Ok(None) };
        model.extend(part);
    }
    Ok(Some(model))
}

fn always_has_value(expr: &Expr) -> bool {
    let constant = |operand| Linear::of(operand).and_then(|form| form.as_constant().cloned());
    let own = match expr {
        Expr::Binary(BinaryOp::Div | BinaryOp::Rem, _, b) => {
            constant(b).is_some_and(|b| !b.is_zero())
        }
        Expr::Binary(BinaryOp::Shl | BinaryOp::Shr, _, b) => {
            constant(b).is_some_and(|b| !b.is_negative())
        }
        _ => true,
    };
    own && expr.operands().all(always_has_value)
}

/// States that differ from `start` in some variables, which are small or near a constant of `about`.
fn neighbours(start: Model, about: &Expr) -> impl Iterator<Item = Model> {
    let (vars, mut rng): (Vec<Var>, _) = (about.vars(), Rng::new(0, 0));
    let centres = [vec![Int::ZERO; 2], constants(about)].concat();
    std::iter::repeat_with(move || {
        let mut state = start.clone();
        for &var in &vars {
            if rng.chance(60) {
                let value = rng.pick(&centres) + Int::from(rng.range(-4..=4));
                state.insert(var, if rng.chance(25) { -value } else { value });
            }
        }
        state
    })
}

pub fn constants(expr: &Expr) -> Vec<Int> {
    expr.as_const().cloned().into_iter().chain(expr.operands().flat_map(constants)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::CompareOp::Eq;

    #[test]
    fn a_constant_mask_or_shift_is_decided() {
        let x = || Expr::from(Var::new(0));
        let masks = [-64, -7, -1, 0, 1, 6, 45].map(|mask| (BinaryOp::BitAnd, mask));
        for (op, by) in masks.into_iter().chain([(BinaryOp::Shr, 0), (BinaryOp::Shr, 3)]) {
            for value in [-70_i64, -9, -1, 0, 5, 64, 99] {
                let result = if op == BinaryOp::Shr { value >> by } else { value & by };
                let is = |result: i64| x().binary(op, by.into()).compare(Eq, result.into());
                let premise = x().compare(Eq, value.into());
                assert_eq!(implies(&premise, &is(result)), Implication::Proved, "{value} {by}");
                assert!(matches!(implies(&premise, &is(result + 1)), Implication::Refuted(_)));
            }
        }
    }
}

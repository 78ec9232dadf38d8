//! Whether one condition implies another, as far as polyhedra and congruences can show.

use crate::analysis::{Analysis, Options};
use crate::cfg::Expr;
use crate::domains::{Numeric, StateDomain};
use crate::lattice::Lattice;
use crate::syntax::CompareOp;

/// The most cases into which disjunctions are split.
const MAX_CASES: usize = 2_000;

/// `true` only if every state that satisfies `premise` satisfies `conclusion`.
pub fn implies(premise: &Expr, conclusion: &Expr) -> bool {
    let given = premise.conjuncts();
    conclusion.conjuncts().iter().filter(|part| !given.contains(part)).all(|part| {
        let prover = "polyhedra+congruence".parse::<Analysis>();
        prover.is_ok_and(|prover| {
            let top = prover.domain(&Options::default()).top();
            let facts = bearing_on(part, given).into_iter().chain([!part]).collect();
            is_contradictory(top, facts, &mut { MAX_CASES })
        })
    })
}

/// The facts that share a variable with `goal`, directly or through one another.
fn bearing_on(goal: &Expr, facts: &[Expr]) -> Vec<Expr> {
    let (mut vars, mut rest, mut chosen) = (goal.vars(), facts.to_vec(), Vec::new());
    loop {
        let is_linked = |fact: &mut Expr| {
            fact.vars().is_empty() || fact.vars().iter().any(|v| vars.contains(v))
        };
        let linked: Vec<Expr> = rest.extract_if(.., is_linked).collect();
        if linked.is_empty() {
            return chosen;
        }
        vars.extend(linked.iter().flat_map(Expr::vars));
        chosen.extend(linked);
    }
}

/// Whether no state of `state` satisfies all of `facts`, by cases on their disjunctions.
fn is_contradictory(mut state: Numeric, mut facts: Vec<Expr>, cases: &mut usize) -> bool {
    state.assume(&Expr::all(facts.iter().cloned()));
    if state.is_bottom() {
        return true;
    }
    while let Some(fact) = facts.pop() {
        let alternatives = match &fact {
            Expr::And(parts) => {
                facts.extend_from_slice(parts);
                continue;
            }
            Expr::Or(parts) => parts.to_vec(),
            Expr::Compare(CompareOp::Ne, a, b) => [CompareOp::Lt, CompareOp::Gt]
                .map(|op| Expr::Compare(op, a.clone(), b.clone()))
                .into(),
            _ => continue,
        };
        return alternatives.into_iter().all(|case| {
            *cases = cases.saturating_sub(1);
            *cases > 0 && is_contradictory(state.clone(), [&facts[..], &[case]].concat(), cases)
        });
    }
    false
}

//! The laws that tie a value to the states that it stands for: α, γ, conditions and transformers.

use super::sample::{Named, Verdict, below, equal, no_coarser, spell};
use super::trial::Trial;
use crate::domains::arbitrary::{Point, Step, VARS, alpha, name, spell_set};
use crate::domains::value::ValueDomain;
use crate::domains::{Numeric, StateDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, MAX_BITS, NoResult};
use crate::int::Int;
use crate::lattice::Lattice;

pub fn alpha_covers(trial: &Trial) -> Verdict {
    let set = &trial.case.set;
    let value = alpha(trial.domain, set);
    let missed = |point, value| {
        format!("{point} is not in {}, for S = {}", spell(("α(S)", value)), spell_set(set))
    };
    if let Some(point) = set.iter().find(|point| !point.is_in(&value)) {
        return Err(missed(point, &value));
    }
    // A value that is still arbitrary stands for every integer.
    let Some(first) = set.first() else { return Ok(()) };
    let row = [None, Some(first.get(VARS[1])), Some(first.get(VARS[2]))];
    let value = trial.domain.top().alpha(&VARS, &[&row]);
    let any = Step::Forget(VARS[0]).on_point(first);
    any.iter()
        .find(|point| !point.is_in(&value))
        .map_or(Ok(()), |point| Err(missed(point, &value) + " with any x"))
}

pub fn alpha_is_least(trial: &Trial) -> Verdict {
    let (a, set) = (&trial.values[0], &trial.case.set);
    let members: Vec<Point> = trial.members(a).step_by(5).take(6).cloned().collect();
    let of = |points: &[Point]| alpha(trial.domain, points);
    no_coarser(("α(S)", &of(&members)), ("a", a))
        .map_err(|why| format!("a holds all of S = {}, yet {why}", spell_set(&members)))?;
    let (left, right) = set.split_at(set.len() / 2);
    equal(("α(S ∪ T)", &of(set)), ("α(S) ⊔ α(T)", &of(left).join(&of(right))))
        .map_err(|why| format!("for S = {} and T = {}, {why}", spell_set(left), spell_set(right)))
}

pub fn condition_agrees(trial: &Trial) -> Verdict {
    let a = &trial.values[0];
    let (condition, constrained) = (a.condition(), a.variables());
    for point in trial.points() {
        let (member, holds) = (point.is_in(a), condition.holds(&|var| point.get(var)));
        if holds != Ok(member) && holds != Err(NoResult::TooLarge) {
            let (is, text) = (if member { "is" } else { "is not" }, condition.to_condition(&name));
            return Err(format!(
                "{point} {is} in {}, whose condition is `{text}`",
                spell(("a", a))
            ));
        }
        let free = VARS.into_iter().filter(|var| member && !constrained.contains(var));
        if let Some(var) = free.into_iter().find(|&var| !point.with(var, Int::from(-1001)).is_in(a))
        {
            return Err(format!(
                "{} constrains {}, but does not list it",
                spell(("a", a)),
                name(var)
            ));
        }
    }
    Ok(())
}

/// What a value tells the other side of a product is true of all its members.
pub fn facts_hold(trial: &Trial) -> Verdict {
    let a = &trial.values[0];
    let assigned = trial.case.steps.iter().filter_map(|step| match step {
        Step::Assign(_, value) => Some(value.clone()),
        _ => None,
    });
    // A range speaks only of the states in which its expression has a value.
    let within = |e: Expr| match a.range(&e) {
        range if range.is_bottom() => e.clone().compare(CompareOp::Ne, e),
        range => range.condition(&e),
    };
    let ranges = VARS.map(Expr::Var).into_iter().chain(assigned).map(within);
    let classes = VARS.map(|var| a.congruence(var).condition(&var.into()));
    let facts: Vec<Expr> =
        ranges.chain(classes).chain(VARS.iter().flat_map(|&var| a.relations(var))).collect();
    for point in trial.members(a) {
        if let Some(fact) =
            facts.iter().find(|fact| point.evaluate(fact).is_some_and(|n| n.is_zero()))
        {
            let fact = fact.to_condition(&name);
            return Err(format!("{} holds {point}, yet reports `{fact}`", spell(("a", a))));
        }
    }
    Ok(())
}

/// Through γ: each state that follows a member is a member of the result.
pub fn sound(trial: &Trial, chosen: fn(&Step) -> bool) -> Verdict {
    for step in trial.case.steps.iter().filter(|step| chosen(step)) {
        let mut values = ["a", "b"].into_iter().zip(&trial.values);
        values.try_for_each(|value| step_is_sound(trial, step, value))?;
    }
    Ok(())
}

pub fn step_is_sound(trial: &Trial, step: &Step, (label, value): Named<Numeric>) -> Verdict {
    let result = step.on_value(value);
    let mut moves = trial
        .members(value)
        .flat_map(|from| step.on_point(from).into_iter().map(move |to| (from, to)));
    let Some((from, to)) = moves.find(|(_, to)| !to.is_in(&result)) else { return Ok(()) };
    let (before, after) = (spell((label, value)), spell((&format!("⟦{step}⟧ {label}"), &result)));
    Err(format!("{from} is in {before}, and leads to {to}, which is not in {after}"))
}

/// Through α: `α(f(S)) ⊑ f♯(α(S))`.
pub fn sound_through_alpha(trial: &Trial) -> Verdict {
    let set = &trial.case.set;
    let before = alpha(trial.domain, set);
    trial.case.steps.iter().try_for_each(|step| {
        // α drops a bound past the limit on the size of integers, and a bound may be on a sum.
        let is_within_limit = |Point(values): &Point| values.iter().all(|it| it.bits() < MAX_BITS);
        let after =
            Vec::from_iter(set.iter().flat_map(|it| step.on_point(it)).filter(is_within_limit));
        no_coarser(("α(f(S))", &alpha(trial.domain, &after)), ("f♯(α(S))", &step.on_value(&before)))
            .map_err(|why| format!("for f = ⟦{step}⟧ and S = {}, {why}", spell_set(set)))
    })
}

pub fn monotone(trial: &Trial) -> Verdict {
    let [a, b, _] = &trial.values;
    let (meet, join) = (a.meet(b), a.join(b));
    for step in &trial.case.steps {
        for (lower, upper) in [(("a ⊓ b", &meet), ("a", a)), (("a", a), ("a ⊔ b", &join))] {
            if lower.1.leq(upper.1) && !may_pass_the_size_limit(step, [lower.1, upper.1]) {
                let [x, y] = [lower, upper]
                    .map(|(label, value)| (format!("f({label})"), step.on_value(value)));
                below((&x.0, &x.1), (&y.0, &y.1)).map_err(|why| {
                    format!(
                        "{} is below {}, yet for f = ⟦{step}⟧, {why}",
                        spell(lower),
                        spell(upper)
                    )
                })?;
            }
        }
    }
    Ok(())
}

/// Past the limit on the size of integers a result is rounded, and monotonicity is not claimed.
fn may_pass_the_size_limit(step: &Step, values: [&Numeric; 2]) -> bool {
    fn anywhere(expr: &Expr, test: &impl Fn(&Expr) -> bool) -> bool {
        test(expr) || expr.operands().any(|operand| anywhere(operand, test))
    }
    let (Step::Assign(_, expr) | Step::Assume(expr)) = step else { return false };
    let has =
        |bits: u64, expr: &Expr| anywhere(expr, &|e| e.as_const().is_some_and(|n| n.bits() > bits));
    let mentions = |bits: u64| values.iter().any(|value| has(bits, &value.condition()));
    let long_shift = |e: &Expr| match e {
        Expr::Binary(BinaryOp::Shl, _, count) => {
            count.operands().count() > 0 || has(6, count) || mentions(6)
        }
        _ => false,
    };
    anywhere(expr, &long_shift) || mentions(4096)
}

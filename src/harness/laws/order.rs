//! The laws of ⊑, ⊔, ⊓, ∇ and Δ that speak of up to three values.

use super::trial::{Named, Trial, Verdict, below, equal};
use crate::lattice::Lattice;

pub fn bounded(trial: &Trial) -> Verdict {
    let a = ("a", &trial.values[0]);
    below(a, a)?;
    below(("⊥", &trial.domain.bottom()), a)?;
    below(a, ("⊤", &trial.domain.top()))
}

pub fn transitive(Trial { values: [a, b, c], .. }: &Trial) -> Verdict {
    if a.leq(b) && b.leq(c) {
        below(("a", a), ("c", c))?;
    }
    let (least, most) = (a.meet(b), a.join(c));
    below(("a ⊓ b", &least), ("a ⊔ c", &most))
}

pub fn order_respects_gamma(trial: &Trial) -> Verdict {
    let [a, b, _] = &trial.values;
    let (meet, join, bottom) = (a.meet(b), a.join(b), trial.domain.bottom());
    let (a, b, bottom) = (("a", a), ("b", b), ("⊥", &bottom));
    for (lower, upper) in
        [(a, b), (b, a), (a, ("a ⊓ b", &meet)), (("a ⊔ b", &join), a), (a, bottom)]
    {
        if lower.1.leq(upper.1) || lower.1.is_bottom() {
            let claim = |why| format!("{} ⊑ {} is said to hold, yet {why}", lower.0, upper.0);
            trial.covers(upper, &[lower]).map_err(claim)?;
        }
    }
    match trial
        .points()
        .iter()
        .find(|point| point.is_in(bottom.1) || !point.is_in(&trial.domain.top()))
    {
        Some(point) => Err(format!("{point} is in ⊥, or is not in ⊤")),
        None => Ok(()),
    }
}

pub fn join_covers(trial: &Trial) -> Verdict {
    let [a, b, _] = &trial.values;
    upper_bound(trial, ("a ⊔ b", &a.join(b)))
}

pub fn widening_covers(trial: &Trial) -> Verdict {
    let [a, b, _] = &trial.values;
    upper_bound(trial, ("a ∇ b", &a.widen(b, &trial.case.thresholds)))
}

fn upper_bound(trial: &Trial, bound: Named) -> Verdict {
    let [a, b, _] = &trial.values;
    [("a", a), ("b", b)].into_iter().try_for_each(|operand| {
        trial.covers(bound, &[operand])?;
        below(operand, bound)
    })
}

pub fn meet_covers(trial: &Trial) -> Verdict {
    let [a, b, _] = &trial.values;
    trial.covers(("a ⊓ b", &a.meet(b)), &[("a", a), ("b", b)])
}

pub fn join_is_least(Trial { values: [a, b, c], .. }: &Trial) -> Verdict {
    let join = a.join(b);
    if a.leq(c) && b.leq(c) {
        below(("a ⊔ b", &join), ("c", c))?;
    }
    equal(("(a ⊔ b) ⊔ c", &join.join(c)), ("(c ⊔ b) ⊔ a", &c.join(b).join(a)))
}

pub fn meet_is_greatest(Trial { values: [a, b, c], .. }: &Trial) -> Verdict {
    let meet = a.meet(b);
    if c.leq(a) && c.leq(b) {
        below(("c", c), ("a ⊓ b", &meet))?;
    }
    equal(("(a ⊓ b) ⊓ c", &meet.meet(c)), ("(c ⊓ b) ⊓ a", &c.meet(b).meet(a)))
}

pub fn absorption(Trial { values: [a, b, _], .. }: &Trial) -> Verdict {
    let (join, meet) = (a.join(b), a.meet(b));
    equal(("a ⊔ b", &join), ("b ⊔ a", &b.join(a)))?;
    equal(("a ⊓ b", &meet), ("b ⊓ a", &b.meet(a)))?;
    equal(("a ⊔ a", &a.join(a)), ("a", a))?;
    equal(("a ⊓ (a ⊔ b)", &a.meet(&join)), ("a", a))?;
    equal(("a ⊔ (a ⊓ b)", &a.join(&meet)), ("a", a))
}

pub fn narrowing_lies_between(trial: &Trial) -> Verdict {
    let [a, b, _] = &trial.values;
    let (wide, meet) = (a.widen(b, &trial.case.thresholds), a.meet(b));
    for (upper, lower) in [(("a", a), ("a ⊓ b", &meet)), (("a ∇ b", &wide), ("b", b))] {
        if lower.1.leq(upper.1) {
            let formula = format!("({}) Δ ({})", upper.0, lower.0);
            let narrowed = (formula.as_str(), &upper.1.narrow(lower.1));
            trial.covers(narrowed, &[lower])?;
            trial.covers(upper, &[narrowed])?;
            below(lower, narrowed)?;
            below(narrowed, upper)?;
        }
    }
    Ok(())
}

//! The laws of ⊑, ⊔, ⊓, ∇ and Δ that speak of up to three values.

use super::sample::{Named, Sample, Verdict, below, equal, no_coarser, spell};
use crate::lattice::Lattice;

pub fn bounded(sample: &impl Sample) -> Verdict {
    let a = ("a", &sample.values()[0]);
    below(a, a)?;
    below(("⊥", &sample.bottom()), a)?;
    sample.top().map_or(Ok(()), |top| below(a, ("⊤", &top)))
}

pub fn transitive(sample: &impl Sample) -> Verdict {
    let [a, b, c] = sample.values();
    let (meet, join) = (a.meet(b), a.join(c));
    let chains = [[("a", a), ("b", b), ("c", c)], [("a ⊓ b", &meet), ("a", a), ("a ⊔ c", &join)]];
    let mut ascending = chains.into_iter().filter(|[x, y, z]| x.1.leq(y.1) && y.1.leq(z.1));
    ascending.try_for_each(|[low, middle, high]| {
        below(low, high).map_err(|why| {
            let chain = [low.0, middle.0, high.0].join(" ⊑ ");
            format!("{chain} is said to hold, with {}, yet {why}", spell(middle))
        })
    })
}

pub fn order_respects_gamma<S: Sample>(sample: &S) -> Verdict {
    let [a, b, _] = sample.values();
    let (meet, join, bottom) = (a.meet(b), a.join(b), sample.bottom());
    let (a, b, bottom) = (("a", a), ("b", b), ("⊥", &bottom));
    for (lower, upper) in
        [(a, b), (b, a), (a, ("a ⊓ b", &meet)), (("a ⊔ b", &join), a), (a, bottom)]
    {
        if lower.1.leq(upper.1) || lower.1.is_bottom() {
            let claim = |why| format!("{} ⊑ {} is said to hold, yet {why}", lower.0, upper.0);
            sample.covers(upper, &[lower]).map_err(claim)?;
        }
    }
    let Some(top) = sample.top() else { return Ok(()) };
    let is_misplaced =
        |point: &&S::Point| S::contains(bottom.1, point) || !S::contains(&top, point);
    let misplaced = sample.points().iter().find(is_misplaced);
    misplaced.map_or(Ok(()), |point| Err(format!("{point} is in ⊥, or is not in ⊤")))
}

pub fn join_covers(sample: &impl Sample) -> Verdict {
    let [a, b, _] = sample.values();
    upper_bound(sample, ("a ⊔ b", &a.join(b)))
}

pub fn widening_covers(sample: &impl Sample) -> Verdict {
    let [a, b, _] = sample.values();
    upper_bound(sample, ("a ∇ b", &a.widen(b, sample.thresholds())))
}

fn upper_bound<S: Sample>(sample: &S, bound: Named<S::Value>) -> Verdict {
    let [a, b, _] = sample.values();
    [("a", a), ("b", b)].into_iter().try_for_each(|operand| {
        sample.covers(bound, &[operand])?;
        below(operand, bound)
    })
}

pub fn meet_covers(sample: &impl Sample) -> Verdict {
    let [a, b, _] = sample.values();
    sample.covers(("a ⊓ b", &a.meet(b)), &[("a", a), ("b", b)])
}

pub fn join_is_least(sample: &impl Sample) -> Verdict {
    let [a, b, c] = sample.values();
    let join = a.join(b);
    if a.leq(c) && b.leq(c) {
        no_coarser(("a ⊔ b", &join), ("c", c))?;
    }
    equal(("(a ⊔ b) ⊔ c", &join.join(c)), ("(c ⊔ b) ⊔ a", &c.join(b).join(a)))
}

pub fn meet_is_greatest(sample: &impl Sample) -> Verdict {
    let [a, b, c] = sample.values();
    let meet = a.meet(b);
    if c.leq(a) && c.leq(b) {
        below(("c", c), ("a ⊓ b", &meet))?;
    }
    equal(("(a ⊓ b) ⊓ c", &meet.meet(c)), ("(c ⊓ b) ⊓ a", &c.meet(b).meet(a)))
}

pub fn absorption(sample: &impl Sample) -> Verdict {
    let [a, b, _] = sample.values();
    let (join, meet) = (a.join(b), a.meet(b));
    equal(("a ⊔ b", &join), ("b ⊔ a", &b.join(a)))?;
    equal(("a ⊓ b", &meet), ("b ⊓ a", &b.meet(a)))?;
    equal(("a ⊔ a", &a.join(a)), ("a", a))?;
    equal(("a ⊓ (a ⊔ b)", &a.meet(&join)), ("a", a))?;
    equal(("a ⊔ (a ⊓ b)", &a.join(&meet)), ("a", a))
}

pub fn narrowing_lies_between(sample: &impl Sample) -> Verdict {
    let [a, b, _] = sample.values();
    let (wide, meet) = (a.widen(b, sample.thresholds()), a.meet(b));
    for (upper, lower) in [(("a", a), ("a ⊓ b", &meet)), (("a ∇ b", &wide), ("b", b))] {
        if lower.1.leq(upper.1) {
            let formula = format!("({}) Δ ({})", upper.0, lower.0);
            let narrowed = (formula.as_str(), &upper.1.narrow(lower.1));
            sample.covers(narrowed, &[lower])?;
            sample.covers(upper, &[narrowed])?;
            below(lower, narrowed)?;
            below(narrowed, upper)?;
        }
    }
    Ok(())
}

//! Widening and narrowing against chains that are built never to settle.

use super::sample::{Verdict, spell};
use super::trial::{Trial, until};
use crate::domains::Numeric;
use crate::domains::arbitrary::{Point, Step, VARS, alpha};
use crate::domains::value::{Congruence, Interval};
use crate::int::Int;
use crate::lattice::Lattice;

/// A sequence over three variables that changes more often than this is taken not to settle.
pub const MAX_CHANGES: usize = 200;
/// One that this many steps in a row leave unchanged is taken to have settled.
const QUIET: usize = 6;

/// Follows `next`, which gives `None` for a step that changes nothing.
fn settles(
    trial: &Trial,
    what: &str,
    start: &Numeric,
    mut next: impl FnMut(usize, &Numeric) -> Option<Numeric>,
) -> Verdict {
    let (mut current, mut changes, mut quiet) = (start.clone(), 0, 0);
    for turn in until(trial.interrupt, 0..) {
        match next(turn, &current) {
            Some(changed) => (current, changes, quiet) = (changed, changes + 1, 0),
            None if quiet == QUIET => return Ok(()),
            None => quiet += 1,
        }
        if changes > MAX_CHANGES {
            let (first, last) = (spell(("x₀", start)), spell(("xₙ", &current)));
            return Err(format!(
                "{what}, from {first}, still changes after {MAX_CHANGES} steps, at {last}"
            ));
        }
    }
    Ok(())
}

pub fn widening_settles(trial: &Trial) -> Verdict {
    let body = &trial.case.body;
    let (Some(first), false) = (trial.case.set.first(), body.is_empty()) else { return Ok(()) };
    let widen = |old: &Numeric, new: Numeric| {
        (!new.leq(old)).then(|| old.widen(&new, &trial.case.thresholds))
    };
    let text = body.iter().map(Step::to_string).collect::<Vec<_>>().join("; ");

    let looping = |turn: usize, old: &Numeric| widen(old, body[turn % body.len()].on_value(old));
    settles(trial, &format!("widening by each of `{text}` in turn"), &trial.values[0], looping)?;

    // One run, seen a state at a time: each new state moves few bounds, and the others stay put.
    let mut steps = body.iter().cycle();
    let follow = |point: &Point| steps.next()?.on_point(point).pop();
    let mut run = std::iter::successors(Some(first.clone()), follow).skip(body.len());
    let start = alpha(trial.domain, &run.by_ref().take(2 * body.len()).collect::<Vec<_>>());
    let watching = |_, old: &Numeric| widen(old, alpha(trial.domain, &[run.next()?]));
    settles(
        trial,
        &format!("widening by each state of a run that repeats `{text}`"),
        &start,
        watching,
    )
}

pub fn narrowing_settles(trial: &Trial) -> Verdict {
    let narrow_by = |range: fn(usize) -> Interval, class: fn(usize) -> Congruence| {
        move |turn: usize, old: &Numeric| {
            let lower = Step::Restrict(VARS[0], range(turn), class(turn)).on_value(old);
            lower.leq(old).then(|| old.narrow(&lower)).filter(|new| !old.leq(new))
        }
    };
    let rising = narrow_by(|turn| Interval::new(Some(turn.into()), None), |_| Congruence::TOP);
    settles(trial, "narrowing by x ≥ 0, x ≥ 1, …", &trial.values[0], rising)?;
    let thinning =
        narrow_by(|_| Interval::TOP, |turn| Congruence::new(Int::power_of_two(turn as u32), 0));
    settles(trial, "narrowing by x ≡ 0 (mod 2), (mod 4), …", &trial.values[0], thinning)
}

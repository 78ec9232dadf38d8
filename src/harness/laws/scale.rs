//! Soundness at scale. Past some number of variables, of corners, of cases or of bits, a domain
//! turns to code that small cases never run.

use itertools::Itertools;

use super::case::{Scale, follower};
use super::meaning::step_is_sound;
use super::sample::{Verdict, spell};
use super::trial::{Trial, until};
use crate::domains::arbitrary::{Point, Step, VARS, alpha, name};
use crate::domains::value::{Congruence, Interval};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, Var};
use crate::int::Int;
use crate::lattice::Lattice;

/// How far from 0 each of [`VARS`] may be in the state with followers. The radii differ, so that a domain
/// which confuses two variables is caught.
const RADII: [i64; 3] = [9, 3, 1];
const TURNS: i64 = 1 << 14;

/// A concrete state with followers. [`VARS`] have the values `now`; each follower keeps the value
/// that it got from `before`.
#[derive(Clone)]
struct Member {
    before: Point,
    now: Point,
}

impl Member {
    fn get(&self, var: Var) -> Int {
        match (var.index() / VARS.len(), var.index() % VARS.len()) {
            (0, _) => self.now.get(var),
            (distance, leader) => self.before.get(VARS[leader]) + Int::from(distance),
        }
    }

    fn after(&self, step: &Step) -> Vec<Member> {
        match step {
            Step::Assume(test) => {
                Vec::from_iter((test.holds(&|var| self.get(var)) == Ok(true)).then(|| self.clone()))
            }
            _ => (step.on_point(&self.now).into_iter())
                .map(|now| Member { now, before: self.before.clone() })
                .collect(),
        }
    }
}

/// A box over [`VARS`] in which each has `size` followers, and the members at its corners.
fn with_followers(trial: &Trial, size: usize) -> (Numeric, Vec<Member>) {
    let mut state = trial.domain.top();
    for (var, radius) in VARS.into_iter().zip(RADII) {
        state.restrict(var, &Interval::between(-radius, radius), &Congruence::TOP);
        for distance in until(trial.interrupt, 1..=size) {
            state.assign(follower(var, distance), &(Expr::from(var) + Int::from(distance).into()));
        }
    }
    let corner = |n: usize| Point([0, 1, 2].map(|i| Int::from(RADII[i] * [1, -1][n >> i & 1])));
    (state, (0..8).map(corner).map(|now| Member { before: now.clone(), now }).collect())
}

pub fn many_variables(trial: &Trial) -> Verdict {
    let Some(Scale { size, tests, .. }) = &trial.case.scale else { return Ok(()) };
    let (state, corners) = with_followers(trial, *size);
    let covers = |formula: String, value: &Numeric, members: &[Member]| {
        let Some(Member { before, now }) =
            members.iter().find(|member| !value.contains(&|var| member.get(var)))
        else {
            return Ok(());
        };
        let [x, y, z] = RADII;
        Err(format!(
            "s has |x| ≤ {x}, |y| ≤ {y}, |z| ≤ {z}, and {size} followers of each: v3 = x + 1, \
             v4 = y + 1, v5 = z + 1, v6 = x + 2, …; {before} leads to {now}, which is not in {formula}"
        ))
    };
    let mut last = None;
    for step in until(trial.interrupt, tests.iter().chain(&trial.case.steps)) {
        let moved: Vec<Member> = corners.iter().flat_map(|member| member.after(step)).collect();
        let result = step.on_value(&state);
        covers(format!("⟦{step}⟧ s"), &result, &moved)?;
        if matches!(step, Step::Assign(..)) {
            last = Some((step, result, moved));
        }
    }
    let Some((step, result, moved)) = last.filter(|_| !trial.interrupt.is_due()) else {
        return Ok(());
    };
    let both = [corners, moved].concat();
    covers(format!("s ⊔ ⟦{step}⟧ s"), &state.join(&result), &both)?;
    covers(format!("s ∇ ⟦{step}⟧ s"), &state.widen(&result, &trial.case.thresholds), &both)
}

/// Two halves of a cube that lie in parallel planes, and their ⊔ and ∇.
pub fn many_corners(trial: &Trial) -> Verdict {
    let Some(Scale { dimensions, .. }) = trial.case.scale else { return Ok(()) };
    let (plane, axes) = (Var::new(0), (1..).map(Var::new).take(dimensions));
    let sum = axes.clone().map(Expr::from).reduce(|sum, axis| sum + axis).unwrap_or(Expr::FALSE);
    let tests = [(0, CompareOp::Le), (1, CompareOp::Ge)].map(|(height, op)| {
        Expr::all([
            Expr::from(plane).compare(CompareOp::Eq, height.into()),
            sum.clone().compare(op, 0.into()),
        ])
    });
    let mut cube = trial.domain.top();
    axes.for_each(|axis| cube.restrict(axis, &Interval::between(-1, 1), &Congruence::TOP));
    let [a, b] = tests.clone().map(|test| Step::Assume(test).on_value(&cube));
    let (either, join) = (Expr::any(tests.clone()), a.join(&b));
    let wide = a.widen(&b, &trial.case.thresholds);
    let claims = [
        ("a", &a, &tests[0]),
        ("b", &b, &tests[1]),
        ("a ⊔ b", &join, &either),
        ("a ∇ b", &wide, &either),
    ];
    let ends = std::iter::once([0, 1]).chain(std::iter::repeat_n([-1, 1], dimensions));
    for corner in ends.multi_cartesian_product() {
        let at = |var: Var| Int::from(corner[var.index()]);
        let misses = |(_, value, test): &&(_, &Numeric, &Expr)| {
            test.holds(&at) == Ok(true) && !value.contains(&at)
        };
        if let Some((formula, ..)) = claims.iter().find(misses) {
            let [first, second] = tests.each_ref().map(|test| test.display(&name).to_string());
            return Err(format!(
                "each variable but x lies in [-1, 1]; a has {first}, and b has {second}; \
                 the corner {corner:?} is not in {formula}"
            ));
        }
    }
    Ok(())
}

/// A table of many cases, written with `?:`, whose last case has several non-linear terms.
pub fn many_cases(trial: &Trial) -> Verdict {
    let Some(Scale { size, .. }) = &trial.case.scale else { return Ok(()) };
    let [x, y, z] = VARS.map(Expr::Var);
    let choose = |test: Expr, a: Expr, b: Expr| Expr::Conditional(test.into(), a.into(), b.into());
    until(trial.interrupt, BinaryOp::ALL).try_for_each(|op| {
        let terms = x.clone().binary(op, y.clone()) - y.clone().binary(op, z.clone());
        let test = y.clone().compare(CompareOp::Lt, z.clone());
        let last = test.clone() + choose(test, terms, 0.into());
        let table = (0..*size as i64).fold(last, |rest, row| {
            choose(x.clone().compare(CompareOp::Eq, (100 + row).into()), (row % 2).into(), rest)
        });
        let step = Step::Assign(VARS[0], table);
        step_is_sound(trial, &step, ("t", &trial.domain.top()))?;
        step_is_sound(trial, &step, ("a", &trial.values[0]))
    })
}

/// A counter that outgrows a machine word by steps that each fit in one.
pub fn many_steps(trial: &Trial) -> Verdict {
    let Some(Scale { stride, .. }) = &trial.case.scale else { return Ok(()) };
    let x = VARS[0];
    // From a single state, a domain would only fold constants.
    let mut state = alpha(trial.domain, &[0, 1].map(|n| Point::default().with(x, n.into())));
    let next = Expr::from(x) + stride.clone().into();
    until(trial.interrupt, 0..TURNS).for_each(|_| state.assign(x, &next));
    let end = Point::default().with(x, stride * Int::from(TURNS));
    if trial.interrupt.is_due() || end.is_in(&state) {
        return Ok(());
    }
    let (step, after) = (next.display(&name), spell(("the result", &state)));
    Err(format!("{TURNS} turns of x = {step} lead from 0 to {end}, which is not in {after}"))
}

/// Sums and guards at every size, since an integer's representation can change at any.
pub fn many_bits(trial: &Trial) -> Verdict {
    let Some(Scale { exponents, .. }) = &trial.case.scale else { return Ok(()) };
    let sum = Expr::from(VARS[0]) + VARS[1].into();
    until(trial.interrupt, exponents).try_for_each(|&exponent| {
        let times = |n: i64| Int::from(n).shl(exponent);
        let grid = (1..=3).cartesian_product(1..=3);
        let points = Vec::from_iter(grid.map(|(x, y)| Point([x, y, 0].map(times))));
        let guard = |op| Step::Assume(sum.clone().compare(op, times(4).into()));
        let steps =
            [guard(CompareOp::Le), guard(CompareOp::Ge), Step::Assign(VARS[2], sum.clone())];
        steps_are_sound_on(trial, &steps, points)
    })
}

/// A mask, as C's unsigned arithmetic is written, on ranges that span one to five of its periods.
pub fn many_periods(trial: &Trial) -> Verdict {
    let Some(Scale { lows, .. }) = &trial.case.scale else { return Ok(()) };
    let masked = Expr::from(VARS[0]).binary(BinaryOp::BitAnd, 3.into());
    let is_low = masked.clone().compare(CompareOp::Lt, 2.into());
    let steps = [Step::Assign(VARS[1], masked), Step::Assume(is_low)];
    lows.iter().cartesian_product([1, 3, 6, 13]).try_for_each(|(&low, width)| {
        let points = (low..=low + width).map(|x| Point([x, 0, 0].map(Int::from)));
        steps_are_sound_on(trial, &steps, points.collect())
    })
}

/// From α of `points`, and from ⊤.
fn steps_are_sound_on(trial: &Trial, steps: &[Step], points: Vec<Point>) -> Verdict {
    let (around, top) = (alpha(trial.domain, &points), trial.domain.top());
    let trial = Trial::on(trial.domain, trial.case, trial.values.clone(), points, trial.interrupt);
    let mut pairs = steps.iter().cartesian_product([("s", &around), ("t", &top)]);
    pairs.try_for_each(|(step, value)| step_is_sound(&trial, step, value))
}

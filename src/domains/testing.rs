//! Random operations on a few variables, and the sets of states that they make by brute force.

use std::collections::BTreeSet;

use super::arbitrary::Generator;
use super::{Domain, Numeric, StateDomain};
use crate::expr::{CompareOp, Expr, Var};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};
use crate::random::Rng;
pub use crate::testing::seeds;

/// The last is where a domain would look first for a temporary.
pub const VARS: [Var; 4] = [Var(0), Var(1), Var(2), Var(u32::MAX)];

pub type State = [Int; 4];

pub fn reader(state: &State) -> impl Fn(Var) -> Int {
    |var| state[var.index().min(3)].clone()
}

pub fn x(index: u32) -> Expr {
    Var(index).into()
}

pub fn n(value: i64) -> Expr {
    value.into()
}

pub fn between(value: Expr, low: i64, high: i64) -> Expr {
    Expr::all([value.clone().compare(CompareOp::Ge, n(low)), value.compare(CompareOp::Le, n(high))])
}

/// The facts of a state, with the variables called `i`, `j`, `k` and so on.
pub fn facts(state: &impl StateDomain) -> String {
    state.describe(&|var| char::from(b'i' + var.0 as u8).into()).join(", ")
}

#[derive(Clone, Debug)]
pub enum Step {
    Assign(Var, Expr),
    Assume(Expr),
    Forget(Var),
    Rename(Var, Var),
    Join(usize),
    Meet(usize),
    Widen(usize, Thresholds),
}

/// A generator over [`VARS`]. Every fifth seed has constants at the edges of machine words.
pub fn generator(seed: u64) -> Generator {
    Generator { rng: Rng::new(seed, 0), vars: &VARS, large: seed % 5 == 4 }
}

impl Step {
    /// A step, which may take one of the `earlier` states as its operand.
    pub fn random(draw: &mut Generator, earlier: usize) -> Step {
        let (place, other) = (draw.rng.below(4), draw.rng.below(earlier));
        match draw.rng.below(16) {
            0..3 => Step::Assign(draw.var(), draw.linear()),
            3..5 => Step::Assign(draw.var(), draw.expression(2)),
            5..9 => Step::Assume(draw.condition(2)),
            9 => Step::Forget(draw.var()),
            10 => Step::Rename(VARS[place], VARS[(place + 1) % 4]),
            11..14 => Step::Join(other),
            14 => Step::Meet(other),
            _ => Step::Widen(other, (0..place).map(|_| draw.integer()).collect()),
        }
    }

    pub fn apply<D: StateDomain>(&self, earlier: &[D]) -> D {
        let mut state = earlier[earlier.len() - 1].clone();
        match self {
            Step::Assign(var, value) => state.assign(*var, value),
            Step::Assume(condition) => state.assume(condition),
            Step::Forget(var) => state.forget(*var),
            Step::Rename(from, to) => state.rename(*from, *to),
            Step::Join(other) => state = state.join(&earlier[*other]),
            Step::Meet(other) => state = state.meet(&earlier[*other]),
            Step::Widen(other, thresholds) => state = earlier[*other].widen(&state, thresholds),
        }
        state
    }

    /// Some of the states that the step can make.
    fn collect(&self, earlier: &[BTreeSet<State>]) -> BTreeSet<State> {
        let states = &earlier[earlier.len() - 1];
        let with = |state: &State, var: &Var, value: Int| {
            let mut state = state.clone();
            state[var.index().min(3)] = value;
            state
        };
        let any = |state: State, var| [-9, 1].map(|value| with(&state, var, value.into()));
        let all = states.iter();
        let result: BTreeSet<State> = match self {
            Step::Assign(var, value) => {
                all.filter_map(|s| Some(with(s, var, value.evaluate(&reader(s)).ok()?))).collect()
            }
            Step::Assume(test) => {
                all.filter(|s| test.holds(&reader(s)) == Ok(true)).cloned().collect()
            }
            Step::Forget(var) => all.flat_map(|s| any(s.clone(), var)).collect(),
            Step::Rename(from, to) => {
                all.flat_map(|s| any(with(s, to, reader(s)(*from)), from)).collect()
            }
            Step::Join(other) | Step::Widen(other, _) => states | &earlier[*other],
            Step::Meet(other) => states & &earlier[*other],
        };
        let every = result.len() / 60 + 1;
        result.into_iter().step_by(every).collect()
    }
}

/// Every state with all its values from `-radius` to `radius`.
pub fn cube(radius: i64) -> impl Iterator<Item = State> {
    let side = 2 * radius + 1;
    (0..side.pow(4)).map(move |index| {
        [0, 1, 2, 3].map(|place| (index / side.pow(place) % side - radius).into())
    })
}

pub fn alpha<'a, D: StateDomain>(top: &D, states: impl IntoIterator<Item = &'a State>) -> D {
    let rows: Vec<[Option<Int>; 4]> =
        states.into_iter().map(|state| state.clone().map(Some)).collect();
    top.alpha(&VARS, &rows.iter().map(|row| &row[..]).collect::<Vec<_>>())
}

/// Runs random steps from a small box, and holds each result against the states that it must cover.
pub fn check_against_brute_force(domain: &Domain, seed: u64) {
    let mut draw = generator(seed);
    let mut start = domain.top();
    start.assume(&Expr::all(VARS.map(|var| between(var.into(), -1, 1))));
    let (mut abstracts, mut concretes) = (vec![start], vec![cube(1).collect::<BTreeSet<_>>()]);
    for count in 1..10 {
        let step = Step::random(&mut draw, count);
        let (result, states) = (step.apply(&abstracts), step.collect(&concretes));
        let before = &abstracts[count - 1];
        let place = || format!("{domain:?}, seed {seed}: {step:?}\non {before:?}\ngave {result:?}");
        if let Step::Join(other) | Step::Widen(other, _) = step {
            assert!(before.leq(&result) && abstracts[other].leq(&result), "no bound: {}", place());
        }
        if let Err(fault) = agrees(domain, &result, &states, &mut draw) {
            panic!("{fault}: {}", place());
        }
        for (earlier, states) in abstracts.iter().zip(&concretes) {
            let escapes = || states.iter().any(|state| !result.contains(&reader(state)));
            assert!(!(earlier.leq(&result) && escapes()), "⊑ is wrong: {}", place());
        }
        abstracts.push(result);
        concretes.push(states);
    }
}

fn agrees(
    domain: &Domain,
    result: &Numeric,
    states: &BTreeSet<State>,
    draw: &mut Generator,
) -> Result<(), String> {
    use super::value::ValueDomain;
    let require = |holds: bool, what: &str| holds.then_some(()).ok_or_else(|| what.to_owned());
    let (expr, var, condition) = (draw.expression(2), draw.var(), result.condition());
    let (range, class) = (result.range(&expr), result.congruence(var));
    let relations = Expr::all(result.relations(var));
    let best = alpha(&domain.top(), states);
    for state in states {
        let read = reader(state);
        require(result.contains(&read), &format!("{state:?} escapes"))?;
        require(best.contains(&read), "a state escapes α")?;
        require(
            expr.evaluate(&read).ok().is_none_or(|value| range.contains(&value)),
            "the range is wrong",
        )?;
        require(class.contains(&read(var)), "the class is wrong")?;
        require(relations.holds(&read) == Ok(true), "a relation is wrong")?;
        let near = state.clone().map(|value| value + Int::from(draw.rng.range(-3..=3) / 2));
        let agree = condition.holds(&reader(&near)) == Ok(result.contains(&reader(&near)));
        require(agree, "the condition and γ differ")?;
    }
    let owed = domain.claims().best_abstraction && !best.over_budget();
    require(!owed || best.leq(result), "α is not below")
}

/// Widens by ever new states, reading and copying the value between steps, until it stands still.
pub fn check_widening_stabilises(domain: &Domain, seed: u64) {
    let mut draw = generator(seed);
    let thresholds: Thresholds = (0..draw.rng.below(3)).map(|_| draw.integer()).collect();
    let paths: Vec<Vec<(Expr, Var, Expr)>> = (0..3)
        .map(|_| (0..2).map(|_| (draw.condition(0), draw.var(), draw.linear())).collect())
        .collect();
    let mut head = domain.top();
    head.assume(&Expr::all(VARS.map(|var| between(var.into(), 0, draw.rng.below(2) as i64))));
    for _ in 0..80 {
        let ends = paths.iter().map(|path| {
            let mut state = head.clone();
            state.assume(&path[0].0);
            path.iter().for_each(|(_, var, value)| state.assign(*var, value));
            state
        });
        let next = ends.fold(domain.bottom(), |all, end| all.join(&end));
        if next.leq(&head) {
            return;
        }
        head = head.widen(&next, &thresholds);
        head.retain(&|_| true);
    }
    panic!("{domain:?}, seed {seed}: still growing at {head:?}");
}

use super::shape::Shape;
use super::*;
use crate::domains::arbitrary::Generator;
use crate::domains::testing::*;
use crate::domains::value::{Congruence, Interval};
use crate::domains::{Numeric, StateDomain};
use crate::expr::CompareOp::{Eq, Ge, Le, Ne};
use crate::expr::linear::Constraint;
use crate::expr::{BinaryOp, Expr, Var};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};

fn top(name: &str) -> Numeric {
    Domain::named(name).unwrap().top()
}

fn assuming(name: &str, conditions: impl IntoIterator<Item = Expr>) -> Numeric {
    let mut state = top(name);
    conditions.into_iter().for_each(|condition| state.assume(&condition));
    state
}

#[test]
fn every_operation_covers_what_brute_force_finds() {
    for domain in domains() {
        seeds(40).for_each(|seed| check_against_brute_force(&domain, seed));
    }
}

#[test]
fn widening_stabilises() {
    for domain in domains() {
        seeds(20).for_each(|seed| check_widening_stabilises(&domain, seed));
    }
}

fn groups_equal_dense<S: Dense>() {
    for seed in seeds(60) {
        let mut draw = generator(seed);
        let mut grouped = vec![Relational::<Groups<S>>::top(5)];
        let mut dense = vec![Relational::<S>::top(5)];
        for count in 1..16 {
            let start =
                || Step::Assume(between(VARS[count - 1].into(), 0, seed as i64 % 3 * count as i64));
            let step = if count <= 4 { start() } else { Step::random(&mut draw, count) };
            let (a, b) = (step.apply(&grouped), step.apply(&dense));
            if a.over_budget() || b.over_budget() {
                break;
            }
            let before = dense[count - 1].condition();
            let [own, plain, before] = [a.condition(), b.condition(), before]
                .map(|c| c.to_condition(&|var| format!("v{}", var.index().min(3))));
            assert_eq!(own, plain, "seed {seed}: {step:?} on {before}");
            assert_eq!(grouped[count / 2].leq(&a), dense[count / 2].leq(&b), "seed {seed}");
            grouped.push(a);
            dense.push(b);
        }
    }
}

#[test]
fn groups_lose_nothing_in_affine_spaces() {
    groups_equal_dense::<Affine>();
}

#[test]
fn groups_lose_nothing_in_zones() {
    groups_equal_dense::<Zone>();
}

#[test]
fn groups_lose_nothing_in_octagons() {
    groups_equal_dense::<Octagon>();
}

#[test]
fn groups_lose_nothing_in_polyhedra() {
    groups_equal_dense::<Polyhedron>();
}

/// Tight closure is α of the integer solutions, whether it is made at once or step by step, on
/// machine words or far beyond them.
#[test]
fn closure_is_tight() {
    for seed in seeds(40) {
        let mut draw = generator(seed);
        let term = |draw: &mut Generator| n([1, -1][draw.rng.below(2)]) * draw.var().into();
        let mut parts = VARS.map(|var| between(var.into(), -2, 2)).to_vec();
        parts.extend((0..6).map(|_| {
            (term(&mut draw) + term(&mut draw)).compare(Le, n(draw.rng.range(-3..=3) + 1))
        }));
        let all = Expr::all(parts.clone());
        let solutions: Vec<State> =
            cube(2).filter(|state| all.holds(&reader(state)) == Ok(true)).collect();
        let best = alpha(&top("octagon"), &solutions);
        for offset in [0, 49, 50, 62, 200].map(|bits| Expr::from(Int::power_of_two(bits))) {
            let moved = |e: &Expr| e.substitute(&mut |var| Expr::from(var) - offset.clone());
            for mut state in
                [assuming("octagon", [moved(&all)]), assuming("octagon", parts.iter().map(moved))]
            {
                VARS.iter().for_each(|&var| state.assign(var, &moved(&var.into())));
                assert!(state.equivalent(&best), "seed {seed}: {state:?} is not {best:?}");
            }
        }
    }
}

#[test]
fn no_printed_constraint_follows_from_the_others() {
    for (name, seed) in
        ["zone", "octagon"].into_iter().flat_map(|name| seeds(40).map(move |seed| (name, seed)))
    {
        let mut draw = generator(seed);
        let states: Vec<State> =
            (0..2 + seed % 4).map(|_| VARS.map(|_| draw.rng.range(-3..=3).into())).collect();
        let state = alpha(&top(name), &states);
        let condition = state.condition();
        let parts = condition.conjuncts();
        assert!(assuming(name, parts.to_vec()).equivalent(&state), "{name}, seed {seed}");
        for left_out in parts {
            let others = parts.iter().filter(|part| *part != left_out).filter_map(Constraint::of);
            let mut shape = Polyhedron::top();
            shape.constrain(&others.collect::<Vec<_>>()).unwrap();
            assert!(
                !shape.entails(&Constraint::of(left_out).unwrap()),
                "{name}, seed {seed}: {left_out:?}"
            );
        }
    }
}

#[test]
fn facts_are_in_source_terms() {
    let mut line = assuming("polyhedra", [between(x(0), 0, 10)]);
    line.assign(Var(1), &(n(2) * x(0)));
    assert_eq!(facts(&line), "0 ≤ i ≤ 10, j = 2i");
    let shape = [
        (x(0) + n(1)).compare(Le, x(1)),
        (x(0) + x(1)).compare(Ge, n(5)),
        between(x(2) - x(3), -1, 1),
    ];
    assert_eq!(facts(&assuming("octagon", shape)), "i < j, i + j ≥ 5, -1 ≤ k - l ≤ 1");
}

#[test]
fn guards_are_tightened_to_the_integers() {
    let double = || x(1).compare(Eq, n(2) * x(0));
    assert_eq!(facts(&assuming("polyhedra", [double(), x(1).compare(Le, n(5))])), "i ≤ 2, j = 2i");
    for name in ["affine", "polyhedra"] {
        let odd = assuming(name, [x(1).compare(Eq, n(2) * x(2) + n(1))]);
        assert!(odd.meet(&assuming(name, [double()])).is_bottom());
        assert_eq!(assuming(name, [double()]).congruence(Var(1)), Congruence::new(2, 0));
        assert!(assuming(name, [double(), x(1).compare(Eq, n(2) * x(2) + n(1))]).is_bottom());
        assert!(
            assuming(name, [double(), x(1).binary(BinaryOp::Rem, n(2)).compare(Eq, n(1))])
                .is_bottom()
        );
    }
    let edges = Expr::all([x(0).compare(Ne, n(1)), x(0).compare(Ne, n(0))]);
    assert_eq!(facts(&assuming("zone", [between(x(0), 0, 5), edges])), "2 ≤ i ≤ 5");
}

#[test]
fn operators_by_a_constant_keep_their_relation() {
    let after = |name, low, value: Expr| {
        let mut state = assuming(name, [between(x(0), low, 200)]);
        state.assign(Var(1), &value);
        state
    };
    let halved = after("polyhedra", 0, x(0).binary(BinaryOp::Shr, n(1)));
    assert_eq!(halved.range(&(x(0) - n(2) * x(1))), Interval::between(0, 1));
    for op in [BinaryOp::Div, BinaryOp::Rem] {
        assert_eq!(
            after("zone", 0, x(0).binary(op, n(3))).range(&(x(0) - x(1))).low(),
            Some(&Int::ZERO)
        );
    }
    let wrapped = after("octagon", 190, (x(0) + n(70)).binary(BinaryOp::BitAnd, n(255)));
    assert_eq!(facts(&wrapped), "190 ≤ i ≤ 200, j = i - 186");
    assert_eq!(facts(&after("affine", 0, x(0).binary(BinaryOp::Shl, n(3)))), "j = 8i");
    assert_eq!(after("zone", 1, x(0) * x(0)).range(&(x(1) - x(0))).low(), Some(&Int::ZERO));
}

/// Each step's closure would bring back the bound that the step before gave up.
#[test]
fn closure_does_not_undo_widening() {
    for name in ["zone", "octagon", "polyhedra"] {
        let stage = |k: i64| {
            let bounds = [between(x(0), 0, k + k % 2), between(x(1), 0, k + 1 - k % 2)];
            assuming(name, bounds.into_iter().chain([between(x(0) - x(1), -1, 1)]))
        };
        let widened = (3..8).fold(stage(2), |all, k| all.widen(&stage(k), &Thresholds::NONE));
        assert_eq!(facts(&widened), "i ≥ 0, j ≥ 0, -1 ≤ i - j ≤ 1", "{name}");
    }
}

#[test]
fn narrowing_descends_as_often_as_the_settings_say() {
    for (name, narrowings) in [("zone", 0), ("octagon", 5), ("polyhedra", 40)] {
        let settings = Settings { narrowings, ..Settings::default() };
        let mut state = Domain::named(name).unwrap().configured(&settings).top();
        state.assume(&x(0).compare(Ge, n(0)));
        for low in 1..60 {
            let mut lower = state.clone();
            lower.assume(&x(0).compare(Ge, n(low)));
            state = state.narrow(&lower);
        }
        assert_eq!(facts(&state), format!("i ≥ {narrowings}"));
    }
}

#[test]
fn an_expression_that_is_not_followed_in_full_is_over_budget() {
    let is_over = |value: Expr| {
        let mut state = assuming("zone", [between(x(0), 0, 100)]);
        state.assign(Var(1), &value);
        state.join(&state).over_budget()
    };
    let table = |rows: i64| {
        let row = |rest: Expr, k| {
            Expr::Conditional(x(0).compare(Eq, n(k)).into(), n(k).into(), rest.into())
        };
        (0..rows).fold(x(0), row)
    };
    let quotients =
        |count: i64| (2..2 + count).fold(n(0), |sum, k| sum + x(0).binary(BinaryOp::Div, n(k)));
    assert_eq!(
        [table(32), table(33), quotients(4), quotients(5)].map(is_over),
        [false, true, false, true]
    );
}

#[test]
fn widening_keeps_an_ordering_that_is_no_facet() {
    let start = assuming("polyhedra", [between(x(0), 0, 0), between(x(1), 2, 9)]);
    let next = assuming(
        "polyhedra",
        [x(0).compare(Ge, n(0)), between(x(1) - x(0), 1, 9), between(x(1), 2, 9)],
    );
    assert_eq!(facts(&start.widen(&next, &Thresholds::NONE)), "i ≥ 0, 2 ≤ j ≤ 9, i < j");
}

#[test]
fn huge_numbers_relate_fewer_variables() {
    for name in ["affine", "zone", "octagon"] {
        let huge = Expr::from(Int::power_of_two(60_000));
        let mut state = assuming(name, [between(x(0), 0, 1)]);
        (1..30).for_each(|k| state.assign(Var(k), &(x(k - 1) + n(1))));
        assert!(!state.over_budget());
        state.assign(Var(29), &(huge.clone() * x(0)));
        state.assume(&x(0).compare(Le, huge.clone()));
        state.assume(&(x(30) + huge).compare(Eq, x(0)));
        assert!(state.over_budget() && state.relations(Var(29)).is_empty(), "{name}");
        assert_eq!(state.range(&(x(28) - x(0))), Interval::between(28, 28), "{name}");
    }
}

#[test]
fn widening_keeps_a_stable_bound_that_is_no_facet() {
    let diamond = |points: &[[i64; 2]]| {
        let states: Vec<State> = points.iter().map(|&[a, b]| [a, b, 0, 0].map(Int::from)).collect();
        alpha(&top("polyhedra"), &states)
    };
    let (small, large) = (diamond(&[[0, 0], [1, 1], [1, -1]]), diamond(&[[0, 0], [2, 3], [2, -3]]));
    assert_eq!(small.widen(&large, &Thresholds::NONE).range(&x(0)), Interval::NON_NEGATIVE);
    let thresholds = [Int::from(10)].into_iter().collect();
    assert_eq!(small.widen(&large, &thresholds).range(&x(0)), Interval::between(0, 10));
}

#[test]
fn past_the_budget_the_bounds_of_machine_types_go_first() {
    let mut state =
        assuming("polyhedra", (0..20).map(|k| between(x(k), i32::MIN.into(), i32::MAX.into())));
    state.assume(&between(x(0), 0, 10));
    let sum = (1..20).fold(x(0), |sum, k| sum + x(k));
    state.assume(&sum.clone().compare(Eq, n(7)));
    assert!(state.over_budget());
    assert_eq!(
        (state.range(&sum), state.range(&x(0))),
        (Interval::between(7, 7), Interval::between(0, 10))
    );
}

#[test]
fn too_many_related_variables_keep_their_bounds() {
    for domain in domains() {
        let at = |value: i64| assuming(domain.name(), (0..130).map(|k| x(k).compare(Eq, n(value))));
        let mut joined = at(0).join(&at(1));
        assert!(joined.over_budget() && at(0).leq(&joined) && at(1).leq(&joined), "{domain:?}");
        joined.assume(&x(0).compare(Eq, x(129)));
        joined.assign(Var(1), &(x(2) - x(128)));
        assert!(
            joined.contains(&|var| (var != Var(1)).into()) && !joined.contains(&|var| var.0.into())
        );
    }
}

/// Each cube by itself is past the budget for vertices, and no one operation may take them all.
#[test]
fn one_operation_has_a_budget_of_work_and_the_next_has_its_own() {
    let sum = |cube: u32| (1..9).fold(x(9 * cube), |sum, k| sum + x(9 * cube + k));
    let cut = |cube: u32| sum(cube).compare(Le, n(0));
    let mut state = assuming("polyhedra", (0..9 * 12).map(|k| between(x(k), 0, 1)));
    state.assume(&Expr::all((0..12).map(cut)));
    let is_cut = |state: &Numeric, cube: u32| !state.contains(&|var| (var.0 / 9 == cube).into());
    assert!(state.over_budget() && state.contains(&|_| 0.into()));
    assert!(is_cut(&state, 0) && !is_cut(&state, 11));
    state.assume(&cut(11));
    assert!(is_cut(&state, 11));
}

#[test]
fn a_hull_past_the_budget_still_holds_its_points() {
    let vars: Vec<Var> = (0..10).map(Var).collect();
    let mut draw = generator(1);
    let rows: Vec<Vec<Option<Int>>> = (0..45)
        .map(|_| vars.iter().map(|_| Some(draw.rng.range(-3..=3).into())).collect())
        .collect();
    let hull = top("polyhedra").alpha(&vars, &rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
    assert!(hull.over_budget());
    assert!(rows.iter().all(|row| hull.contains(&|var| row[var.index()].clone().unwrap())));
    assert!(!hull.contains(&|_| 4.into()));
}

#[test]
fn the_side_of_a_big_dot_product_is_exact() {
    for bits in [62, 70, 600, 3000] {
        let big = Int::power_of_two(bits);
        for offset in [Int::small(-1), Int::ZERO, Int::ONE, big.shr(1), -&big] {
            let (a, b) = ([&big + &offset, big.clone()], [big.clone(), -&big]);
            assert_eq!(row::side(&a, &b), offset.cmp(&Int::ZERO));
        }
    }
}

#[test]
fn a_steep_facet_stays_only_among_few() {
    let hull = |others: u32| {
        let at = |i, high| {
            let boxes = (2..2 + others).map(|k| between(x(k) - x(0), 0, 1));
            assuming("polyhedra", boxes.chain([between(x(0), i, i), between(x(1), 0, high)]))
        };
        at(0, 1 << 32).join(&at(1, 0))
    };
    let corner = |var: Var| Int::from(if var == Var(1) { 5 } else { 1 });
    assert!(!hull(1).over_budget() && !hull(1).contains(&corner));
    assert!(hull(4).over_budget() && hull(4).contains(&corner));
    assert_eq!(hull(4).range(&x(1)), Interval::between(0, 1_i64 << 32));
}

#[test]
fn a_fraction_is_written_in_lowest_terms() {
    let fraction = fraction::Fraction { numerator: (-2).into(), denominator: 4.into() };
    assert_eq!(fraction.to_string(), "-1/2");
}

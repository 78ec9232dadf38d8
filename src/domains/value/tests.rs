//! Each operator against brute force, and guards against their expected results.

use super::domain::join_all;
use super::*;
use crate::domains::StateDomain;
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp, Var};
use crate::int::Int;
use crate::lattice::Lattice;

/// Some values of a domain, each with its members in `-reach..=reach`.
fn with_members<V: ValueDomain>(values: Vec<V>, reach: i64) -> Vec<(V, Vec<Int>)> {
    let members =
        |value: &V| (-reach..=reach).map(Int::from).filter(|n| value.contains(n)).collect();
    values.into_iter().map(|value| (value.clone(), members(&value))).collect()
}

fn intervals(ends: &[i64], infinite: bool) -> Vec<Interval> {
    let ends = || ends.iter().map(|&end| Some(Int::from(end))).chain(infinite.then_some(None));
    let all = ends().flat_map(|low| ends().map(move |high| Interval::new(low.clone(), high)));
    all.filter(|range| !range.is_bottom()).chain([Interval::BOTTOM]).collect()
}

fn classes() -> Vec<Congruence> {
    let constants = [-4, -1, 0, 1, 2, 3, 6].map(|value| (0, value));
    let classes = [(1, 0), (2, 0), (2, 1), (3, 2), (4, 0), (4, 3), (6, 2)];
    constants.into_iter().chain(classes).map(|(m, r)| Congruence::new(m, r)).collect()
}

fn pairs<T>(values: &[T]) -> impl Iterator<Item = (&T, &T)> {
    values.iter().flat_map(move |x| values.iter().map(move |y| (x, y)))
}

/// The operands and the result of each application of `op` that has one.
fn graph<'a>(op: BinaryOp, xs: &'a [Int], ys: &'a [Int]) -> Vec<(&'a Int, &'a Int, Int)> {
    let operands = xs.iter().flat_map(|a| ys.iter().map(move |b| (a, b)));
    operands.filter_map(|(a, b)| Some((a, b, op.apply(a, b).ok()?))).collect()
}

/// Checks that every operator is sound forward and backward, and that those in `best` are best.
fn check_operators<V: ValueDomain>(values: Vec<V>, reach: i64, best: &[BinaryOp]) {
    let values = with_members(values, reach);
    for (turn, ((x, xs), (y, ys))) in pairs(&values).enumerate() {
        for op in BinaryOp::ALL {
            let (graph, result) = (graph(op, xs, ys), V::binary(op, x, y));
            let least: V = join_all(graph.iter().map(|(.., value)| V::of(value)));
            assert!(least.leq(&result), "{x} {op:?} {y} = {result} misses some of {least}");
            assert!(
                !best.contains(&op) || least == result,
                "{x} {op:?} {y} = {result}, not {least}"
            );
            for (target, _) in values.iter().skip(turn % 7).step_by(7) {
                let (left, right) = V::backward(op, x, y, target);
                let kept = |(a, b, value): &(&Int, &Int, Int)| {
                    !target.contains(value) || left.contains(a) && right.contains(b)
                };
                assert!(
                    graph.iter().all(kept),
                    "{x} {op:?} {y} in {target} leaves {left}, {right}"
                );
            }
        }
        for op in CompareOp::ALL {
            let (left, right) = V::filter(op, x, y);
            let lost =
                |a| ys.iter().any(|b| op.holds(a, b) && !(left.contains(a) && right.contains(b)));
            assert!(!xs.iter().any(lost), "{x} {op:?} {y} leaves {left}, {right}");
        }
    }
    for ((x, xs), op) in values.iter().flat_map(|value| UnaryOp::ALL.map(|op| (value, op))) {
        assert!(xs.iter().all(|n| V::unary(op, x).contains(&op.apply(n))), "{op:?} {x}");
    }
}

#[test]
fn interval_operators_are_best_on_finite_ranges() {
    check_operators(intervals(&[-7, -4, -1, 0, 1, 2, 3, 6], false), 7, &BinaryOp::ALL);
}

#[test]
fn interval_operators_are_sound_with_infinite_bounds() {
    check_operators(intervals(&[-3, 0, 1, 4], true), 7, &[]);
}

#[test]
fn congruence_operators_are_best() {
    check_operators(classes(), 14, &BinaryOp::ALL);
}

#[test]
fn the_tables_of_signs_and_parities_hold_beyond_the_samples_that_built_them() {
    let atoms = (-2..=2).map(|n| Finite::<SignsAndParities>::of(&n.into())).collect();
    check_operators(atoms, 40, &BinaryOp::ALL);
}

#[test]
fn set_operators_are_best() {
    let sets: [&[i64]; 7] = [&[], &[0], &[2], &[-5], &[-1, 2], &[0, 1, 3], &[-6, 3]];
    let sets = sets.map(|set| set.iter().map(|&n| Int::from(n)).collect::<SmallSet>());
    check_operators([&sets[..], &[SmallSet::top()]].concat(), 60, &BinaryOp::ALL);
}

#[test]
fn a_mask_wraps_exactly() {
    let (mask, period) = (Int::from(u32::MAX), Int::power_of_two(32));
    let wrap = |range: Interval| Interval::binary(BinaryOp::BitAnd, &range, &Interval::of(&mask));
    assert_eq!(wrap(Interval::between(-3, -1)), Interval::between(u32::MAX - 2, u32::MAX));
    assert_eq!(
        wrap(Interval::between(period.clone(), period + Int::from(9))),
        Interval::between(0, 9)
    );
    assert_eq!(wrap(Interval::TOP), Interval::between(0, u32::MAX));
    let class =
        Congruence::binary(BinaryOp::BitAnd, &Congruence::new(24, 13), &Congruence::of(&mask));
    assert_eq!(class, Congruence::new(8, 5));
}

#[test]
fn a_result_past_the_size_limit_is_covered() {
    let huge = Int::power_of_two(70_000);
    let power = Expr::from(1).binary(BinaryOp::Shl, 70_000.into());
    let half = Expr::from(Int::power_of_two(35_000));
    for (domain, value) in
        domains().iter().flat_map(|d| [(d, power.clone()), (d, half.clone() * half.clone())])
    {
        let mut state = domain.top();
        state.assign(Var::new(0), &value);
        assert!(state.contains(&|_| huge.clone()), "{domain:?}");
    }
}

fn x() -> Expr {
    Var::new(0).into()
}

fn y() -> Expr {
    Var::new(1).into()
}

fn assuming(domain: &str, conditions: &[Expr]) -> String {
    let mut state = Domain::named(domain).expect("a built-in domain").top();
    conditions.iter().for_each(|condition| state.assume(condition));
    state.condition().to_condition(&|var| ["x", "y"][var.index()].into())
}

#[test]
fn guards_refine_through_whole_expressions() {
    use CompareOp::*;
    let within = |e: Expr, low: i64, high: i64| Interval::between(low, high).condition(&e);
    let rem = |m: i64| x().binary(BinaryOp::Rem, m.into());
    let scaled = (x() + 1.into()).compare(Lt, Expr::from(2) * y());
    let magnitude = Expr::Conditional(x().compare(Lt, 0.into()).into(), (-x()).into(), x().into());
    let cases = [
        (
            "interval",
            vec![within(x(), 4, 20), within(y(), 0, 4), scaled],
            "x >= 4 && x <= 6 && y >= 3 && y <= 4",
        ),
        ("interval", vec![within(x(), 1, 9), rem(2).compare(Eq, 0.into())], "x >= 2 && x <= 8"),
        (
            "interval",
            vec![within(x(), -20, 20), rem(6).compare(Eq, (-2).into())],
            "x >= -20 && x <= -2",
        ),
        ("interval", vec![magnitude.compare(Le, 3.into())], "x >= -3 && x <= 3"),
        ("parity", vec![rem(2)], "x % 2 != 0"),
        ("sign-split", vec![x().compare(Lt, 0.into())], "x < 0"),
        ("sign", vec![x().compare(Gt, (-1).into())], "x >= 0"),
        ("sign", vec![x() * y()], "x != 0 && y != 0"),
        ("constant", vec![(Expr::from(3) * x() + 1.into()).compare(Eq, 7.into())], "x == 2"),
        ("set", vec![within(x(), 1, 3), x().compare(Ne, 2.into())], "x == 1 || x == 3"),
        ("congruence", vec![rem(6).compare(Eq, (-2).into())], "(x - 4) % 6 == 0"),
    ];
    for (domain, conditions, expected) in cases {
        assert_eq!(assuming(domain, &conditions), expected, "{domain}");
    }
}

/// A pass that walked any of these operands twice would never end.
#[test]
fn guards_nest_deeply() {
    let shapes: [fn(Expr) -> Expr; 4] = [
        |e| e.compare(CompareOp::Ne, 0.into()),
        |e| Expr::Conditional(e.into(), x().into(), y().into()),
        |e| Expr::Conditional(y().into(), e.into(), x().into()),
        |e| Expr::And([y(), Expr::Or([e, x()].into())].into()) + 0.into(),
    ];
    let run = move || {
        for (shape, domain) in
            shapes.iter().flat_map(|shape| [(shape, "interval"), (shape, "sign")])
        {
            let nested = (0..2000).fold(x(), |e, _| shape(e));
            let zero = Expr::all([x(), y()].map(|e| e.compare(CompareOp::Eq, 0.into())));
            assert_ne!(assuming(domain, std::slice::from_ref(&nested)), "false");
            assert_eq!(assuming(domain, &[zero, nested]), "false");
        }
    };
    let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(run);
    thread.expect("a thread starts").join().expect("every shape is refined");
}

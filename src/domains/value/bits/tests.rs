//! Each transformer against the best one, on every pattern of a small width.

use itertools::{Itertools, iproduct};

use super::*;
use crate::domains::testing::{between, facts, n, x};
use crate::domains::value::domain::join_all;
use crate::domains::{Domain, StateDomain, product};
use crate::expr::Var;
use crate::lattice::Thresholds;

fn bits(text: &str) -> KnownBits {
    KnownBits::parse(text).unwrap()
}

/// Every pattern of `width` digits after one of `signs`, with its members in `-64..64`.
fn patterns(signs: &str, width: usize) -> Vec<(KnownBits, Vec<Int>)> {
    let digits = std::iter::once(signs.chars()).chain(std::iter::repeat_n("01?".chars(), width));
    let patterns = digits
        .multi_cartesian_product()
        .map(|digits| bits(&format!("…{}", String::from_iter(digits))));
    let members =
        |pattern: &KnownBits| (-64..64).map(Int::from).filter(|n| pattern.contains(n)).collect();
    patterns.map(|pattern| (pattern.clone(), members(&pattern))).collect()
}

fn alpha(members: impl Iterator<Item = Int>) -> KnownBits {
    join_all(members.map(|member| KnownBits::of(&member)))
}

fn best(op: BinaryOp, xs: &[Int], ys: &[Int]) -> KnownBits {
    alpha(iproduct!(xs, ys).filter_map(|(a, b)| op.apply(a, b).ok()))
}

/// Wide operands take the formulas, which few members would bypass. So those are tried by themselves.
#[test]
fn every_operator_is_best_on_three_bits_and_a_sign() {
    let all = patterns("01", 3);
    let mut coarser = Vec::new();
    for op in BinaryOp::ALL {
        let mut count = 0;
        for ((x, xs), (y, ys)) in iproduct!(&all, &all) {
            let (best, by_formula) = (best(op, xs, ys), arithmetic::by_formula(op, x, y));
            assert_eq!(KnownBits::binary(op, x, y), best, "{x} {op:?} {y}");
            assert!(best.leq(&by_formula), "{x} {op:?} {y} = {by_formula}");
            count += usize::from(best != by_formula);
        }
        coarser.extend((count > 0).then_some((op, count)));
    }
    assert_eq!(
        coarser,
        [(BinaryOp::Mul, 70), (BinaryOp::Div, 299), (BinaryOp::Rem, 597)],
        "of 2,916 pairs"
    );
    for ((x, xs), op) in iproduct!(&all, UnaryOp::ALL) {
        assert_eq!(KnownBits::unary(op, x), alpha(xs.iter().map(|a| op.apply(a))));
    }
}

#[test]
fn operators_are_sound_with_infinitely_many_unknown_bits() {
    let all = patterns("01?", 2);
    let sample =
        |members: &[Int]| Vec::from_iter(members.iter().step_by(members.len() / 8 + 1).cloned());
    for (op, (x, xs), (y, ys)) in iproduct!(BinaryOp::ALL, &all, &all) {
        assert!(
            best(op, &sample(xs), &sample(ys)).leq(&KnownBits::binary(op, x, y)),
            "{x} {op:?} {y}"
        );
    }
}

#[test]
fn guards_and_ranges_leave_the_best_pattern() {
    let all = patterns("01", 3);
    for (op, (x, xs), (y, ys)) in iproduct!(CompareOp::ALL, &all, &all) {
        let passing = xs.iter().filter(|&a| ys.iter().any(|b| op.holds(a, b)));
        assert_eq!(KnownBits::filter(op, x, y).0, alpha(passing.cloned()), "{x} {op:?} {y}");
    }
    for ((x, xs), low, high) in iproduct!(&patterns("01?", 3), -9..9, -9..9) {
        let range = Interval::between(low, high);
        let inside = xs.iter().filter(|member| range.contains(member));
        assert_eq!(x.restrict(&range, &Congruence::TOP), alpha(inside.cloned()), "{x} in {range}");
    }
}

#[test]
fn a_bitwise_result_leaves_the_best_operands() {
    let all = patterns("01", 2);
    let ops = [BinaryOp::BitAnd, BinaryOp::BitOr, BinaryOp::BitXor];
    for (op, (x, xs), (y, ys), (result, _)) in iproduct!(ops, &all, &all, &all) {
        let fits = |a: &&Int| ys.iter().any(|b| result.contains(&op.apply(a, b).unwrap()));
        let left = KnownBits::backward(op, x, y, result).0;
        assert_eq!(left, alpha(xs.iter().filter(fits).cloned()), "{x} {op:?} {y} in {result}");
    }
}

#[test]
fn a_pattern_reads_back_and_its_condition_is_exact() {
    for (pattern, members) in patterns("01?", 3) {
        let text = pattern.to_string();
        assert!(!text.starts_with('…') || bits(&text) == pattern, "{text}");
        let condition = pattern.condition(&x(0));
        let holds =
            (-64..64).map(Int::from).filter(|n| condition.holds(&|_| n.clone()) == Ok(true));
        assert_eq!(Vec::from_iter(holds), members, "{text}");
    }
    assert_eq!(["…", "…2", "0?", "…+1"].map(KnownBits::parse), [const { None }; 4]);
}

#[test]
fn widening_keeps_flags_and_hurries_a_counter() {
    let widen = |old: &KnownBits, new: &KnownBits| old.widen(new, &Thresholds::NONE);
    assert_eq!(widen(&bits("…0????0000"), &bits("…0????0101")), bits("…0????0?0?"));
    let next = |old: &KnownBits| {
        let new = KnownBits::binary(BinaryOp::Add, old, &KnownBits::of(&Int::ONE));
        (!new.leq(old)).then(|| widen(old, &new))
    };
    let chain = Vec::from_iter(std::iter::successors(Some(KnownBits::of(&Int::ZERO)), next));
    assert_eq!((chain.len(), chain.last()), (13, Some(&KnownBits::TOP)));
}

#[test]
fn bits_ranges_and_classes_sharpen_each_other() {
    let [bits, interval, congruence] =
        ["bits", "interval", "congruence"].map(|name| Domain::named(name).unwrap());
    let mut state = product(&product(&bits, &interval, true), &congruence, true).top();
    state.assume(&between(x(0), 10, 12));
    state.assign(Var(0), &(n(12) * x(0)));
    state.assume(&x(0).binary(BinaryOp::BitAnd, n(4)));
    assert_eq!(facts(&state), "i = 132");
}

#[test]
fn narrowing_does_not_learn_high_bits_one_by_one() {
    let unknown_below = |width| KnownBits::new(0, pattern::low_bits(width));
    assert_eq!(KnownBits::TOP.narrow(&unknown_below(255)), unknown_below(255));
    assert_eq!(unknown_below(255).narrow(&unknown_below(254)), unknown_below(255));
    assert_eq!(unknown_below(255).narrow(&unknown_below(64)), unknown_below(64));
}

use super::*;
use crate::domains::StateDomain;
use crate::domains::testing::*;
use crate::domains::value::{Congruence, Interval};
use crate::expr::CompareOp::{Eq, Gt, Le, Ne};
use crate::expr::{BinaryOp, Expr, Var};
use crate::lattice::{Lattice, Thresholds};

/// The reduced product of the domains that `names` joins with `+`.
fn named(names: &str) -> Domain {
    let domains = names.split('+').map(|name| Domain::named(name).unwrap());
    domains.reduce(|all, next| product(&all, &next, true)).unwrap()
}

fn samples() -> Vec<Domain> {
    let products =
        ["interval+congruence", "polyhedra+parity", "sign+affine+zone", "octagon+congruence"];
    let mut domains = products.map(named).to_vec();
    domains.push(product(&named("zone"), &named("set"), false));
    domains.extend(
        ["interval", "polyhedra", "zone+congruence"].map(|name| partition(&named(name), 3)),
    );
    domains
}

fn multiple(value: Expr, of: i64) -> Expr {
    value.binary(BinaryOp::Rem, n(of)).compare(Eq, n(0))
}

#[test]
fn every_operation_covers_what_brute_force_finds() {
    for domain in samples() {
        seeds(10).for_each(|seed| check_against_brute_force(&domain, seed));
    }
}

#[test]
fn widening_stabilises() {
    for domain in samples() {
        seeds(4).for_each(|seed| check_widening_stabilises(&domain, seed));
    }
}

#[test]
fn only_the_reduced_product_sharpens_its_sides() {
    let after = |reduce| {
        let mut state = product(&named("interval"), &named("congruence"), reduce).top();
        state.assign(Var(0), &(n(7) * x(2)));
        state.forget(Var(2));
        between(x(0), 100, 106).conjuncts().iter().for_each(|bound| state.assume(bound));
        state.assign(Var(1), &(x(0) * x(0)));
        state
    };
    assert_eq!(after(true).describe_var(Var(0)), "[105, 105]");
    assert_eq!(facts(&after(true)), "i = 105, j = 11025");
    assert_eq!(after(false).range(&x(1)), Interval::between(10_000, 11_236));
}

#[test]
fn classes_pass_through_equalities_and_round_inequalities() {
    let mut state = named("polyhedra+congruence").top();
    state.assign(Var(1), &(x(0) + n(1)));
    state.assign(Var(2), &(x(0) + n(2)));
    state.assume(&multiple(x(2), 4));
    assert_eq!(state.congruence(Var(1)), Congruence::new(4, 3));
    state.assume(&Expr::all([multiple(x(3), 2), x(2).compare(Le, x(3) + n(1))]));
    assert_eq!(state.range(&(x(2) - x(3))).high(), Some(&0.into()));
}

#[test]
fn one_side_rules_out_a_wrap_so_that_the_other_keeps_the_relation() {
    let mut state = named("affine+interval").top();
    state.assume(&between(x(0), 0, 100));
    state.assign(Var(1), &(x(0) + n(1)).binary(BinaryOp::BitAnd, n(255)));
    assert_eq!(state.range(&(x(1) - x(0))), Interval::between(1, 1));
}

#[test]
fn guards_split_and_the_closest_disjuncts_merge() {
    let mut state = partition(&named("interval"), 2).top();
    state.assume(&x(0).compare(Ne, n(0)));
    assert_eq!(facts(&state), "(i ≤ -1) or (i ≥ 1)");
    state.assume(&Expr::any([1, 2, 9].map(|value| x(0).compare(Eq, n(value)))));
    state.assign(Var(1), &n(3));
    assert_eq!(facts(&state), "j = 3, (1 ≤ i ≤ 2) or (i = 9)");
}

#[test]
fn a_second_phase_of_a_loop_gets_a_disjunct_of_its_own() {
    let thresholds: Thresholds = [50, 100].map(Into::into).into_iter().collect();
    let mut head = partition(&named("polyhedra"), 3).top();
    head.assume(&Expr::all([x(0).compare(Eq, n(0)), x(1).compare(Eq, n(50))]));
    for _ in 0..20 {
        let mut body = head.clone();
        body.assume(&x(0).compare(Le, n(99)));
        body.assign(Var(0), &(x(0) + n(1)));
        body.assign(Var(1), &(x(1) + x(0).compare(Gt, n(50))));
        head = head.widen(&body, &thresholds);
    }
    head.assume(&x(0).compare(Gt, n(99)));
    assert_eq!(facts(&head), "i = 100, j = 100");
}

#[test]
fn a_wrap_splits_into_its_linear_cases() {
    let mut state = partition(&named("zone"), 2).top();
    state.assume(&between(x(0), 0, 255));
    state.assign(Var(1), &(x(0) + n(1)).binary(BinaryOp::BitAnd, n(255)));
    assert_eq!(facts(&state), "(0 ≤ i ≤ 254, j = i + 1) or (i = 255, j = 0)");
}

#[test]
fn splitting_keeps_what_the_base_domain_would_know() {
    let mut state = partition(&named("set"), 2).top();
    state.assume(&Expr::all([between(x(0), 0, 3), x(0).compare(Ne, n(2))]));
    assert_eq!(facts(&state), "(i ∈ {0, 1}) or (i = 3)");

    let mut state = partition(&named("interval"), 2).top();
    state.assume(&Expr::all([between(x(0), 0, 200), between(x(1), 0, 200)]));
    let wrapped = (x(0) + x(1)).binary(BinaryOp::BitAnd, n(255));
    state.assign(Var(2), &wrapped);
    assert_eq!(state.range(&x(2)), Interval::between(0, 255));
    state.assume(&wrapped.compare(Gt, n(255)));
    assert!(state.is_bottom());
}

#[test]
fn a_side_that_says_nothing_is_left_out_of_a_cell() {
    let mut state = named("interval+sign").top();
    state.assign(Var(0), &n(1));
    assert_eq!(state.describe_var(Var(0)), "[1, 1]");
}

#[test]
fn a_product_prints_no_bound_that_the_rest_implies() {
    let after = |names: &str| {
        let mut state = named(names).top();
        state.assume(&between(x(0), 0, 10));
        state.assign(Var(1), &(n(2) * x(0)));
        (facts(&state), state.condition().to_condition(&|var| ["i", "j"][var.index()].into()))
    };
    for names in ["interval+affine", "affine+octagon", "sign+affine+zone", "zone+polyhedra"] {
        let expected = ("0 ≤ i ≤ 10, j = 2i".into(), "i >= 0 && i <= 10 && j == 2 * i".into());
        assert_eq!(after(names), expected, "{names}");
    }
}

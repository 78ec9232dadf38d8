use super::*;
use crate::domains::StateDomain;
use crate::domains::arbitrary::{Recipe, Step, name};
use crate::domains::combine::{partition, product};
use crate::domains::value::{Interval, clamped_intervals, reachability};
use crate::expr::{BinaryOp, Expr};
use crate::harness::faults::Fault;
use crate::lattice::Lattice;

fn never() -> Interrupt {
    Interrupt::default()
}

#[test]
fn every_domain_keeps_its_laws_on_random_cases() {
    let [zone, parity] = ["zone", "parity"].map(|name| Domain::named(name).unwrap());
    let clamped = clamped_intervals(Interval::between(-2, 5));
    let combined =
        [product(&zone, &parity, true), product(&zone, &parity, false), partition(&zone, 2)];
    for domain in Domain::all().into_iter().chain(combined).chain([reachability(), clamped]) {
        let mut report = LawReport::of_numbers(&domain);
        (0..20).for_each(|_| report.try_random(&domain, 1, &never()));
        assert!(report.holds(), "{report}");
    }
}

#[test]
fn a_large_case_is_kept_by_a_sound_domain_and_broken_by_a_faulty_one() {
    let check = |domain: &Domain, name: &str, number: usize| {
        let law = Law::named(name).unwrap();
        law.check(&Trial::new(domain, &draw::case(1, number * draw::LARGE_EVERY - 1), &never()))
    };
    let interval = Domain::named("interval").unwrap();
    for (name, fault) in [
        ("many variables", "mul-two-corners"),
        ("many cases", "nonlinear-skipped"),
        ("many steps", "bounds-wrap"),
        ("many corners", "widen-precondition"),
        ("many bits", "bounds-wrap"),
        ("many periods", "and-by-ends"),
    ] {
        let faulty = Fault::named(fault).and_then(|fault| fault.domain()).unwrap();
        assert_eq!(check(&interval, name, 20), Ok(()));
        assert!((1..=20).rev().any(|number| check(&faulty, name, number).is_err()), "{name}");
    }
}

#[test]
fn descriptions_are_read_as_people_read_them() {
    let point = Point([3, -2, 0].map(Into::into));
    let true_ones = "x = 3; 0 ≤ x + 2*y + 1 ≤ 0; -x < 2y - z + 2; y is even; x > 0 and x is odd; \
        x ≡ 1 (mod 2); y ∈ {(−, even), (+, odd)}; (x = 1) or (y ≠ 0, z ∈ {0, 1}); x ∈ [3, +∞]; y ∈ …1?0";
    let false_ones = "⊥; 0 ≤ x ≤ 2; x > 0 and x is even; x < 0 and x is odd; y ≡ 1 (mod 4); z ∈ {−, +}; \
        (x = 1) or (y ≠ 0, z = 1); y ∈ {(−, odd), (+, even)}; x ∈ ([-∞, 2] or 0 mod 2, ≥0); y ∈ …0?0";
    let unknown = "x is prime; x <= 3; x % 2 = 0; w = 1; x; ";
    for (facts, verdict) in [(true_ones, Some(true)), (false_ones, Some(false)), (unknown, None)] {
        for fact in facts.split("; ") {
            assert_eq!(description::holds(fact, &point), verdict, "{fact}");
        }
    }
}

/// The law lets an unknown notation pass, so it would not notice that ours had become one.
#[test]
fn every_description_of_a_built_in_domain_can_be_read() {
    let [sign, zone] = ["sign-parity", "zone"].map(|name| Domain::named(name).unwrap());
    let combined = [partition(&product(&zone, &sign, true), 2), reachability()];
    for domain in Domain::all().into_iter().chain(combined) {
        for case in (0..30).map(|number| draw::case(1, number)) {
            let value = case.values[0].build(&domain, &case.thresholds);
            let cell = format!("x ∈ ({})", value.describe_var(VARS[0]));
            let facts = if value.is_bottom() { Vec::new() } else { value.describe(&name) };
            for fact in facts.iter().chain([&cell]) {
                assert!(description::holds(fact, &Point::default()).is_some(), "{fact}");
            }
        }
    }
}

#[test]
fn a_finite_domain_is_exhausted_and_its_operators_are_best() {
    let report = check_laws(&Domain::named("sign").unwrap(), 1, 0);
    assert!(report.holds(), "{report}");
    assert_eq!((report.exhausted, report.operators.len()), (Some((8, true)), 18));
    assert!(report.operators.iter().all(|operator| operator.loss.is_none()));
}

#[test]
fn only_a_real_loss_of_precision_is_reported() {
    let [parity, sign] = ["parity", "sign-split"].map(|name| Domain::named(name).unwrap());
    let losses = |domain: &Domain| -> Vec<String> {
        let reports = SmallValues::of(domain).check_operators(domain, &never()).unwrap();
        reports.into_iter().filter_map(|report| report.loss).collect()
    };
    assert_eq!(losses(&Domain::named("congruence").unwrap()), [""; 0]);
    assert_ne!(losses(&product(&parity, &Domain::named("constant").unwrap(), false)), [""; 0]);
    assert_eq!(losses(&sign), [""; 0]);
}

/// A law that nothing breaks might be one that cannot fail.
#[test]
fn planted_faults_break_the_laws_and_their_cases_shrink() {
    let breaches = [
        ("inclusion-empty", "order"),
        ("join-keeps-missing", "join"),
        ("join-keeps-missing", "least join"),
        ("join-keeps-missing", "absorption"),
        ("odd-is-one", "condition"),
        ("mul-two-corners", "assign"),
        ("or-is-and", "assume"),
        ("forget-keeps-relations", "forget"),
        ("sub-same-ends", "through alpha"),
        ("sub-same-ends", "monotonicity"),
        ("reduce-upper-bound", "reduction"),
        ("widen-precondition", "widening"),
        ("widen-is-join", "widening ends"),
        ("narrow-wrong-bound", "narrowing"),
        ("narrow-is-meet", "narrowing ends"),
    ];
    for (fault, name) in breaches {
        let domain = Fault::named(fault).and_then(|fault| fault.domain()).unwrap();
        let law = Law::named(name).unwrap();
        let mut cases = (0..2000).map(|number| draw::case(1, number));
        let case = cases.find(|case| law.check(&Trial::new(&domain, case, &never())).is_err());
        let violation = Violation::shrunk(&domain, law, case.expect(name), String::new(), &never());
        assert!(violation.size <= 6 && !violation.problem.is_empty(), "{fault}: {violation}");
    }
}

#[test]
fn a_weak_widening_does_not_make_the_operators_look_coarse() {
    let domain = Fault::named("widen-is-join").and_then(|fault| fault.domain()).unwrap();
    let reports = SmallValues::of(&domain).check_operators(&domain, &never()).unwrap();
    assert_eq!(Vec::from_iter(reports.into_iter().filter_map(|report| report.loss)), [""; 0]);
}

#[test]
fn a_direct_product_has_values_that_alpha_does_not_give() {
    let [sign, parity] = ["sign-split", "parity"].map(|name| Domain::named(name).unwrap());
    let sign_flat = Domain::named("sign-flat").unwrap();
    assert!(SmallValues::of(&product(&sign, &parity, true)).is_complete(&never()));
    assert!(!SmallValues::of(&product(&sign_flat, &parity, false)).is_complete(&never()));
}

#[test]
fn a_wrong_join_is_not_blamed_on_the_order() {
    let domain = Fault::named("join-keeps-missing").and_then(|fault| fault.domain()).unwrap();
    let law = Law::named("transitivity").unwrap();
    for case in (0..300).map(|number| draw::case(1, number)) {
        assert_eq!(law.check(&Trial::new(&domain, &case, &never())), Ok(()));
    }
}

#[test]
fn the_analyses_of_facts_keep_their_laws() {
    for name in ["points-to", "defined", "reaching-defs", "live", "available", "very-busy"] {
        let report = check_analysis(&name.parse().unwrap(), &Options::default(), 1, 60);
        assert!(report.holds() && report.laws.iter().all(|law| law.tried), "{report}");
    }
}

#[test]
fn a_wrong_transformer_of_facts_breaks_their_laws() {
    let mut options = Options::default();
    Fault::named("globals-survive-call").unwrap().adjust(&mut options);
    let report = check_analysis(&"reaching-defs".parse().unwrap(), &options, 1, 60);
    let violation = report.violations().find(|it| it.law == "transformers").expect("broken");
    assert!(violation.size <= 3, "{violation}");
}

/// `a ⊔ b` has eleven facets, some of them steep, and gives those up. `c ⊔ b` has fewer.
#[test]
fn a_join_past_the_size_budget_says_so_and_need_not_be_least() {
    let of = |points: &[[i64; 3]]| {
        Recipe::Alpha(points.iter().map(|point| Point(point.map(Into::into))).collect())
    };
    let b = of(&[[0, -1, -1], [0, -2, -16_777_215], [0, 0, 0], [0, 3, 1]]);
    let inverse = Step::Assign(VARS[0], Expr::from(1).binary(BinaryOp::Div, VARS[2].into()));
    let c = Recipe::Then(of(&[[0, 0, 0]]).into(), Step::Rename(VARS[0], VARS[1]));
    let case =
        Case { values: [of(&[[0, -1, 0]]), Recipe::Then(b.into(), inverse), c], ..Case::default() };
    let (domain, interrupt) = (Domain::named("polyhedra").unwrap(), never());
    let trial = Trial::new(&domain, &case, &interrupt);
    let [a, b, c] = &trial.values;
    let (coarse, least) = (a.join(b).join(c), c.join(b).join(a));
    assert!(least.leq(&coarse) && !coarse.leq(&least));
    assert!(coarse.over_budget() && !least.over_budget());
    assert_eq!(Law::named("least join").unwrap().check(&trial), Ok(()));
}

#[test]
fn alpha_need_not_be_least_past_the_limit_on_integers() {
    let [x, y, z] = VARS.map(Expr::from);
    let huge = Step::Assign(VARS[0], y.binary(BinaryOp::Shl, x.binary(BinaryOp::Shl, z)));
    let set = vec![Point([1, 1, 16].map(Into::into))];
    let case = Case { set, steps: vec![huge], ..Case::default() };
    let (domain, interrupt) = (Domain::named("octagon").unwrap(), never());
    let trial = Trial::new(&domain, &case, &interrupt);
    assert_eq!(Law::named("through alpha").unwrap().check(&trial), Ok(()));
}

/// The interrupt is raised by the domain itself, at its nth ⊤, so that it falls in every phase.
#[test]
fn every_phase_stops_soon_after_an_interrupt() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};
    for (cases, after) in [(1000, 50), (0, 150), (0, 2000)] {
        let (interrupt, tops) = (Interrupt::new(), Arc::new(AtomicUsize::new(0)));
        let (raiser, counter) = (interrupt.clone(), tops.clone());
        let sign = Domain::named("sign").unwrap();
        let domain = Domain::new("counted", Claims::ALL, move || {
            if counter.fetch_add(1, Ordering::Relaxed) == after {
                raiser.raise();
            }
            sign.top()
        });
        let report = check_until(&domain, 1, cases, &interrupt);
        assert!(interrupt.is_due() && report.holds() && report.operators.is_empty(), "{after}");
        assert!(tops.load(Ordering::Relaxed) < after + 100, "{after}: {tops:?}");
        assert!(report.cases < 10 && report.laws.iter().any(|law| !law.tried));
    }
}

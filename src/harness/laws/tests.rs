use super::*;
use crate::domains::combine::{partition, product};
use crate::domains::value::reachability;
use crate::harness::faults::Fault;

#[test]
fn every_domain_keeps_its_laws_on_random_cases() {
    let [zone, parity] = ["zone", "parity"].map(|name| Domain::named(name).unwrap());
    let combined =
        [product(&zone, &parity, true), product(&zone, &parity, false), partition(&zone, 2)];
    for domain in Domain::all().into_iter().chain(combined).chain([reachability()]) {
        let mut report = LawReport::new(&domain);
        (0..20).for_each(|_| report.try_random(&domain, 1));
        assert!(report.holds(), "{report}");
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
        let reports = SmallValues::of(domain).check_operators(domain).unwrap();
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
        let law = LAWS.iter().find(|law| law.name == name).unwrap();
        let mut cases = (0..2000).map(|number| draw::case(1, number));
        let case = cases.find(|case| (law.check)(&Trial::new(&domain, case)).is_err());
        let violation = Violation::shrunk(&domain, law, case.expect(name), String::new());
        assert!(violation.size <= 6 && !violation.problem.is_empty(), "{fault}: {violation}");
    }
}

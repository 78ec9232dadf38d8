use super::*;
use crate::domains::Claims;
use crate::domains::value::reachability;

#[test]
fn every_domain_keeps_its_laws_on_random_cases() {
    for domain in Domain::all().into_iter().chain([reachability()]) {
        let mut report = LawReport::new(&domain);
        (0..40).for_each(|_| report.try_random(&domain, 1));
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

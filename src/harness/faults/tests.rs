use super::*;
use crate::harness::laws::first_violation;
use crate::interrupt::Interrupt;

/// This is as much a test of the laws as of the faults.
#[test]
fn the_laws_see_faults_of_every_kind_and_shrink_them() {
    let kinds = [
        ("nonlinear-skipped", "assign"),
        ("negation-strict", "assume"),
        ("odd-is-one", "condition"),
        ("inclusion-empty", "order"),
        ("join-keeps-missing", "join"),
        ("widen-precondition", "widening"),
        ("widen-is-join", "widening ends"),
        ("narrow-wrong-bound", "narrowing"),
        ("narrow-is-meet", "narrowing ends"),
    ];
    for (name, law) in kinds {
        let domain = Fault::named(name).and_then(|fault| fault.domain()).unwrap();
        let (_, violation) = first_violation(&domain, 1, 2000, &Interrupt::default()).expect(name);
        assert_eq!(violation.law, law, "{name}: {violation}");
        assert!(violation.size <= 4, "{name}: {violation}");
    }
}

#[test]
fn every_fault_has_a_name_of_its_own_and_a_base_that_exists() {
    for fault in Fault::all() {
        assert_eq!(Fault::named(fault.name).map(|found| found.summary), Some(fault.summary));
        assert_eq!(fault.sound_domain().name(), fault.base);
        assert!(fault.finder == Finder::Fuzz || fault.domain().is_some());
    }
}

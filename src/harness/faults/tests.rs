use super::*;

#[test]
fn every_fault_has_a_name_of_its_own_and_a_base_that_exists() {
    for fault in Fault::all() {
        assert_eq!(Fault::named(fault.name).map(|found| found.summary), Some(fault.summary));
        assert_eq!(fault.sound_domain().name(), fault.base);
        assert!(fault.finder == Finder::Fuzz || fault.domain().is_some());
    }
}

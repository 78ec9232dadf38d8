//! Soundness as a quickcheck property. `Program` is `Arbitrary`, so quickcheck generates programs,
//! and shrinks one that fails.
//!
//! Run it with `cargo run --example quickcheck`.

use quickcheck::{Gen, QuickCheck, TestResult};
use soundcheck::concrete::{Collector, SearchMode};
use soundcheck::harness::Checker;
use soundcheck::{Domain, Program};

/// No collected state escapes the result of the interval analysis.
fn intervals_are_sound(program: Program) -> TestResult {
    let states = Collector::new(&program).max_states(200).search(SearchMode::Mixed).collect();
    let checker = Checker::new(Domain::named("interval").expect("a built-in domain"));
    match checker.check_against(&states).map(|outcome| outcome.findings.into_iter().next()) {
        Ok(None) => TestResult::passed(),
        Ok(Some(finding)) => TestResult::error(format!("{finding}\n\n{program}")),
        Err(error) => TestResult::error(error.to_string()),
    }
}

/// The number of programs that passed, or the shrunk failure.
fn test(property: fn(Program) -> TestResult) -> Result<u64, TestResult> {
    QuickCheck::new().rng(Gen::from_size_and_seed(10, 0)).tests(100).quicktest(property)
}

fn main() {
    match test(intervals_are_sound) {
        Ok(passed) => println!("sound on {passed} random programs"),
        Err(failure) => panic!("{failure:?}"),
    }
}

#[test]
fn a_true_property_passes_and_a_false_one_fails() {
    assert_eq!(test(intervals_are_sound).ok(), Some(100));
    let never_fails = |program: Program| {
        let states = Collector::new(&program).max_states(200).collect();
        TestResult::from_bool(states.failures().next().is_none())
    };
    assert!(test(never_fails).is_err());
}

//! The entry for a domain that is written in Rust: laws, fuzzing and shrinking from one `#[test]`.

use crate::domains::Domain;
use crate::harness::laws::check_laws;
use crate::harness::{FuzzFailure, Fuzzer};

/// Tests a domain against its laws, and against the concrete semantics of random programs.
///
/// ```
/// use soundcheck::{Domain, DomainTest};
///
/// let parity = Domain::named("parity").unwrap();
/// DomainTest::new(parity).programs(20).cases(20).assert_sound();
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is tested until `assert_sound` or `run` is called"]
pub struct DomainTest {
    domain: Domain,
    seed: u64,
    programs: u64,
    cases: usize,
}

impl DomainTest {
    /// A test of 1,000 programs and 200 cases of each law, from seed 0.
    pub fn new(domain: Domain) -> DomainTest {
        DomainTest { domain, seed: 0, programs: 1000, cases: 200 }
    }

    /// Sets the seed of the programs and of the cases.
    pub fn seed(self, seed: u64) -> DomainTest {
        DomainTest { seed, ..self }
    }

    /// Sets the number of random programs.
    pub fn programs(self, programs: u64) -> DomainTest {
        DomainTest { programs, ..self }
    }

    /// Sets the number of random cases of each law.
    pub fn cases(self, cases: usize) -> DomainTest {
        DomainTest { cases, ..self }
    }

    /// Runs the test, and describes each broken law and the first failing program, all shrunk.
    /// The wording is for people, and may change.
    #[must_use]
    pub fn run(&self) -> Vec<String> {
        let laws = check_laws(&self.domain, self.seed, self.cases);
        let fuzzer = Fuzzer::new([self.domain.clone()]).seed(self.seed).programs(self.programs);
        let programs = fuzzer.max_failures(1).run().failures;
        laws.violations().map(ToString::to_string).chain(programs.iter().map(describe)).collect()
    }

    /// Runs the test.
    ///
    /// # Panics
    ///
    /// If anything fails, with the shrunk counterexamples as the message.
    #[track_caller]
    pub fn assert_sound(&self) {
        let failures = self.run();
        assert!(
            failures.is_empty(),
            "`{}` fails:\n\n{}",
            self.domain.name(),
            failures.join("\n\n")
        );
    }
}

fn describe(FuzzFailure { finding, flags, program, .. }: &FuzzFailure) -> String {
    let settings =
        if flags.is_empty() { String::new() } else { format!("\nwith {}", flags.join(" ")) };
    format!("{finding}{settings}\n\n{program}")
}

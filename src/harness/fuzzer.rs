//! A campaign of random programs, for the library.

use super::Finding;
use super::check::Subject;
use super::fuzz::{Campaign, Counterexample};
use crate::analysis::Analysis;
use crate::generate::Features;

/// Checks analyses on random programs and options, and shrinks what fails, as `soundcheck fuzz` does.
#[derive(Clone)]
#[must_use = "nothing is tested until `run` is called"]
pub struct Fuzzer(Campaign);

/// What a [`Fuzzer`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FuzzOutcome {
    /// The programs that were tested.
    pub programs: u64,
    /// The states that were collected from them.
    pub states: u64,
    /// The first failure of each analysis and property, in the order in which they were found.
    pub failures: Vec<FuzzFailure>,
}

/// A program on which an analysis fails, made as small as shrinking could.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FuzzFailure {
    /// The name of the analysis.
    pub analysis: String,
    /// The number of the program that it was shrunk from, counted from 1.
    pub number: u64,
    /// The text of the shrunk program, to which the finding's lines refer.
    pub program: String,
    /// The original program, and then each smaller one that still failed.
    pub history: Vec<String>,
    /// The settings that the failure needs, as words of a command line.
    pub flags: Vec<String>,
    /// What is wrong.
    pub finding: Finding,
}

impl Fuzzer {
    /// For these analyses, or [`Domain`](crate::Domain)s: 1,000 programs of seed 0, on one thread.
    pub fn new(analyses: impl IntoIterator<Item = impl Into<Analysis>>) -> Fuzzer {
        let subjects = analyses.into_iter().map(|analysis| Subject::Analysis(analysis.into()));
        Fuzzer(Campaign::new(subjects.collect(), 0, 1_000))
    }

    /// Sets which programs are tested.
    pub fn seed(self, seed: u64) -> Fuzzer {
        Fuzzer(Campaign { seed, ..self.0 })
    }

    /// Sets how many are.
    pub fn programs(self, count: u64) -> Fuzzer {
        Fuzzer(Campaign { numbers: 1..count.saturating_add(1), ..self.0 })
    }

    /// Sets what they may use.
    pub fn features(self, features: Features) -> Fuzzer {
        Fuzzer(Campaign { features, ..self.0 })
    }

    /// Sets the number of threads. The outcome is the same for any number.
    pub fn jobs(self, jobs: usize) -> Fuzzer {
        Fuzzer(Campaign { jobs, ..self.0 })
    }

    /// Stops at so many failures, and at least one.
    pub fn max_failures(self, count: usize) -> Fuzzer {
        Fuzzer(Campaign { max_failures: count.max(1), ..self.0 })
    }

    /// Runs the campaign.
    pub fn run(&self) -> FuzzOutcome {
        let summary = self.0.run();
        let failure = |it: Counterexample| FuzzFailure {
            analysis: self.0.subjects[it.subject].name(),
            number: it.number,
            flags: it.setup.flags(),
            finding: Finding::new(it.cfg.as_ref(), &it.violation),
            program: it.text,
            history: it.history,
        };
        let failures = summary.failures.into_iter().map(failure).collect();
        FuzzOutcome { programs: summary.programs, states: summary.states, failures }
    }
}

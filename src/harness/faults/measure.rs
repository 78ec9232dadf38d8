//! How soon random generation alone finds a fault.

use std::time::{Duration, Instant};

use super::{Fault, Finder};
use crate::harness::check::Subject;
use crate::harness::fuzz::Campaign;
use crate::harness::laws::first_violation;
use crate::interrupt::Interrupt;

#[derive(Clone, Copy, Debug)]
pub struct Catch {
    /// The programs, or the cases of laws, up to the first that failed.
    pub tried: u64,
    /// After shrinking: the statements of the program, or the operations of the case.
    pub size: usize,
    /// With the shrinking.
    pub time: Duration,
}

#[derive(Clone, Debug)]
pub struct Measurement {
    pub fault: Fault,
    /// For each seed from 1 on; `None` if time ran out first.
    pub catches: Vec<Option<Catch>>,
}

impl Fault {
    /// Looks for this fault once for each seed, on one thread, for at most `patience` each time.
    pub fn measure(self, seeds: u32, patience: Duration, interrupt: &Interrupt) -> Measurement {
        let searches = (1..=seeds).map(|seed| self.look_for(seed.into(), patience, interrupt));
        Measurement { fault: self, catches: searches.take_while(|_| !interrupt.is_due()).collect() }
    }

    fn look_for(self, seed: u64, patience: Duration, interrupt: &Interrupt) -> Option<Catch> {
        let start = Instant::now();
        let interrupt = interrupt.until(start + patience);
        let (tried, size) = match self.finder {
            Finder::Laws => {
                let (cases, violation) =
                    first_violation(&self.domain()?, seed, usize::MAX, &interrupt)?;
                (cases as u64, violation.size)
            }
            Finder::Fuzz => {
                let endless = Campaign::new(vec![Subject::from(self)], seed, u64::MAX);
                let failure =
                    Campaign { max_failures: 1, interrupt, ..endless }.run().failures.pop()?;
                (failure.number, failure.statements)
            }
        };
        Some(Catch { tried, size, time: start.elapsed() })
    }
}

impl Measurement {
    pub fn caught(&self) -> impl Iterator<Item = &Catch> {
        self.catches.iter().flatten()
    }

    pub fn is_always_caught(&self) -> bool {
        self.catches.iter().all(Option::is_some)
    }

    /// The median over the seeds that caught it; of two middle ones, the greater.
    pub fn median<T: Ord>(&self, figure: impl Fn(&Catch) -> T) -> Option<T> {
        let mut figures: Vec<T> = self.caught().map(figure).collect();
        figures.sort_unstable();
        let middle = figures.len() / 2;
        figures.into_iter().nth(middle)
    }

    pub fn slowest(&self) -> Option<Duration> {
        self.caught().map(|catch| catch.time).max()
    }
}

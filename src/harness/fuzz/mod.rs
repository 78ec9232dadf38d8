//! The differential harness: random programs through the collecting semantics and the analyses.

mod counterexample;
mod settings;
mod summary;
#[cfg(test)]
mod tests;
mod trial;

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

pub use counterexample::Counterexample;
pub use settings::Setup;
pub use summary::{Stop, Summary, Tally};

pub use super::campaign::Shard;

use super::campaign::{Ending, Schedule};
use super::check::Subject;
use crate::cfg::Init;
use crate::generate::Features;
use crate::interrupt::Interrupt;
use trial::Trial;

#[derive(Clone)]
pub struct Campaign {
    pub subjects: Vec<Subject>,
    pub seed: u64,
    /// The programs of the whole campaign, counted from 1.
    pub numbers: Range<u64>,
    pub shard: Shard,
    pub features: Features,
    /// With [`Init::Any`], some programs are also tried from zeros.
    pub init: Init,
    /// Whether programs are solved with the default settings, rather than each with its own.
    pub default_settings: bool,
    pub jobs: usize,
    /// Stops after this many distinct failures.
    pub max_failures: usize,
    /// No program is started after this; those under way are finished, and shrunk if they fail.
    pub deadline: Option<Instant>,
    pub interrupt: Interrupt,
}

impl Campaign {
    /// The first `programs` programs of a seed, with every feature, on one thread.
    pub fn new(subjects: Vec<Subject>, seed: u64, programs: u64) -> Campaign {
        Campaign {
            subjects,
            seed,
            numbers: 1..programs.saturating_add(1),
            shard: Shard::WHOLE,
            features: Features::ALL,
            init: Init::Any,
            default_settings: false,
            jobs: 1,
            max_failures: usize::MAX,
            deadline: None,
            interrupt: Interrupt::default(),
        }
    }

    fn schedule(&self) -> Schedule {
        Schedule {
            shard: self.shard,
            jobs: self.jobs,
            deadline: self.deadline,
            interrupt: self.interrupt.clone(),
            ..Schedule::new(self.numbers.clone())
        }
    }

    /// How many programs this shard has.
    pub fn size(&self) -> u64 {
        self.schedule().size()
    }

    /// Whether somebody else's program is among the subjects.
    pub fn has_outsiders(&self) -> bool {
        self.subjects.iter().any(Subject::is_outside)
    }

    pub fn run(&self) -> Summary {
        self.run_watched(&mut |_| {})
    }

    /// Shows `watcher` the summary so far after each program.
    pub fn run_watched(&self, watcher: &mut (dyn FnMut(&Summary) + Send)) -> Summary {
        let mut summary = Summary::new(self);
        let retired = Vec::from_iter(self.subjects.iter().map(|_| AtomicBool::new(false)));
        let trial = |number| {
            let tested = (0..retired.len()).filter(|&id| !retired[id].load(Relaxed));
            Trial::run(self, number, tested.collect())
        };
        let ending = self.schedule().run(trial, |_, trial| {
            summary.add(self, trial);
            for (flag, tally) in retired.iter().zip(&summary.tallies) {
                flag.store(tally.retired, Relaxed);
            }
            watcher(&summary);
            if summary.stop == Stop::Done { Continue(()) } else { Break(summary.stop) }
        });
        summary.stop = match ending {
            Ending::Done => Stop::Done,
            Ending::Stopped(stop) => stop,
            Ending::Deadline => Stop::Deadline,
            Ending::Interrupted => Stop::Interrupted,
        };
        summary
    }
}

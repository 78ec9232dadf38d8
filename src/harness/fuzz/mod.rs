//! The differential harness: random programs through the collecting semantics and the analyses.
//!
//! Workers take program numbers in turn, and their results are added up in that order, so a
//! campaign gives the same summary on any number of threads.

mod counterexample;
mod settings;
mod summary;
#[cfg(test)]
mod tests;
mod trial;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

pub use counterexample::Counterexample;
pub use settings::Setup;
pub use summary::{Stop, Summary, Tally};

use super::check::Subject;
use crate::cfg::Init;
use crate::generate::Features;
use crate::interrupt::Interrupt;
use trial::Trial;

const STACK_BYTES: usize = 32 << 20;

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

/// Every `count`th program, from program `index` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };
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

    /// The number of this shard's program at `position`, if it has so many.
    fn number(&self, position: u64) -> Option<u64> {
        let skipped = position.checked_mul(self.shard.count)?.checked_add(self.shard.index - 1)?;
        self.numbers.start.checked_add(skipped).filter(|number| self.numbers.contains(number))
    }

    /// How many programs this shard has.
    pub fn size(&self) -> u64 {
        let all = self.numbers.end - self.numbers.start;
        all.saturating_sub(self.shard.index - 1).div_ceil(self.shard.count)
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
        let summary = Summary::new(self);
        let ledger = Mutex::new(Ledger { summary, handed_out: 0, early: BTreeMap::new(), watcher });
        std::thread::scope(|scope| {
            for _ in 1..self.jobs {
                // A thread that cannot be had only makes the campaign slower.
                let _ = std::thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, || self.work(&ledger));
            }
            self.work(&ledger);
        });
        let mut summary = ledger.into_inner().unwrap_or_else(PoisonError::into_inner).summary;
        if summary.stop == Stop::Done && summary.programs < self.size() {
            summary.stop = if self.interrupt.is_due() { Stop::Interrupted } else { Stop::Deadline };
        }
        summary
    }

    fn work<'a>(&self, ledger: &Mutex<Ledger<'a>>) {
        let lock =
            || -> MutexGuard<Ledger<'a>> { ledger.lock().unwrap_or_else(PoisonError::into_inner) };
        let mut next = lock().hand_out(self);
        while let Some((position, number, subjects)) = next {
            let trial = Trial::run(self, number, subjects);
            // What an interrupt cut short says nothing about the analysis.
            if self.interrupt.is_due() {
                return;
            }
            let mut ledger = lock();
            ledger.enter(self, position, trial);
            next = ledger.hand_out(self);
        }
    }
}

/// What the workers share.
struct Ledger<'a> {
    summary: Summary,
    handed_out: u64,
    /// Trials that finished before an earlier one did, by position.
    early: BTreeMap<u64, Trial>,
    watcher: &'a mut (dyn FnMut(&Summary) + Send),
}

impl Ledger<'_> {
    /// The position and the number of the next program, and the subjects that are still tested.
    fn hand_out(&mut self, campaign: &Campaign) -> Option<(u64, u64, Vec<usize>)> {
        let position = self.handed_out;
        let is_late = position > 0 && campaign.deadline.is_some_and(|end| Instant::now() >= end);
        let number =
            campaign.number(position).filter(|_| self.summary.stop == Stop::Done && !is_late)?;
        self.handed_out += 1;
        let tallies = self.summary.tallies.iter().enumerate();
        Some((
            position,
            number,
            tallies.filter(|(_, tally)| !tally.retired).map(|(id, _)| id).collect(),
        ))
    }

    fn enter(&mut self, campaign: &Campaign, position: u64, trial: Trial) {
        self.early.insert(position, trial);
        while self.summary.stop == Stop::Done
            && let Some(trial) = self.early.remove(&self.summary.programs)
        {
            self.summary.add(campaign, trial);
            (self.watcher)(&self.summary);
        }
    }
}

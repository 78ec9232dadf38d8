//! The differential harness: random programs through the collecting semantics and the analyses.

mod counterexample;
mod programs;
mod run;
mod settings;
mod summary;
#[cfg(test)]
mod tests;
mod trial;

use std::ops::Range;
use std::time::Instant;

use itertools::Itertools;

pub use counterexample::Counterexample;
pub use settings::Setup;
pub use summary::{Stop, Summary, Tally};

pub use super::campaign::Shard;

use super::campaign::Schedule;
use super::check::Subject;
use crate::analysis::Analysis;
use crate::cfg::Init;
use crate::generate::Features;
use crate::interrupt::Interrupt;
use crate::verify::portfolio;

#[derive(Clone)]
pub struct Campaign {
    pub subjects: Vec<Subject>,
    /// How many of the last subjects take turns, one on each program, and are reported together.
    pub in_turn: usize,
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
            in_turn: 0,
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

    /// As [`Campaign::new`] with every analysis. The other products take turns: each of two
    /// numeric domains, and on every other program one that `verify` uses.
    pub fn of_everything(seed: u64, programs: u64) -> Campaign {
        let always = Analysis::all();
        let numeric = Analysis::basic().into_iter().filter(Analysis::is_numeric).collect_vec();
        let pairs =
            numeric.iter().tuple_combinations().map(|(a, b)| format!("{}+{}", a.name(), b.name()));
        let names = portfolio::analyses().map(|(name, _)| name.to_owned()).chain(pairs).unique();
        let others = names.filter(|name| always.iter().all(|it| it.name() != name));
        let others: Vec<Analysis> = others.filter_map(|name| name.parse().ok()).collect();
        let in_turn = others.len();
        let subjects = always.into_iter().chain(others).map(Subject::Analysis).collect();
        Campaign { in_turn, ..Campaign::new(subjects, seed, programs) }
    }

    /// The places of the subjects that program `number` is given to.
    fn subjects_for(&self, number: u64) -> impl Iterator<Item = usize> {
        let always = self.subjects.len() - self.in_turn;
        let is_of_verify =
            |id: &usize| portfolio::analyses().any(|(name, _)| name == self.subjects[*id].name());
        let of_verify = (always..self.subjects.len()).take_while(is_of_verify).count();
        let among =
            if number.is_multiple_of(2) && of_verify > 0 { of_verify } else { self.in_turn };
        (0..always).chain((number / 2).checked_rem(among as u64).map(|turn| always + turn as usize))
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
}

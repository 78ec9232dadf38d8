//! What a campaign has found so far.

use super::trial::Trial;
use super::{Campaign, Counterexample};
use crate::harness::check::Score;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Every program was tested, or will be.
    Done,
    /// It found as many failures as it was asked for.
    Failures,
    Deadline,
    Interrupted,
}

pub struct Summary {
    pub programs: u64,
    pub states: u64,
    /// The programs in which some collected run reaches the exit.
    pub exits: u64,
    /// The programs whose collection is complete.
    pub complete: u64,
    /// One for each subject.
    pub tallies: Vec<Tally>,
    /// The first for each subject and property, in the order in which they were found.
    pub failures: Vec<Counterexample>,
    pub stop: Stop,
}

#[derive(Clone, Default)]
pub struct Tally {
    pub programs: u64,
    /// The programs on which it failed.
    pub failed: u64,
    pub score: Score,
}

impl Summary {
    pub(super) fn new(campaign: &Campaign) -> Summary {
        let tallies = vec![Tally::default(); campaign.subjects.len()];
        Summary {
            programs: 0,
            states: 0,
            exits: 0,
            complete: 0,
            tallies,
            failures: Vec::new(),
            stop: Stop::Done,
        }
    }

    /// Counts a trial in, and shrinks each of its failures that is of a new kind.
    pub(super) fn add(&mut self, campaign: &Campaign, mut trial: Trial) {
        self.programs += 1;
        self.states += trial.states;
        self.exits += u64::from(trial.reaches_exit);
        self.complete += u64::from(trial.is_complete);
        for (subject, score, violation) in std::mem::take(&mut trial.results) {
            let tally = &mut self.tallies[subject];
            tally.programs += 1;
            tally.score += score;
            let Some(violation) = violation else { continue };
            tally.failed += 1;
            let is_like = |old: &Counterexample| {
                old.violation.property == violation.property
                    && (old.subject == subject || old.violation.is_shared && violation.is_shared)
            };
            if self.failures.len() < campaign.max_failures && !self.failures.iter().any(is_like) {
                self.failures.push(Counterexample::shrink(campaign, subject, &trial, violation));
            }
        }
        if self.failures.len() >= campaign.max_failures {
            self.stop = Stop::Failures;
        }
    }
}

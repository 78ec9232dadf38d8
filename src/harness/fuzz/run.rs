//! Running a campaign.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::programs::Programs;
use super::trial::Trial;
use super::{Campaign, Stop, Summary};
use crate::harness::campaign::Ending;

impl Campaign {
    pub fn run(&self) -> Summary {
        self.run_watched(&mut |_| {})
    }

    /// Shows `watcher` the summary so far after each program.
    pub fn run_watched(&self, watcher: &mut (dyn FnMut(&Summary) + Send)) -> Summary {
        let mut summary = Summary::new(self);
        let retired = Vec::from_iter(self.subjects.iter().map(|_| AtomicBool::new(false)));
        let programs = Programs::new(self.seed, self.features);
        let trial = |number| {
            let tested = self.subjects_for(number).filter(|&id| !retired[id].load(Relaxed));
            Trial::run(self, &programs, number, tested.collect())
        };
        let ending = self.schedule().run(trial, |_, trial| {
            let Some(trial) = trial else { return Break(Stop::Interrupted) };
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

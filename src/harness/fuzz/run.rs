//! Running a campaign.

use std::ops::ControlFlow::{Break, Continue};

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
        let programs = Programs::new(self.seed, self.features);
        let trial = |number| Trial::run(self, &programs, number);
        let ending = self.schedule().run(trial, |_, trial| {
            let Some(trial) = trial else { return Break(Stop::Interrupted) };
            summary.add(self, trial);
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

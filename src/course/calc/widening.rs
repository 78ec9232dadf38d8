//! The options of an analysis, applied to a text that is no program.

use crate::analysis::{Options, Widening};
use crate::int::Int;
use crate::lattice::{Thresholds, solver};

impl Options {
    /// The thresholds for a text with these constants; `None` if there is no widening.
    pub(in crate::course) fn thresholds_among(&self, constants: &[Int]) -> Option<Thresholds> {
        let listed = self.thresholds.as_deref().unwrap_or(constants);
        let used = listed.iter().filter(|_| self.widening == Widening::Thresholds);
        (self.widening != Widening::None).then(|| used.cloned().collect())
    }

    pub(in crate::course) fn solver_among(&self, constants: &[Int]) -> solver::Options {
        let Options { strategy, widen_at, delay, narrow, max_iterations, record, .. } = *self;
        let (widening, interrupt) = (self.thresholds_among(constants), self.interrupt.clone());
        solver::Options {
            strategy,
            widening,
            widen_at,
            delay,
            narrow,
            max_iterations,
            record,
            interrupt,
        }
    }
}

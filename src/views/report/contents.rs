//! What a page is made from.

use crate::analysis::Outcome;
use crate::cfg::Cfg;
use crate::concrete::{Collection, End, Limit, Limits, Run};
use crate::document::count;
use crate::views::{self, Source};

/// The outcomes must have kept their records, and the run its trace.
pub struct Page<'a> {
    pub source: &'a Source,
    pub cfg: &'a Cfg,
    /// At least one.
    pub outcomes: &'a [Outcome],
    pub collection: &'a Collection,
    pub run: &'a Run,
}

impl Page<'_> {
    /// The collected states, and the steps of the run, that a page can hold and still open at once.
    pub const STATES: usize = 3_000;
    pub const STEPS: u64 = 500;

    /// How the run ended.
    pub(super) fn ending(&self) -> String {
        match self.run.end {
            End::Limit(Limit::Steps) => {
                format!("the run goes on, but the page holds only {}", count(Page::STEPS, "step"))
            }
            end => views::run::ending(self.cfg, end, self.run.point(self.cfg), &Limits::RUN)
                .to_string(),
        }
    }
}

//! Safe, unsafe or unknown, by the cheapest means that settles it.
//!
//! The [`ladder`] alternates ever costlier analyses with ever longer concrete searches. A check
//! that one analysis proves stays proved. A failure counts only once a run of the program as it
//! was given has replayed it.

pub mod certificate;
pub(crate) mod focus;
mod portfolio;
mod search;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::analysis::{Analysis, Options, Outcome, Refusal};
use crate::cfg::{Cfg, CheckId, CheckKind};
use crate::concrete::{self, End, Limits, RunOptions, Witness};
use crate::interrupt::Interrupt;
use crate::syntax::PointId;
use portfolio::Rung;
use search::Found;

pub struct Task {
    /// The kinds of check that matter. A run that fails another kind just ends.
    pub checks: Vec<CheckKind>,
    pub timeout: Duration,
    /// The one analysis to use, with no search, in place of the ladder.
    pub only: Option<(Analysis, Options)>,
    pub interrupt: Interrupt,
}

#[derive(Debug)]
pub enum Answer {
    /// Each of these proved some checks, and together they proved all.
    Safe(Vec<Proof>),
    Unsafe {
        check: CheckId,
        witness: Witness,
        steps: u64,
    },
    /// The checks that are neither proved nor refuted.
    Unknown(Vec<CheckId>),
}

#[derive(Debug)]
pub enum Proof {
    Analysis(Analysis, Box<Options>),
    /// Every state was collected; if `focused`, every state that a backward analysis left.
    States {
        count: usize,
        focused: bool,
    },
    /// Every run was followed to its end, likewise.
    Runs {
        count: u64,
        focused: bool,
    },
}

pub fn verify(cfg: &Arc<Cfg>, task: &Task) -> Result<Answer, Refusal> {
    let matters = |&check: &CheckId| task.checks.contains(&cfg.check(check).kind);
    let open = (0..cfg.checks.len() as u32).map(CheckId::new).filter(matters).collect();
    let interrupt = within(&task.interrupt, task.timeout);
    let mut attempt = Attempt { cfg, task, interrupt, open, proofs: Vec::new(), focused: None };
    if let Some((analysis, options)) = &task.only {
        attempt.analyse(analysis, options, task.timeout)?;
        return Ok(attempt.conclude());
    }
    for rung in portfolio::rungs() {
        if attempt.open.is_empty() || attempt.interrupt.is_due() {
            break;
        }
        if let Some(unsafe_run) = attempt.climb(rung) {
            return Ok(unsafe_run);
        }
    }
    Ok(attempt.conclude())
}

/// Where the program's only run is soon blocked, if it is. Its later checks are then safe in vain.
pub fn only_run_is_blocked(cfg: &Cfg) -> Option<PointId> {
    let limits = Limits { steps: 10_000, ..Limits::RUN };
    let run = concrete::run(cfg, &RunOptions { limits, ..RunOptions::default() }).ok()?;
    (run.end == End::Blocked && run.choices == 0).then(|| run.point(cfg))
}

fn within(interrupt: &Interrupt, time: Duration) -> Interrupt {
    Instant::now().checked_add(time).map_or_else(|| interrupt.clone(), |end| interrupt.until(end))
}

struct Attempt<'a> {
    cfg: &'a Arc<Cfg>,
    task: &'a Task,
    interrupt: Interrupt,
    open: Vec<CheckId>,
    proofs: Vec<Proof>,
    /// The program without the inputs that cannot lead to an open check's failure.
    focused: Option<Cfg>,
}

impl Attempt<'_> {
    fn climb(&mut self, rung: Rung) -> Option<Answer> {
        let slice = self.task.timeout / portfolio::SLICES;
        match rung {
            // The ladder passes over an analysis that cannot take this program.
            Rung::Analyse(analysis, options) => drop(self.analyse(&analysis, &options, slice)),
            Rung::Focus(analysis, options) => {
                let outcome = self.analyse(&analysis, &options, slice).ok()?;
                let options = Options { interrupt: within(&self.interrupt, slice), ..options };
                if let Some(inputs) = outcome.necessary_inputs(&self.open, &options) {
                    self.focused =
                        focus::narrow_inputs(self.focused.as_ref().unwrap_or(self.cfg), inputs)
                            .or(self.focused.take());
                }
            }
            Rung::Search(search) => {
                let focused = self.focused.is_some();
                let cfg = self.focused.as_ref().unwrap_or(self.cfg);
                let proof = match search.run(cfg, &self.open, &self.interrupt) {
                    Found::Failure(witness) => return self.replay(witness),
                    Found::AllStates(count) => Proof::States { count, focused },
                    Found::AllRuns(count) => Proof::Runs { count, focused },
                    Found::Nothing => return None,
                };
                if !focused {
                    self.proofs.clear();
                }
                self.proofs.push(proof);
                self.open.clear();
            }
        }
        None
    }

    fn analyse(
        &mut self,
        analysis: &Analysis,
        options: &Options,
        time: Duration,
    ) -> Result<Outcome, Refusal> {
        let interrupt = within(&self.interrupt, time);
        let goals = Some(self.open.clone());
        let outcome = analysis.run(self.cfg, &Options { interrupt, goals, ..options.clone() })?;
        let is_proved = |&check: &CheckId| outcome.verdict(check).is_safe();
        if self.open.iter().any(is_proved) {
            self.open.retain(|check| !is_proved(check));
            let matters =
                |check: &&CheckId| self.task.checks.contains(&self.cfg.check(**check).kind);
            if outcome.checks().iter().map(|(check, _)| check).filter(matters).all(is_proved) {
                self.proofs.clear();
            }
            self.proofs.push(Proof::Analysis(analysis.clone(), Box::new(options.clone())));
        }
        Ok(outcome)
    }

    /// A search of the program as it was given is its own replay; one of the focused program is not.
    fn replay(&self, (witness, failure): (Witness, Option<(CheckId, u64)>)) -> Option<Answer> {
        if let Some((check, steps)) = failure.filter(|_| self.focused.is_none()) {
            return Some(Answer::Unsafe { check, witness, steps });
        }
        let limits = Limits { steps: u64::MAX, ..Limits::RUN };
        let interrupt = self.interrupt.clone();
        let options =
            RunOptions { given: witness, limits, interrupt, record: true, ..RunOptions::default() };
        let run = concrete::run(self.cfg, &options).ok()?;
        match run.end {
            End::Failed(check) if self.open.contains(&check) => {
                Some(Answer::Unsafe { check, witness: run.witness, steps: run.steps })
            }
            _ => None,
        }
    }

    fn conclude(self) -> Answer {
        if self.open.is_empty() { Answer::Safe(self.proofs) } else { Answer::Unknown(self.open) }
    }
}

//! Safe, unsafe or unknown, by the cheapest means that settles it.
//!
//! The portfolio alternates ever costlier analyses with ever longer concrete searches. A check
//! that one analysis proves stays proved. A failure counts only once a run of the program as it
//! was given has replayed it.

pub mod certificate;
pub(crate) mod focus;
pub(crate) mod portfolio;
mod search;

use std::sync::Arc;
use std::time::Duration;

use crate::analysis::{Analysis, Options, Outcome, Refusal};
use crate::cfg::{Cfg, CheckId, CheckKind};
use crate::concrete::{self, End, Limits, RunOptions, Witness};
use crate::interrupt::Interrupt;
use crate::lattice::solver::Stop;
use crate::syntax::PointId;
use portfolio::Stage;
use search::Found;
pub(crate) use search::Search;

#[derive(Clone)]
pub struct Task {
    /// The kinds of check that matter. A run that fails another kind just ends.
    pub checks: Vec<CheckKind>,
    pub timeout: Duration,
    /// The one analysis to use, with no search, in place of the portfolio.
    pub only: Option<(Analysis, Options)>,
    pub interrupt: Interrupt,
}

/// An answer, and what the reader should know of how it was reached.
#[derive(Debug)]
pub struct Verification {
    pub answer: Answer,
    /// The budgets and limits that the one analysis of [`Task::only`] ran into.
    pub notes: Vec<String>,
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

impl Task {
    /// The checks of `cfg` that matter.
    pub fn goals(&self, cfg: &Cfg) -> Vec<CheckId> {
        let matters = |&check: &CheckId| self.checks.contains(&cfg.check(check).kind);
        (0..cfg.checks.len() as u32).map(CheckId::new).filter(matters).collect()
    }
}

pub fn verify(cfg: &Arc<Cfg>, task: &Task) -> Result<Verification, Refusal> {
    if let Some((analysis, options)) = &task.only {
        let mut attempt = Attempt::new(cfg, task);
        let outcome = attempt.analyse(analysis, options, task.timeout)?;
        let mut notes = outcome.notes();
        if outcome.stop() == Stop::IterationLimit {
            notes.push("the analysis did not stabilise within its limit of iterations".into());
        }
        return Ok(Verification { answer: attempt.conclude(), notes });
    }
    Ok(Verification { answer: verify_by(cfg, task, portfolio::stages()), notes: Vec::new() })
}

/// Tries `stages` in order, until the checks are settled.
pub(crate) fn verify_by(cfg: &Arc<Cfg>, task: &Task, stages: Vec<Stage>) -> Answer {
    let mut attempt = Attempt::new(cfg, task);
    for stage in stages {
        if attempt.open.is_empty() || attempt.interrupt.is_due() {
            break;
        }
        if let Some(refuted) = attempt.try_stage(stage) {
            return refuted;
        }
    }
    attempt.conclude()
}

/// Where the program's only run is soon blocked, if it is. Later checks are then safe only because
/// nothing reaches them.
pub fn only_run_is_blocked(cfg: &Cfg) -> Option<PointId> {
    let limits = Limits { steps: 10_000, ..Limits::RUN };
    let run = concrete::run(cfg, &RunOptions { limits, ..RunOptions::default() }).ok()?;
    (run.end == End::Blocked && run.choices == 0).then(|| run.point(cfg))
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

impl<'a> Attempt<'a> {
    fn new(cfg: &'a Arc<Cfg>, task: &'a Task) -> Attempt<'a> {
        let (open, interrupt) = (task.goals(cfg), task.interrupt.within(task.timeout));
        Attempt { cfg, task, interrupt, open, proofs: Vec::new(), focused: None }
    }

    /// Gives an answer only if it finds a failing run.
    fn try_stage(&mut self, stage: Stage) -> Option<Answer> {
        let slice = self.task.timeout / portfolio::SLICES;
        match stage {
            // An analysis that cannot take this program is passed over.
            Stage::Analyse(name, options) => {
                drop(self.analyse(&name.parse().ok()?, &options, slice))
            }
            Stage::Focus(name, options) => {
                let outcome = self.analyse(&name.parse().ok()?, &options, slice).ok()?;
                let options = Options { interrupt: self.interrupt.within(slice), ..options };
                if let Some(inputs) = outcome.necessary_inputs(&self.open, &options) {
                    self.focused =
                        focus::narrow_inputs(self.focused.as_ref().unwrap_or(self.cfg), inputs)
                            .or(self.focused.take());
                }
            }
            Stage::Search(search) => {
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
        let interrupt = self.interrupt.within(time);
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

    /// Runs a witness on the program as it was given, unless the search that found it just did.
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

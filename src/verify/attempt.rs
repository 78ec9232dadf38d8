//! One attempt to settle the checks of a program, stage by stage.

use std::sync::Arc;
use std::time::Duration;

use super::focus;
use super::portfolio::{self, Stage};
use super::search::Found;
use crate::analysis::{Analysis, Options, Outcome, Refusal};
use crate::cfg::{Cfg, CheckId, CheckKind};
use crate::concrete::{self, End, Limits, RunOptions, Witness};
use crate::interrupt::Interrupt;

#[derive(Clone)]
pub struct Task {
    /// The kinds of check that matter. A run that fails another kind just ends.
    pub checks: Vec<CheckKind>,
    pub timeout: Duration,
    /// The one analysis to use, with no search, in place of the portfolio.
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

impl Task {
    /// The checks of `cfg` that matter.
    pub fn goals(&self, cfg: &Cfg) -> Vec<CheckId> {
        let matters = |&check: &CheckId| self.checks.contains(&cfg.check(check).kind);
        (0..cfg.checks.len() as u32).map(CheckId::new).filter(matters).collect()
    }
}

pub struct Attempt<'a> {
    cfg: &'a Arc<Cfg>,
    task: &'a Task,
    interrupt: Interrupt,
    /// The time that one analysis may take.
    pub slice: Duration,
    pub open: Vec<CheckId>,
    proofs: Vec<Proof>,
    /// The program without the inputs that cannot lead to an open check's failure.
    focused: Option<Cfg>,
}

impl<'a> Attempt<'a> {
    pub fn new(cfg: &'a Arc<Cfg>, task: &'a Task) -> Attempt<'a> {
        let (open, interrupt) = (task.goals(cfg), task.interrupt.within(task.timeout));
        let slice = task.timeout / portfolio::SLICES;
        Attempt { cfg, task, interrupt, slice, open, proofs: Vec::new(), focused: None }
    }

    /// Tries `stages` in order, until one finds a failing run or no check is open.
    pub fn refute(&mut self, stages: Vec<Stage>) -> Option<Answer> {
        for stage in stages {
            if self.open.is_empty() || self.interrupt.is_due() {
                break;
            }
            if let Some(refuted) = self.try_stage(stage) {
                return Some(refuted);
            }
        }
        None
    }

    /// Gives an answer only if it finds a failing run.
    fn try_stage(&mut self, stage: Stage) -> Option<Answer> {
        let slice = self.slice;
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

    pub fn analyse(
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

    pub fn conclude(self) -> Answer {
        if self.open.is_empty() { Answer::Safe(self.proofs) } else { Answer::Unknown(self.open) }
    }
}

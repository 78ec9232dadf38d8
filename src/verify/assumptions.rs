//! What a verdict on C rests on, beyond its checks.
//!
//! The translation of C comes with a strict twin, in which each assumption is a check. Verifying
//! that twin proves an assumption, breaks it with a run, or leaves it open. In the same way, a twin
//! that evaluates from right to left shows whether an order that C leaves open changes the verdict.

use std::sync::Arc;

use itertools::Itertools;

use super::attempt::{Answer, Attempt, Task};
use super::portfolio;
use crate::cfg::{Cfg, CheckId, CheckKind, Init};
use crate::concrete::{self, End, Limits, RunOptions, Witness};
use crate::interrupt::Interrupt;
use crate::syntax::{Name, Program, Span};

/// The search for runs that break assumptions ends when it has this many.
const MOST_BROKEN: usize = 5;

#[derive(Clone, Debug)]
pub struct Assumption {
    pub kind: AssumptionKind,
    pub span: Span,
    pub broken_by: Option<FailingRun>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum AssumptionKind {
    /// A check of this kind would hold, if it were made.
    Check(CheckKind),
    /// It does not matter in which order the operands are evaluated.
    Order,
    /// This function, which has no body, only gives a value.
    External(Name),
}

/// A run of the strict or the reversed translation.
#[derive(Clone, Debug)]
pub struct FailingRun {
    pub cfg: Arc<Cfg>,
    pub check: CheckId,
    pub witness: Witness,
    pub steps: u64,
}

impl AssumptionKind {
    /// The name that JSON uses.
    pub fn name(&self) -> &'static str {
        match self {
            AssumptionKind::Check(kind) => kind.name(),
            AssumptionKind::Order => "order",
            AssumptionKind::External(_) => "external",
        }
    }
}

/// The translation that has checks of these kinds.
pub fn with_checks<'p>(program: &'p Arc<Program>, checks: &[CheckKind]) -> &'p Arc<Program> {
    let is_needed = checks.iter().any(|kind| CheckKind::ASSUMED.contains(kind));
    program.assumed.strict.as_ref().filter(|_| is_needed).unwrap_or(program)
}

/// The assumptions of one program under one task.
pub struct Assumptions {
    program: Arc<Program>,
    init: Init,
    strict: Option<Arc<Cfg>>,
    /// The task whose checks are those that the verdict did not make.
    task: Task,
    checked: Vec<CheckKind>,
}

impl Assumptions {
    /// They get as much time as one analysis does, so that the verdict is not kept waiting.
    pub fn of(program: &Arc<Program>, init: Init, task: &Task) -> Assumptions {
        let mut checks = CheckKind::ASSUMED.to_vec();
        checks.retain(|kind| !task.checks.contains(kind));
        let strict = program.assumed.strict.clone().filter(|_| !checks.is_empty());
        Assumptions {
            program: program.clone(),
            init,
            strict: strict.map(|strict| Arc::new(Cfg::lower(strict, init))),
            task: Task { checks, timeout: task.timeout / portfolio::SLICES, ..task.clone() },
            checked: task.checks.clone(),
        }
    }

    /// All of them, with no attempt to prove any.
    pub fn untried(&self) -> Vec<Assumption> {
        let open = self.strict.iter().flat_map(|cfg| self.task.goals(cfg));
        self.listed(open.collect(), Vec::new(), None)
    }

    /// Those that an answer rests on, and that could not be proved.
    pub fn behind(&self, answer: &Answer) -> Vec<Assumption> {
        match answer {
            Answer::Safe(_) => self.behind_safe(),
            Answer::Unsafe { witness, .. } => self.behind_run(witness),
            Answer::Unknown(_) => Vec::new(),
        }
    }

    fn behind_safe(&self) -> Vec<Assumption> {
        let (open, broken) = self.strict.as_ref().map(|cfg| self.settle(cfg)).unwrap_or_default();
        let reversed = self.program.assumed.reversed.clone().filter(|_| self.task.only.is_none());
        let reordered = reversed.and_then(|reversed| {
            let cfg = Arc::new(Cfg::lower(reversed, self.init));
            let task = Task { checks: self.checked.clone(), ..self.task.clone() };
            let mut attempt = Attempt::new(&cfg, &task);
            failing_run(&cfg, attempt.refute(portfolio::quick_stages())?)
        });
        self.listed(open, broken, reordered)
    }

    /// Those of one run: what it breaks before it ends, and what no run can confirm.
    fn behind_run(&self, witness: &Witness) -> Vec<Assumption> {
        let limits = Limits { steps: u64::MAX, ..Limits::RUN };
        let interrupt = self.task.interrupt.within(self.task.timeout);
        let broken =
            self.strict.as_ref().and_then(|cfg| broken_by(cfg, witness, limits, interrupt));
        self.listed(Vec::new(), Vec::from_iter(broken), None)
    }

    /// The checks that stay open, and the runs that break others.
    fn settle(&self, cfg: &Arc<Cfg>) -> (Vec<CheckId>, Vec<FailingRun>) {
        let (mut attempt, mut broken) = (Attempt::new(cfg, &self.task), Vec::new());
        if let Some((analysis, options)) = &self.task.only {
            // If it cannot take this program, all stay open.
            drop(attempt.analyse(analysis, options, self.task.timeout));
            return (attempt.open, broken);
        }
        attempt.slice = self.task.timeout / 3;
        while broken.len() < MOST_BROKEN
            && let Some(answer) = attempt.refute(portfolio::quick_stages())
            && let Some(run) = failing_run(cfg, answer)
        {
            let place = |check: CheckId| (cfg.check(check).span.line, cfg.check(check).kind);
            attempt.open.retain(|&check| place(check) != place(run.check));
            broken.push(run);
        }
        (attempt.open, broken)
    }

    /// By line, with one of a kind on each.
    fn listed(
        &self,
        open: Vec<CheckId>,
        broken: Vec<FailingRun>,
        reordered: Option<FailingRun>,
    ) -> Vec<Assumption> {
        let of_check = |cfg: &Cfg, check, broken_by| {
            let check = cfg.check(check);
            Assumption { kind: AssumptionKind::Check(check.kind), span: check.span, broken_by }
        };
        let broken = broken.into_iter().map(|run| of_check(&run.cfg, run.check, Some(run.clone())));
        let open =
            self.strict.iter().flat_map(|cfg| open.iter().map(|&it| of_check(cfg, it, None)));
        let orders = self.program.assumed.orders.iter().map(|&span| Assumption {
            kind: AssumptionKind::Order,
            span,
            broken_by: reordered.clone(),
        });
        let externals = self.program.assumed.externals.iter().map(|(name, span)| Assumption {
            kind: AssumptionKind::External(name.clone()),
            span: *span,
            broken_by: None,
        });
        let place = |it: &Assumption| (it.span.line, it.kind.clone());
        let all = broken.chain(open).chain(orders).chain(externals);
        all.unique_by(place).sorted_by_key(place).collect()
    }
}

fn failing_run(cfg: &Arc<Cfg>, answer: Answer) -> Option<FailingRun> {
    let Answer::Unsafe { check, witness, steps } = answer else { return None };
    Some(FailingRun { cfg: cfg.clone(), check, witness, steps })
}

/// The run with these choices in the strict translation, if it breaks an assumption.
pub fn broken_by(
    strict: &Arc<Cfg>,
    witness: &Witness,
    limits: Limits,
    interrupt: Interrupt,
) -> Option<FailingRun> {
    // Initial values go by variables, which the translations number differently.
    let given = Some(witness.clone()).filter(|witness| witness.set.is_empty())?;
    let options = RunOptions { given, limits, interrupt, record: true, ..RunOptions::default() };
    let run = concrete::run(strict, &options).ok()?;
    match run.end {
        End::Failed(check) if CheckKind::ASSUMED.contains(&strict.check(check).kind) => {
            Some(FailingRun { cfg: strict.clone(), check, witness: run.witness, steps: run.steps })
        }
        _ => None,
    }
}

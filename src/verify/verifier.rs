//! Verification for users of the library.

use std::sync::Arc;
use std::time::Duration;

use super::assumptions::{Assumptions, with_checks};
use super::attempt::{Answer, Attempt, Task};
use super::portfolio;
use crate::cfg::{Cfg, CheckId, CheckKind};
use crate::concrete::Witness;
use crate::interrupt::Interrupt;
use crate::program::Program;

/// Settles the checks of programs, by whichever analysis or search does so first.
#[derive(Clone)]
pub struct Verifier(Task);

/// Whether any run fails a check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Safety {
    /// None does.
    Safe,
    /// This one does.
    Unsafe(SourceCheck, Witness),
    /// These checks were neither proved nor refuted in time.
    Unknown(Vec<SourceCheck>),
}

/// A check, by its place in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceCheck {
    /// The way in which a run can fail there.
    pub kind: CheckKind,
    /// Counted from 1.
    pub line: u32,
}

/// What a [`Verifier`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conclusion {
    /// The verdict.
    pub safety: Safety,
    /// For C: what the verdict rests on, and was not proved.
    pub assumptions: Vec<UnprovedAssumption>,
}

/// Something that a verdict on C takes for granted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnprovedAssumption {
    /// `overflow`, `lifetime`, `order` or `external`.
    pub kind: &'static str,
    /// Counted from 1.
    pub line: u32,
    /// The choices of a run that breaks it, if one was found.
    pub broken_by: Option<Witness>,
}

impl Default for Verifier {
    /// Checks assertions, divisions, bounds and null pointers, for at most 10 seconds.
    fn default() -> Verifier {
        let (timeout, interrupt) = (Duration::from_secs(10), Interrupt::default());
        Verifier(Task { checks: CheckKind::ALL.to_vec(), timeout, only: None, interrupt })
    }
}

impl Verifier {
    /// Only checks of these kinds matter. A run that fails one of another kind just ends.
    pub fn checks(self, kinds: impl IntoIterator<Item = CheckKind>) -> Verifier {
        Verifier(Task { checks: kinds.into_iter().collect(), ..self.0 })
    }

    /// The time allowed for each program.
    pub fn timeout(self, timeout: Duration) -> Verifier {
        Verifier(Task { timeout, ..self.0 })
    }

    /// Gives up once `interrupt` is due.
    pub fn interrupt(self, interrupt: Interrupt) -> Verifier {
        Verifier(Task { interrupt, ..self.0 })
    }

    /// Tries to prove each check of `program`, or to find a run that fails one.
    pub fn verify(&self, program: &Program) -> Conclusion {
        let task = Task { interrupt: self.0.interrupt.within(self.0.timeout), ..self.0.clone() };
        let (plain, init) = (&program.0.program, program.0.init);
        let cfg = Arc::new(Cfg::lower(with_checks(plain, &task.checks).clone(), init));
        let mut attempt = Attempt::new(&cfg, &task);
        let answer = attempt.refute(portfolio::stages()).unwrap_or_else(|| attempt.conclude());
        let assumptions =
            Assumptions::of(plain, init, &task).behind(&answer).into_iter().map(|it| {
                let broken_by = it.broken_by.map(|run| run.witness);
                UnprovedAssumption { kind: it.kind.name(), line: it.span.line, broken_by }
            });
        let placed = |check: CheckId| SourceCheck {
            kind: cfg.check(check).kind,
            line: cfg.check(check).span.line,
        };
        let safety = match answer {
            Answer::Safe(_) => Safety::Safe,
            Answer::Unsafe { check, witness, .. } => Safety::Unsafe(placed(check), witness),
            Answer::Unknown(open) => Safety::Unknown(open.into_iter().map(placed).collect()),
        };
        Conclusion { safety, assumptions: assumptions.collect() }
    }
}

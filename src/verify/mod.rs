//! Safe, unsafe or unknown, by the cheapest means that settles it.
//!
//! The portfolio alternates ever costlier analyses with ever longer concrete searches. A check
//! that one analysis proves stays proved. A failure counts only once a run of the program as it
//! was given has replayed it.
//!
//! ```
//! use soundcheck::Program;
//! use soundcheck::verify::{Safety, Verifier};
//!
//! let program = Program::parse("x = input(0, 50); y = 100 / (x - 40);")?;
//! let Safety::Unsafe(check, witness) = Verifier::default().verify(&program).safety else { panic!() };
//! assert_eq!((check.kind.name(), witness.input), ("division", vec![40.into()]));
//! # Ok::<(), soundcheck::Error>(())
//! ```

pub(crate) mod assumptions;
mod attempt;
#[cfg(feature = "cli")]
pub(crate) mod certificate;
pub(crate) mod focus;
pub(crate) mod portfolio;
mod search;
mod verifier;

use std::sync::Arc;

use attempt::Attempt;
pub(crate) use attempt::{Answer, Proof, Task};
use portfolio::Stage;
pub(crate) use search::Search;
pub use verifier::{Conclusion, Safety, SourceCheck, UnprovedAssumption, Verifier};

use crate::analysis::Refusal;
use crate::cfg::Cfg;
use crate::concrete::{self, End, Limits, RunOptions};
use crate::lattice::solver::Stop;
use crate::syntax::PointId;

/// An answer, and what the reader should know of how it was reached.
#[derive(Debug)]
pub(crate) struct Verification {
    pub answer: Answer,
    /// The budgets and limits that the one analysis of [`Task::only`] ran into.
    pub notes: Vec<String>,
}

pub(crate) fn verify(cfg: &Arc<Cfg>, task: &Task) -> Result<Verification, Refusal> {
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
    attempt.refute(stages).unwrap_or_else(|| attempt.conclude())
}

/// Where the program's only run is soon blocked, if it is. Later checks are then safe only because
/// nothing reaches them.
pub(crate) fn only_run_is_blocked(cfg: &Cfg) -> Option<PointId> {
    let limits = Limits { steps: 10_000, ..Limits::RUN };
    let run = concrete::run(cfg, &RunOptions { limits, ..RunOptions::default() }).ok()?;
    (run.end == End::Blocked && run.choices == 0).then(|| run.point(cfg))
}

//! The check of an analysis against the collecting semantics.
//!
//! An analysis is sound if its result at each point covers every state that reaches the point. A
//! complete collection settles that; a cut one can only refute it. Since ⊤ is always sound, the
//! check also compares each result with α of the collected states, the best that could be said.

mod blame;
mod evidence;
mod findings;
mod machine;
mod near_misses;
pub mod panics;
mod properties;
pub mod refute;
mod reported;
#[cfg(test)]
mod tests;
pub(crate) mod traces;
mod verdicts;
mod verification;

pub use blame::{AbstractStep, Blame};
pub use evidence::Evidence;
pub use findings::{Findings, PointReport, Property, Score, Violation};
pub use properties::alpha_is_below;

use super::faults::Fault;
use super::outside::Analyzer;
use crate::analysis::{Analysis, Options, Refusal};
use crate::verify::verify_by;

/// What is being tested.
#[derive(Clone)]
pub enum Subject {
    Analysis(Analysis),
    /// A fault, and the analysis with that fault in it.
    Faulty(Fault, Analysis),
    /// Somebody's program that prints an invariant for each label.
    Analyzer(Analyzer),
}

impl From<Fault> for Subject {
    fn from(fault: Fault) -> Subject {
        Subject::Faulty(fault, fault.analysis())
    }
}

impl Subject {
    pub fn name(&self) -> String {
        match self {
            Subject::Analysis(analysis) | Subject::Faulty(_, analysis) => {
                analysis.name().to_owned()
            }
            Subject::Analyzer(analyzer) => analyzer.name.clone(),
        }
    }

    /// The flags that choose this subject. They name no command, and so may be read from a file.
    pub fn harmless_flags(&self) -> Vec<String> {
        match self {
            Subject::Analysis(analysis) => vec!["-d".into(), analysis.name().into()],
            Subject::Faulty(fault, _) => vec!["--fault".into(), fault.name().into()],
            Subject::Analyzer(analyzer) => analyzer.manner(),
        }
    }

    /// Checks this subject on one program. A panic is a violation like any other.
    pub fn check(&self, evidence: &Evidence, options: &Options) -> Result<Findings, Refusal> {
        let checked = panics::catch(|| match self {
            Subject::Analysis(analysis) => check_own(analysis, evidence, options.clone()),
            Subject::Faulty(fault, analysis) => {
                let mut options = options.clone();
                fault.adjust(&mut options);
                if let Some(verify) = fault.verify() {
                    let wrong = verification::check_searches(evidence, verify);
                    return Ok(wrong.map(Findings::from).unwrap_or_default());
                }
                let bounds = evidence.collection.options();
                let own =
                    fault.lowered(&evidence.cfg).map(|cfg| Evidence::collect(cfg.into(), bounds));
                check_own(analysis, own.as_ref().unwrap_or(evidence), options)
            }
            Subject::Analyzer(analyzer) => Ok(analyzer.check(evidence, &options.interrupt)),
        });
        checked.unwrap_or_else(|message| Ok(Violation::new(Property::Panic, message).into()))
    }
}

/// Evidence that fails its own tests can say nothing of an analysis.
fn check_own(
    analysis: &Analysis,
    evidence: &Evidence,
    options: Options,
) -> Result<Findings, Refusal> {
    let test =
        || machine::check(evidence).or_else(|| verification::check_searches(evidence, verify_by));
    match evidence.shared_violation.get_or_init(test) {
        Some(violation) => Ok(violation.clone().into()),
        None => properties::check(analysis, evidence, options),
    }
}

//! One program of a campaign, through every subject.

use super::settings::Settings;
use super::{Campaign, Setup};
use crate::analysis::Widening;
use crate::generate::generate;
use crate::harness::check::{Evidence, Property, Report, Score, Subject, Violation, panics};
use crate::harness::outside;
use crate::random::Rng;
use crate::syntax::{Program, Tree};

pub struct Trial {
    pub number: u64,
    pub states: u64,
    pub reaches_exit: bool,
    pub is_complete: bool,
    /// For each subject that was tested, its place in the campaign, its score and its first violation.
    pub results: Vec<(usize, Score, Option<Violation>)>,
}

impl Campaign {
    /// Program `number` with its settings. It depends only on the seed and the features, except
    /// that verifiers get programs of their own, with an assertion that fails.
    pub(super) fn program(&self, number: u64) -> (Tree, Setup) {
        let mut rng = Rng::new(self.seed, number);
        if self.subjects.iter().any(|subject| matches!(subject, Subject::Verifier(_))) {
            let setup = Setup::plain(self.init);
            let settings = setup.settings(&self.interrupt);
            return (
                outside::unsafe_program(&mut rng, self.features, &|it| settings.evidence(it)),
                setup,
            );
        }
        let tree = generate(&mut rng, self.features);
        let setup = match self.default_settings {
            true => Setup::plain(self.init),
            false => Setup::draw(&mut rng, &tree, self.init),
        };
        (tree, setup)
    }
}

impl Trial {
    pub fn run(campaign: &Campaign, number: u64, subjects: Vec<usize>) -> Trial {
        let (tree, setup) = campaign.program(number);
        let settings = setup.settings(&campaign.interrupt);
        let evidence = panics::catch(|| {
            settings.evidence(Program::check(tree).expect("generated programs are well formed"))
        });
        let ranks = campaign.subjects.iter().any(|subject| matches!(subject, Subject::Analyzer(_)));
        let result = |id: usize| {
            let mut report = examine(&campaign.subjects[id], &evidence, &settings);
            if let (true, Ok(evidence)) = (ranks, &evidence) {
                evidence.score_near_misses(&mut report);
            }
            report
                .skipped
                .is_none()
                .then(|| (id, report.score, report.violations.into_iter().next()))
        };
        let results = subjects.into_iter().filter_map(result).collect();
        let evidence = evidence.as_ref().ok();
        Trial {
            number,
            states: evidence.map_or(0, |it| it.collection.state_count() as u64),
            reaches_exit: evidence
                .is_some_and(|it| !it.collection.at(it.cfg.program.exit()).is_empty()),
            is_complete: evidence.is_some_and(|it| it.collection.is_complete()),
            results,
        }
    }
}

/// Checks a subject against the evidence, or against the panic that collecting it ended in.
pub fn examine(
    subject: &Subject,
    evidence: &Result<Evidence, String>,
    settings: &Settings,
) -> Report {
    let mut report = match evidence {
        Ok(evidence) => subject.check(evidence, &settings.options).unwrap_or_else(Report::skipped),
        Err(panic) => {
            Violation::new(Property::Panic, format!("before the analysis: {panic}")).into()
        }
    };
    if settings.options.widening == Widening::None {
        // Without widening the iterates need not stabilise.
        report.violations.retain(|violation| violation.property != Property::Widening);
    }
    report
}

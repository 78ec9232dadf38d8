//! One program of a campaign, through every subject.

use super::programs::{Candidate, Programs};
use super::settings::Settings;
use super::{Campaign, Setup};
use crate::analysis::Widening;
use crate::harness::check::{Evidence, Findings, Property, Score, Subject, Violation, panics};
use crate::random::Rng;
use crate::syntax::{Program, Tree};

pub struct Trial {
    pub number: u64,
    pub tree: Tree,
    pub setup: Setup,
    pub states: u64,
    pub reaches_exit: bool,
    pub is_complete: bool,
    /// For each subject that was tested, its place in the campaign, its score and its first violation.
    pub results: Vec<(usize, Score, Option<Violation>)>,
}

impl Campaign {
    /// Program `number` with its settings. It depends only on the seed and the features.
    fn program(&self, programs: &Programs, number: u64) -> Option<(Tree, Setup)> {
        let plain = Setup::plain(self.init);
        let Candidate { tree, is_notable } = programs.get(number, &self.interrupt)?;
        let mut rng = Rng::new(!self.seed, number);
        let setup =
            if self.default_settings { plain } else { Setup::draw(&mut rng, &tree, self.init) };
        Some((tree, if is_notable { setup.with_more_states() } else { setup }))
    }
}

impl Trial {
    /// `None` if the interrupt came before there was a program.
    pub fn run(campaign: &Campaign, programs: &Programs, number: u64) -> Option<Trial> {
        let (tree, setup) = campaign.program(programs, number)?;
        let settings = setup.settings(&campaign.interrupt);
        let evidence = panics::catch(|| {
            settings
                .evidence(Program::check(tree.clone()).expect("generated programs are well formed"))
        });
        let result = |id: usize| {
            let findings = examine(&campaign.subjects[id], &evidence, &settings);
            findings
                .skipped
                .is_none()
                .then(|| (id, findings.score, findings.violations.into_iter().next()))
        };
        let wanted = campaign.subjects_for(number).take_while(|_| !campaign.interrupt.is_due());
        let results = wanted.filter_map(result).collect();
        let evidence = evidence.as_ref().ok();
        Some(Trial {
            number,
            tree,
            setup,
            states: evidence.map_or(0, |it| it.collection.state_count() as u64),
            reaches_exit: evidence
                .is_some_and(|it| !it.collection.at(it.cfg.program.exit()).is_empty()),
            is_complete: evidence.is_some_and(|it| it.collection.is_complete()),
            results,
        })
    }
}

/// Checks a subject against the evidence, or against the panic that collecting it ended in.
pub fn examine(
    subject: &Subject,
    evidence: &Result<Evidence, String>,
    settings: &Settings,
) -> Findings {
    let mut findings = match evidence {
        Ok(evidence) => {
            subject.check(evidence, &settings.options).unwrap_or_else(Findings::skipped)
        }
        Err(panic) => {
            let violation =
                Violation::new(Property::Panic, format!("before the analysis: {panic}"));
            Violation { is_shared: true, ..violation }.into()
        }
    };
    if settings.options.widening == Widening::None {
        // Without widening the iterates need not stabilise.
        findings.violations.retain(|violation| violation.property != Property::Widening);
    }
    findings
}

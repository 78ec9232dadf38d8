//! A failure made small: its program, then its settings.

use std::sync::Arc;

use super::trial::{Trial, examine};
use super::{Campaign, Setup};
use crate::cfg::Cfg;
use crate::generate::shrink::{Size, shrink};
use crate::harness::check::{Property, Subject, Violation, panics};
use crate::syntax::{self, Program, Tree};

/// While shrinking, iterates that have not stabilised by now are taken to diverge.
const FEW_ITERATIONS: usize = 200;
/// The smaller programs that are tried.
const MAX_ATTEMPTS: usize = 4_000;

pub struct Counterexample {
    /// Its place among the campaign's subjects.
    pub subject: usize,
    /// The number of the program that it was shrunk from.
    pub number: u64,
    pub text: String,
    /// The original program, and then each smaller one that still failed.
    pub history: Vec<String>,
    pub setup: Setup,
    pub violation: Violation,
    /// What the violation's point and state refer to; `None` if lowering panicked.
    pub cfg: Option<Arc<Cfg>>,
    pub statements: usize,
    pub original_statements: usize,
    /// Whether the shrinking was cut short.
    pub is_interrupted: bool,
}

/// The smallest failing case so far.
#[derive(Clone)]
struct Shrinker<'a> {
    campaign: &'a Campaign,
    subject: &'a Subject,
    setup: Setup,
    violation: Violation,
    /// A limit on iterations in place of the solver's own.
    max_iterations: Option<usize>,
    history: Vec<String>,
}

impl Counterexample {
    pub(super) fn shrink(
        campaign: &Campaign,
        subject: usize,
        trial: &Trial,
        violation: Violation,
    ) -> Counterexample {
        let (number, tree, setup) = (trial.number, trial.tree.clone(), trial.setup.clone());
        let original_statements = Size::of(&tree).statements;
        let tested = &campaign.subjects[subject];
        let start = Shrinker {
            campaign,
            subject: tested,
            setup,
            violation,
            max_iterations: None,
            history: vec![tree.to_string()],
        };
        // Each case that diverges costs all the iterations allowed, so a quick search goes first.
        let mut shrinker = Shrinker { max_iterations: Some(FEW_ITERATIONS), ..start.clone() };
        let mut small = shrinker.simplify(tree.clone());
        shrinker.max_iterations = None;
        if start.violation.property == Property::Widening
            && !shrinker.confirms(&small)
            && !campaign.interrupt.is_due()
        {
            shrinker = start;
            small = shrinker.simplify(tree);
        }
        let statements = Size::of(&small).statements;
        let text = shrinker.print(small);
        let Shrinker { setup, violation, history, .. } = shrinker;
        let init = setup.settings(&campaign.interrupt).init;
        let lower = || Some(Arc::new(Cfg::lower(syntax::parse(&text).ok()?.into(), init)));
        let cfg = panics::catch(lower).ok().flatten();
        Counterexample {
            subject,
            number,
            text,
            history,
            setup,
            violation,
            cfg,
            statements,
            original_statements,
            is_interrupted: campaign.interrupt.is_due(),
        }
    }
}

impl Shrinker<'_> {
    fn simplify(&mut self, tree: Tree) -> Tree {
        self.simplify_setup(&tree);
        let tree = self.simplify_program(tree);
        if self.simplify_setup(&tree) { self.simplify_program(tree) } else { tree }
    }

    fn confirms(&mut self, tree: &Tree) -> bool {
        Program::check(tree.clone()).is_ok_and(|program| self.fails(program, &self.setup.clone()))
    }

    /// Whether this case fails in the same way. If so, it becomes the one to show.
    fn fails(&mut self, program: Program, setup: &Setup) -> bool {
        if self.campaign.interrupt.is_due() {
            return false;
        }
        let mut settings = setup.settings(&self.campaign.interrupt);
        if self.violation.property == Property::Widening {
            settings.options.max_iterations =
                settings.options.max_iterations.or(self.max_iterations);
        }
        let evidence = panics::catch(|| settings.evidence(program));
        let violations = examine(self.subject, &evidence, &settings).violations;
        let same = violations.into_iter().find(|new| new.property == self.violation.property);
        let Some(violation) = same else { return false };
        self.violation = violation;
        true
    }

    /// Drops the settings that the failure does not need, and says whether there were any.
    fn simplify_setup(&mut self, tree: &Tree) -> bool {
        let (mut position, mut dropped) = (0, false);
        while let Some(simpler) = self.setup.without(position) {
            if Program::check(tree.clone()).is_ok_and(|program| self.fails(program, &simpler)) {
                (self.setup, dropped) = (simpler, true);
            } else {
                position += 1;
            }
        }
        dropped
    }

    fn simplify_program(&mut self, tree: Tree) -> Tree {
        let setup = self.setup.clone();
        shrink(tree, MAX_ATTEMPTS, |program| {
            let text = program.tree.to_string();
            let still_fails = self.fails(program, &setup);
            self.history.extend(still_fails.then_some(text));
            still_fails
        })
    }

    /// The text of the program. It is read back and checked again, so that the violation
    /// speaks of its text.
    fn print(&mut self, tree: Tree) -> String {
        let text = tree.to_string();
        if let Ok(program) = syntax::parse(&text) {
            self.fails(program, &self.setup.clone());
        }
        text
    }
}

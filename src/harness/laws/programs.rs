//! Random programs as cases for the laws of [`facts`](super::facts).

use std::sync::Arc;

use super::catalogue::Law;
use super::facts::{Facts, Visit};
use super::sample::Verdict;
use super::violation::{Violation, guarded};
use crate::analysis::{Analysis, Options};
use crate::cfg::{Cfg, Init};
use crate::concrete::{Limits, RunOptions, run};
use crate::generate::shrink::{Size, shrink};
use crate::generate::{Features, generate};
use crate::harness::check::traces::steps_of;
use crate::random::Rng;
use crate::syntax::{Program, Tree};

const RUNS: u64 = 3;
const LIMITS: Limits = Limits { steps: 24, bits: 512, ..Limits::RUN };
/// How many triples of one program's values are tried.
const TRIPLES: usize = 3;
const SHRINKING_BUDGET: usize = 1000;

/// An analysis, and the options that it is tested under.
pub struct Tested<'a> {
    pub analysis: &'a Analysis,
    pub options: &'a Options,
}

/// The runs of one program.
pub struct Runs {
    cfg: Arc<Cfg>,
    visits: Vec<Visit>,
}

pub fn program(seed: u64, number: usize) -> Tree {
    generate(&mut Rng::new(seed, number as u64), Features::ALL)
}

impl Tested<'_> {
    pub fn runs(&self, program: Program) -> Result<Runs, String> {
        let cfg = Arc::new(Cfg::lower(program.into(), Init::Any));
        let outcome = self.analysis.run(&cfg, self.options).map_err(|why| why.to_string())?;
        let mut visits = Vec::new();
        for seed in 0..RUNS {
            let options = RunOptions {
                seed,
                limits: LIMITS,
                trace: true,
                definitions: true,
                ..<_>::default()
            };
            let Ok(mut run) = run(&cfg, &options) else { continue };
            // The path stops short of what the last statement did before it ended the run.
            if let Some(last) = run.trace.last_mut() {
                (last.accesses, last.evaluations) = Default::default();
            }
            let seen = outcome.facts_on_run(&steps_of(&run), false);
            let mut seen = seen.filter(|_| self.analysis.needs_traces()).into_iter().flatten();
            let steps = run.trace.into_iter().zip(outcome.along(&run.path)).enumerate();
            visits.extend(steps.map(|(step, (mut at, value))| {
                at.state.collect_garbage();
                let point = cfg.program.point(at.point).name.clone();
                Visit { run: seed, step, point, state: at.state, seen: seen.next(), value }
            }));
        }
        Ok(Runs { cfg, visits })
    }

    /// The smallest program that was found to break the law too.
    pub fn shrunk(&self, law: &Law, tree: Tree, problem: String) -> Violation {
        let check = |program: Program| guarded(|| self.runs(program)?.check(law));
        let tree = shrink(tree, SHRINKING_BUDGET, |program| {
            !self.options.interrupt.is_due() && check(program).is_err()
        });
        let again = Program::check(tree.clone()).ok().and_then(|program| check(program).err());
        let text = Vec::from_iter(tree.to_string().split_whitespace().map(String::from)).join(" ");
        Violation {
            law: law.name,
            problem: again.unwrap_or(problem),
            recipes: vec![format!("the program is {text}")],
            size: Size::of(&tree).statements,
        }
    }
}

impl Runs {
    pub fn check(&self, law: &Law) -> Verdict {
        let Some(check) = law.on_facts else { return Ok(()) };
        let mut rng = Rng::new(0, 0);
        let triples = if law.arity.is_some() { TRIPLES } else { 1 };
        (0..triples).filter(|_| !self.visits.is_empty()).try_for_each(|_| {
            let values = [(); 3].map(|()| self.visits[rng.below(self.visits.len())].value.clone());
            check(&Facts { cfg: &self.cfg, visits: &self.visits, values })
        })
    }
}

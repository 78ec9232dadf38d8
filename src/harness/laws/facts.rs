//! The laws for an analysis whose facts are about one program: its pointers, its definitions or its
//! live variables.
//!
//! A case is a random program. Its values are built by sequences of operations, too: they are what
//! the transformers make of the first state along a few runs. The states of those runs are the
//! points on which γ is tested.

use std::fmt;
use std::sync::Arc;

use super::catalogue::Law;
use super::sample::{Sample, Spelled, Verdict, below, spell};
use super::{Violation, guarded};
use crate::analysis::{Analysis, Options, Value};
use crate::cfg::{Cfg, Init};
use crate::concrete::{Limits, RunOptions, run};
use crate::expr::Var;
use crate::generate::shrink::{Size, shrink};
use crate::generate::{Features, generate};
use crate::lattice::{Lattice, Thresholds};
use crate::random::Rng;
use crate::state::State;
use crate::syntax::{Name, Program, Tree};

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

/// One step of a run, with the value that the transformers have carried there.
pub struct Visit {
    run: u64,
    step: usize,
    point: Name,
    state: State,
    /// The variables that the run goes on to read.
    read: Vec<Var>,
    value: Value,
}

pub struct Facts<'a> {
    cfg: &'a Cfg,
    visits: &'a [Visit],
    values: [Value; 3],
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
            run.trace.last_mut().into_iter().for_each(|last| last.accesses.clear());
            let (read, values) = (run.live_variables(&cfg), outcome.along(&run.path));
            let steps = run.trace.into_iter().zip(read).zip(values).enumerate();
            visits.extend(steps.map(|(step, ((mut at, read), value))| {
                at.state.collect_garbage();
                let point = cfg.program.point(at.point).name.clone();
                Visit { run: seed, step, point, state: at.state, read, value }
            }));
        }
        Ok(Runs { cfg, visits })
    }

    /// The smallest program that was found to break the law too.
    pub fn shrunk(&self, law: &Law, tree: Tree, problem: String) -> Violation {
        let check = |program: Program| guarded(|| self.runs(program)?.check(law));
        let tree = shrink(tree, SHRINKING_BUDGET, |program| check(program).is_err());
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

/// Each state of a run is in the value that the same statements lead to.
pub fn transformers_are_sound(facts: &Facts) -> Verdict {
    let escaped = facts.visits.iter().find(|visit| !Facts::contains(&visit.value, visit));
    escaped.map_or(Ok(()), |visit| {
        Err(format!("{visit} is not in {}", spell(("the value along its path", &visit.value))))
    })
}

pub fn monotone(facts: &Facts) -> Verdict {
    let [a, b, _] = &facts.values;
    let join = a.join(b);
    a.images().iter().zip(&join.images()).try_for_each(|(lower, upper)| {
        below(("f(a)", lower), ("f(a ⊔ b)", upper)).map_err(|why| {
            let point = &facts.cfg.program.point(lower.point()).name;
            let [a, b] = [("a", a), ("b", b)].map(spell);
            format!("for {a}, {b} and an equation f of point {point}, {why}")
        })
    })
}

impl Sample for Facts<'_> {
    type Value = Value;
    type Point = Visit;

    fn values(&self) -> &[Value; 3] {
        &self.values
    }

    fn bottom(&self) -> Value {
        self.values[0].bottom()
    }

    fn top(&self) -> Option<Value> {
        None
    }

    fn thresholds(&self) -> &Thresholds {
        const { &Thresholds::NONE }
    }

    fn points(&self) -> &[Visit] {
        self.visits
    }

    fn contains(value: &Value, visit: &Visit) -> bool {
        value.covers(&visit.state, &visit.read)
    }
}

impl Spelled for Value {
    fn spelled(&self) -> String {
        format!("⟨{self}⟩")
    }
}

impl fmt::Display for Visit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Visit { run, step, point, .. } = self;
        write!(f, "the state at point {point} (step {step} of `run --seed {run}`)")
    }
}

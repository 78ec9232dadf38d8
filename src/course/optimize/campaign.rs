//! The optimiser against the interpreter, on generated programs.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::{Changes, optimize};
use crate::analysis::{Analysis, Options};
use crate::cfg::{Cfg, Init};
use crate::concrete::{self, End, Limit, Limits, Run, RunOptions};
use crate::generate::shrink::shrink;
use crate::generate::{Features, generate};
use crate::harness::campaign::{Ending, Schedule, cores};
use crate::random::Rng;
use crate::syntax::tree::StmtKind;
use crate::syntax::{self, Program, Tree, build, walk};

const RUNS_OF_EACH_PROGRAM: u64 = 6;
const STEPS: u64 = 1_000;
const SHRINK_BUDGET: usize = 3_000;

pub struct Campaign {
    pub seed: u64,
    pub programs: u64,
    /// The programs take them in turn.
    pub analyses: Vec<Analysis>,
    pub options: Options,
    pub init: Init,
}

#[derive(Debug, Default)]
pub struct Summary {
    pub programs: u64,
    pub changes: Changes,
    /// The first program that the optimiser got wrong; the campaign stops there.
    pub failure: Option<Miscompiled>,
    pub is_interrupted: bool,
}

#[derive(Debug)]
pub struct Miscompiled {
    pub analysis: String,
    /// After shrinking.
    pub program: String,
    pub difference: String,
}

impl Campaign {
    pub fn run(&self, progress: &(dyn Fn(u64) + Sync)) -> Summary {
        let interrupt = self.options.interrupt.clone();
        let schedule = Schedule { jobs: cores(), interrupt, ..Schedule::new(0..self.programs) };
        let mut summary = Summary::default();
        let trial = |number| self.trial(&self.program(number), self.analysis(number));
        let ending = schedule.run(trial, |number, result| {
            summary.programs += 1;
            progress(summary.programs);
            match result {
                Ok(changes) => summary.changes += changes,
                Err(difference) => return ControlFlow::Break((number, difference)),
            }
            ControlFlow::Continue(())
        });
        summary.is_interrupted = ending == Ending::Interrupted;
        if let Ending::Stopped((number, difference)) = ending {
            summary.failure = Some(self.shrunk(number, difference));
        }
        summary
    }

    fn analysis(&self, number: u64) -> &Analysis {
        &self.analyses[number as usize % self.analyses.len()]
    }

    /// A generated program that also prints some of what it assigns, so that a wrong value shows.
    fn program(&self, number: u64) -> Tree {
        let mut rng = Rng::new(self.seed, number);
        let tree = generate(&mut rng, Features::ALL);
        let Ok(Program { mut tree, .. }) = Program::check(tree.clone()) else { return tree };
        let names = walk::variables(&tree);
        let mut printing = tree.clone();
        for name in names.iter().filter(|_| rng.chance(50)) {
            printing.body.push(StmtKind::Print(build::var(name)).into());
            let entry = |tree: &Tree| Program::check(tree.clone()).ok().map(|it| it.entry);
            if entry(&printing) == entry(&tree) {
                tree.body.extend(printing.body.last().cloned());
            } else {
                printing.body.pop();
            }
        }
        tree
    }

    /// Both programs go through their text, as a user's do.
    fn trial(&self, tree: &Tree, analysis: &Analysis) -> Result<Changes, String> {
        let read = |tree: &Tree| match syntax::parse(&tree.to_string()) {
            Ok(program) => Ok(Cfg::lower(Arc::new(program), self.init)),
            Err(error) => Err(format!("the text does not parse: {error}")),
        };
        let original = read(tree)?;
        let Ok(result) = optimize(original.program.clone(), self.init, analysis, &self.options)
        else {
            return Ok(Changes::default());
        };
        let optimized = read(&result.program.tree)?;
        let differs = |seed| {
            Some(format!("with --seed {seed}, {}", difference(&original, &optimized, seed)?))
        };
        (0..RUNS_OF_EACH_PROGRAM).find_map(differs).map_or(Ok(result.changes), Err)
    }

    fn shrunk(&self, number: u64, difference: String) -> Miscompiled {
        let analysis = self.analysis(number);
        let fails = |program: Program| self.trial(&program.tree, analysis).is_err();
        let tree = shrink(self.program(number), SHRINK_BUDGET, fails);
        let difference = self.trial(&tree, analysis).err().unwrap_or(difference);
        Miscompiled { analysis: analysis.name().into(), program: tree.to_string(), difference }
    }
}

/// How the runs of two programs from one seed differ. A run that meets a limit is only a prefix.
pub(super) fn difference(original: &Cfg, optimized: &Cfg, seed: u64) -> Option<&'static str> {
    let run = |cfg: &Cfg, steps: u64| {
        let limits = Limits { steps, bits: 4096, ..Limits::RUN };
        let options = RunOptions { seed, limits, record: true, ..RunOptions::default() };
        concrete::run(cfg, &options).expect("no input is given, so none is out of range")
    };
    let (mut before, after) = (run(original, STEPS), run(optimized, 2 * STEPS));
    let is_cut = |run: &Run| matches!(run.end, End::Limit(_));
    if before.end == End::Limit(Limit::Steps) && !is_cut(&after) {
        before = run(original, 1_000 * STEPS);
    }
    let agree = |old: &[_], new: &[_]| {
        old == new
            || is_cut(&before) && new.starts_with(old)
            || is_cut(&after) && old.starts_with(new)
    };
    let ends_alike = match (before.end, after.end) {
        (End::Failed(old), End::Failed(new)) => {
            original.check(old).kind == optimized.check(new).kind
        }
        (End::Limit(Limit::Steps), _) => is_cut(&after),
        // The integer that grew too large may have been a dead one.
        (End::Limit(_), _) => true,
        (old, new) => old == new,
    };
    let (old, new) = (&before.witness, &after.witness);
    let aspects = [
        (agree(&old.input, &new.input), "the inputs differ"),
        (agree(&old.arbitrary, &new.arbitrary), "the arbitrary values differ"),
        (agree(&before.output, &after.output), "the output differs"),
        (ends_alike, "the runs end differently"),
    ];
    aspects.into_iter().find(|(same, _)| !same).map(|(_, difference)| difference)
}

//! One run of a program, for the library.

use std::sync::Arc;

use super::{
    Choice, End, Limit, Limits, Machine, ProgramState, RunOptions, Script, Witness, World,
};
use super::{input_named, run};
use crate::cfg::{Cfg, CheckKind};
use crate::expr::Var;
use crate::int::Int;
use crate::program::{Error, Program};
use crate::state::State;

/// Runs a program. Each choice that is given no answer gets one from the seed.
#[derive(Clone, Debug)]
#[must_use = "nothing runs until `run` or `steps` is called"]
pub struct Interpreter {
    cfg: Arc<Cfg>,
    options: RunOptions,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunOutcome {
    /// It came to the exit.
    Finished,
    /// It failed a check.
    Failed {
        /// Which kind of check.
        kind: CheckKind,
        /// The check's line, counted from 1.
        line: u32,
    },
    /// It met a false `assume`, or an empty `input` range.
    Blocked,
    /// It was stopped before it ended.
    Stopped(Limit),
}

/// A run that has ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Execution {
    /// How it ended.
    pub outcome: RunOutcome,
    /// Its last state; inside the statement that ended it, if one did.
    pub state: ProgramState,
    /// What it printed.
    pub output: Vec<Int>,
    /// The number of statements that it took.
    pub steps: u64,
    /// What replays it, whatever the seed.
    pub witness: Witness,
}

/// A run under way. It yields the state at each point that the run comes to, from the first on.
#[derive(Clone, Debug)]
pub struct Steps {
    cfg: Arc<Cfg>,
    limits: Limits,
    state: State,
    world: Scripted,
    yielded: u64,
    outcome: Option<RunOutcome>,
}

#[derive(Clone, Debug)]
struct Scripted {
    script: Script<'static>,
    output: Vec<Int>,
}

impl RunOutcome {
    pub(super) fn of(cfg: &Cfg, end: End) -> RunOutcome {
        match end {
            End::Finished => RunOutcome::Finished,
            End::Failed(check) => {
                let check = cfg.check(check);
                RunOutcome::Failed { kind: check.kind, line: check.span.line }
            }
            End::Blocked => RunOutcome::Blocked,
            End::Limit(limit) => RunOutcome::Stopped(limit),
        }
    }
}

/// An initial value for the variable of this name.
pub(super) fn initial_value(cfg: &Cfg, name: &str, value: Int) -> Result<(Var, Int), Error> {
    let missing = || Error(format!("no integer variable `{name}` exists when a run starts"));
    Ok((input_named(cfg, name).ok_or_else(missing)?, value))
}

impl Interpreter {
    /// With seed 0, and at most 100 million steps.
    pub fn new(program: &Program) -> Interpreter {
        let options = RunOptions { record: true, ..RunOptions::default() };
        Interpreter { cfg: program.0.clone(), options }
    }

    /// Sets the initial value of a global, or of a variable of the entry function.
    pub fn set(mut self, name: &str, value: impl Into<Int>) -> Result<Interpreter, Error> {
        self.options.given.set.push(initial_value(&self.cfg, name, value.into())?);
        Ok(self)
    }

    /// Sets the answers to the first `input` calls.
    pub fn inputs(mut self, values: impl IntoIterator<Item = impl Into<Int>>) -> Interpreter {
        self.options.given.input = values.into_iter().map(Into::into).collect();
        self
    }

    /// Sets the initial values and all answers, from an earlier run or a collection of this program.
    pub fn replay(mut self, mut witness: Witness) -> Interpreter {
        witness.set.retain(|(var, _)| self.cfg.inputs.contains(var));
        self.options.given = witness;
        self
    }

    /// Sets the seed.
    pub fn seed(mut self, seed: u64) -> Interpreter {
        self.options.seed = seed;
        self
    }

    /// Sets the number of steps after which the run is stopped.
    pub fn max_steps(mut self, steps: u64) -> Interpreter {
        self.options.limits.steps = steps;
        self
    }

    /// Runs to the end. It is an error if a given input lies outside its `input(lo, hi)`.
    pub fn run(&self) -> Result<Execution, Error> {
        let run = run(&self.cfg, &self.options).map_err(|why| Error(why.to_string()))?;
        Ok(Execution {
            outcome: RunOutcome::of(&self.cfg, run.end),
            state: ProgramState { cfg: self.cfg.clone(), state: run.state },
            output: run.output,
            steps: run.steps,
            witness: run.witness,
        })
    }

    /// Runs one step at a time. A given input that lies outside its range blocks the run.
    pub fn steps(&self) -> Steps {
        let RunOptions { given, seed, limits, .. } = self.options.clone();
        let state = State::initial(&self.cfg, &given.set);
        let world = Scripted { script: Script::owning(given, seed), output: Vec::new() };
        Steps { cfg: self.cfg.clone(), limits, state, world, yielded: 0, outcome: None }
    }
}

impl Steps {
    /// How the run ended, once there are no more states.
    pub fn outcome(&self) -> Option<RunOutcome> {
        self.outcome
    }

    /// What the run has printed so far.
    pub fn output(&self) -> &[Int] {
        &self.world.output
    }
}

impl Iterator for Steps {
    type Item = ProgramState;

    fn next(&mut self) -> Option<ProgramState> {
        if self.outcome.is_some() {
            return None;
        }
        let mut machine = Machine::new(&self.cfg, self.limits, self.state.clone(), &mut self.world);
        let result = match self.yielded {
            0 => machine.start(),
            _ if machine.is_finished() => Err(End::Finished),
            steps if steps > self.limits.steps => Err(End::Limit(Limit::Steps)),
            _ => machine.step(),
        };
        (self.state, self.yielded) = (machine.state, self.yielded + 1);
        self.outcome = result.err().map(|end| RunOutcome::of(&self.cfg, end));
        result.ok().map(|()| ProgramState::new(&self.cfg, &self.state))
    }
}

impl World for &mut Scripted {
    fn choose(&mut self, choice: Choice) -> Result<Int, End> {
        self.script.answer(&choice).or(Err(End::Blocked))
    }

    fn print(&mut self, value: Int) -> Result<(), End> {
        self.output.push(value);
        Ok(())
    }
}

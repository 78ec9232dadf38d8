//! One run: the machine, with one answer to each choice, until it ends.

use super::machine;
use super::sizes::bytes_of;
use super::{Access, Choice, End, Limit, Limits, Machine, OutOfRange, Script, Witness, World};
use crate::cfg::{Cfg, NodeId};
use crate::expr::Expr;
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::state::State;
use crate::syntax::PointId;

/// The steps that the machine takes before it looks at the interrupt and tries the bytecode. So a
/// short run compiles nothing, and little is lost where the bytecode soon gives up.
const BATCH: u64 = 2048;
/// The most instructions of the bytecode between two looks at the interrupt, roughly.
const INSTRUCTIONS: u64 = 1 << 26;
/// The answers that are kept even when no witness is asked for.
const FIRST_ANSWERS: u64 = 100;

type Chooser<'a> = &'a mut dyn FnMut(NodeId, &Choice) -> Option<Int>;

#[derive(Clone, Debug, Default)]
pub struct RunOptions {
    /// Initial values, and the first answers.
    pub given: Witness,
    /// For every answer that is not given.
    pub seed: u64,
    pub limits: Limits,
    /// Whether to keep the whole of [`Run::witness`], and not only its first answers.
    pub record: bool,
    /// Whether to keep [`Run::trace`].
    pub trace: bool,
    /// Whether each cell records the point that last assigned it.
    pub definitions: bool,
    pub interrupt: Interrupt,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub end: End,
    /// The last state; inside the statement that ended the run, if one did.
    pub state: State,
    pub output: Vec<Int>,
    /// The steps that were taken, with the one that failed or blocked.
    pub steps: u64,
    /// The number of choices that were answered.
    pub choices: u64,
    /// What replays this run, whatever the seed.
    pub witness: Witness,
    /// Each point that the run came to, in order.
    pub trace: Vec<Step>,
    /// With a trace, each node that the run came to after the entry, helpers too.
    pub path: Vec<NodeId>,
}

/// A state at a point, and what the step from there did to variables.
#[derive(Clone, Debug)]
pub struct Step {
    pub point: PointId,
    pub state: State,
    pub accesses: Vec<Access>,
    pub evaluations: Vec<Evaluation>,
}

/// An arithmetic expression that a step computed.
#[derive(Clone, Debug)]
pub struct Evaluation {
    pub expr: Expr,
    /// The stack depth of the frame that computed it.
    pub depth: usize,
    /// How many of the step's accesses came before.
    pub accesses_before: usize,
}

/// Runs with the given answers, and then with the seed's.
pub fn run(cfg: &Cfg, options: &RunOptions) -> Result<Run, OutOfRange> {
    let mut script = Script::new(&options.given, options.seed);
    let mut refused = None;
    let run = run_with(cfg, options, &mut |choice| {
        script.answer(choice).map_err(|error| refused = Some(error)).ok()
    });
    refused.map_or(Ok(run), Err)
}

/// Runs from the given initial values, and asks `choose` for each answer. Without one that the
/// choice allows, the run is blocked.
pub fn run_with(
    cfg: &Cfg,
    options: &RunOptions,
    choose: &mut dyn FnMut(&Choice) -> Option<Int>,
) -> Run {
    run_asking(cfg, options, &mut |_, choice| choose(choice))
}

/// As [`run_with`], and tells `choose` at which node the choice is made.
pub fn run_asking(cfg: &Cfg, options: &RunOptions, choose: Chooser) -> Run {
    match options.trace {
        true => drive::<true>(cfg, options, choose),
        false => drive::<false>(cfg, options, choose),
    }
}

fn drive<const TRACES: bool>(cfg: &Cfg, options: &RunOptions, choose: Chooser) -> Run {
    let set = options.given.set.clone();
    let state = State::initial(cfg, &set);
    let recorder = Recorder::<TRACES> {
        choose,
        node: state.node,
        records: options.record,
        choices: 0,
        room: options.limits.memory,
        witness: Witness { set, ..Witness::default() },
        output: Vec::new(),
        trace: Vec::new(),
        path: Vec::new(),
    };
    let mut machine = Machine::new(cfg, options.limits, state, recorder);
    machine.tracks_definitions = options.definitions;
    machine.interrupt = options.interrupt.clone();
    let mut steps = 0;
    let Err(end) = take_steps(cfg, options, &mut machine, &mut steps);
    let Recorder { choices, witness, output, trace, path, .. } = machine.world;
    Run { end, state: machine.state, output, steps, choices, witness, trace, path }
}

fn take_steps<const TRACES: bool>(
    cfg: &Cfg,
    options: &RunOptions,
    machine: &mut Machine<Recorder<TRACES>>,
    steps: &mut u64,
) -> Result<std::convert::Infallible, End> {
    machine.start()?;
    let mut code = None;
    loop {
        for _ in 0..BATCH {
            if TRACES {
                machine.world.keep_step(cfg, &machine.state)?;
            }
            if machine.is_finished() {
                return Err(End::Finished);
            }
            if *steps == options.limits.steps {
                return Err(End::Limit(Limit::Steps));
            }
            *steps += 1;
            machine.step()?;
        }
        let mut tries_bytecode = !TRACES && !options.definitions;
        while !options.interrupt.is_due() && tries_bytecode {
            let code = code.get_or_insert_with(|| machine::compile(cfg));
            // No step has more instructions than the whole program.
            let stretch = (INSTRUCTIONS / code.instructions.len() as u64).clamp(BATCH, 1 << 20);
            let (before, fuel) = (*steps, stretch.min(options.limits.steps - *steps));
            machine.run_bytecode(code, fuel, steps)?;
            tries_bytecode = *steps - before >= BATCH;
        }
        if options.interrupt.is_due() {
            return Err(End::Limit(Limit::Interrupt));
        }
    }
}

struct Recorder<'a, const TRACES: bool> {
    choose: Chooser<'a>,
    node: NodeId,
    records: bool,
    choices: u64,
    /// The bytes that the three records below may still take.
    room: usize,
    witness: Witness,
    output: Vec<Int>,
    trace: Vec<Step>,
    path: Vec<NodeId>,
}

impl<const TRACES: bool> Recorder<'_, TRACES> {
    fn reserve(&mut self, bytes: usize) -> Result<(), End> {
        self.room = self.room.checked_sub(bytes).ok_or(End::Limit(Limit::Memory))?;
        Ok(())
    }

    fn keep_step(&mut self, cfg: &Cfg, state: &State) -> Result<(), End> {
        let slots = state.globals.len() + state.stack.top.slots.len();
        // A step that writes to the heap copies a path of each map that it changes.
        let copied = if state.heap.is_empty() { 0 } else { 8192 };
        self.reserve(1024 + 256 * slots + copied)?;
        let point = cfg.node(state.node).statement;
        self.trace.push(Step {
            point,
            state: state.clone(),
            accesses: Vec::new(),
            evaluations: Vec::new(),
        });
        Ok(())
    }
}

impl<const TRACES: bool> World for Recorder<'_, TRACES> {
    const WATCHES: bool = TRACES;

    fn choose(&mut self, choice: Choice) -> Result<Int, End> {
        let answer =
            (self.choose)(self.node, &choice).filter(|it| choice.allows(it)).ok_or(End::Blocked)?;
        self.choices += 1;
        if self.records || self.choices <= FIRST_ANSWERS {
            self.reserve(2 * size_of::<Int>() + bytes_of(&answer))?;
            self.witness.record(&choice, answer.clone());
        }
        Ok(answer)
    }

    fn print(&mut self, value: Int) -> Result<(), End> {
        // It is later written out in decimal, which takes more room and, if it is big, much time.
        self.reserve(256 + 16 * bytes_of(&value))?;
        self.output.push(value);
        Ok(())
    }

    fn access(&mut self, access: Access) {
        if let Some(step) = self.trace.last_mut() {
            step.accesses.push(access);
        }
    }

    fn evaluated(&mut self, expr: &Expr, depth: usize) {
        if let Some(Step { accesses, evaluations, .. }) = self.trace.last_mut() {
            evaluations.push(Evaluation {
                expr: expr.clone(),
                depth,
                accesses_before: accesses.len(),
            });
        }
    }

    fn arrive(&mut self, node: NodeId) {
        self.node = node;
        if TRACES {
            self.path.push(node);
        }
    }
}

impl Run {
    /// Whether the witness has every answer.
    pub fn is_recorded(&self) -> bool {
        (self.witness.input.len() + self.witness.arbitrary.len()) as u64 == self.choices
    }

    /// The point of the statement at which the run ended, or `exit`.
    pub fn point(&self, cfg: &Cfg) -> PointId {
        cfg.node(self.state.node).statement
    }
}

//! The run of a session.
//!
//! A run is kept as what determines it: the answers to its choices, and the statements typed into it.
//! So going back, changing a domain and typing a statement are all replays.

mod graph;
mod peek;
mod results;
#[cfg(test)]
mod tests;
mod timeline;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use graph::TypedStatement;
pub use peek::{peek, variable_at};
pub use results::Results;
pub use timeline::{Halt, MAX_STEPS, Until};

use self::graph::RunGraph;
use self::timeline::{Ask, Moment, Progress, Replay, Timeline};
use super::reply::INTERRUPTED;
use super::setup::Setup;
use crate::analysis::{Analysis, Trail};
use crate::cfg::Start;
use crate::concrete::{Limits, Script};
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::state::State;
use crate::syntax::PointId;

pub struct Run {
    pub graph: RunGraph,
    pub typed: Vec<TypedStatement>,
    /// To every choice so far, in order.
    pub answers: Vec<Int>,
    limits: Limits,
    start: Start,
    script: Script<'static>,
    timeline: Timeline,
    /// For each analysis, a timeline that carries its abstract state, and catches up when it is shown.
    abstract_timelines: FxHashMap<String, Timeline>,
}

/// What came of going forwards.
pub struct Advance {
    pub output: Vec<Int>,
    pub halt: Option<Box<Halt>>,
}

impl Run {
    /// A run that has not moved, and that will take these statements and answers as it does.
    pub fn new(
        base: &Rc<Results>,
        setup: &Setup,
        typed: Vec<TypedStatement>,
        answers: Vec<Int>,
    ) -> Result<Run, String> {
        let graph = RunGraph::new(base, &typed, setup)?;
        let start = Setup::resolve(graph.cfg(), &setup.set);
        let script = Script::owning(setup.given.clone(), setup.seed);
        let timeline = Timeline::new(first_moment(&graph, &start, &script, None));
        let (limits, abstract_timelines) = (setup.limits, FxHashMap::default());
        Ok(Run { graph, typed, answers, limits, start, script, timeline, abstract_timelines })
    }

    /// The same run after `moves`, under another setup or with other typed statements to come.
    pub fn replayed(
        &self,
        base: &Rc<Results>,
        setup: &Setup,
        typed: Vec<TypedStatement>,
        moves: u64,
    ) -> Result<Run, String> {
        let mut run = Run::new(base, setup, typed, self.answers.clone())?;
        if self.point().is_some() {
            run.seek(moves, base.options.interrupt.clone());
            base.heed_interrupt()?;
        }
        Ok(run)
    }

    pub fn now(&self) -> &Moment {
        &self.timeline.now
    }

    /// `None` only if the initialiser of a first `for` has not gone through.
    pub fn point(&self) -> Option<PointId> {
        self.now().state.point(self.graph.cfg())
    }

    /// The point of the statement that is next.
    pub fn statement(&self) -> PointId {
        self.graph.cfg().node(self.now().state.node).statement
    }

    /// The steps so far, without typed statements.
    pub fn steps(&self) -> u64 {
        self.now().moves - self.typed.iter().filter(|it| it.after < self.now().moves).count() as u64
    }

    /// Goes on until told to stop, or up to a move that cannot be made.
    pub fn advance(&mut self, ask: Ask, interrupt: &Interrupt, until: Until) -> Advance {
        let (graph, answers, interrupt) = (&self.graph, &mut self.answers, interrupt.clone());
        let mut replay =
            Replay { graph, limits: self.limits, answers, ask, interrupt, output: Vec::new() };
        let halt = self.timeline.walk(&mut replay, until).err();
        let output = replay.output;
        match &halt {
            Some(halt) if halt.moves > self.now().moves => self.go_to(halt.moves),
            _ => self.forget_later_moves(),
        }
        Advance { output, halt }
    }

    /// Goes to an earlier moment, from which other choices can be made.
    pub fn go_to(&mut self, moves: u64) {
        // There is a checkpoint just before, so this is too short to need an interrupt.
        self.seek(moves, Interrupt::default());
    }

    fn seek(&mut self, moves: u64, interrupt: Interrupt) {
        let (graph, answers) = (&self.graph, &mut self.answers);
        let ask = &mut |_: &_, offered| Some(offered);
        let mut replay =
            Replay { graph, limits: self.limits, answers, ask, interrupt, output: Vec::new() };
        // These moves were all made before, so only the interrupt can halt one.
        let _ = self.timeline.seek(&mut replay, moves);
        self.forget_later_moves();
    }

    fn forget_later_moves(&mut self) {
        let moves = self.now().moves;
        self.answers.truncate(self.now().progress.answered);
        self.abstract_timelines
            .values_mut()
            .chain([&mut self.timeline])
            .for_each(|it| it.forget_after(moves));
    }

    /// The abstract state along the run, up to now.
    pub fn trail(&mut self, analysis: &Analysis, interrupt: &Interrupt) -> Result<Trail, String> {
        let (graph, answers, moves) = (&self.graph, &mut self.answers, self.timeline.now.moves);
        let outcome = graph.branching.outcome(analysis)?;
        let timeline =
            self.abstract_timelines.entry(analysis.name().to_owned()).or_insert_with(|| {
                Timeline::new(first_moment(
                    graph,
                    &self.start,
                    &self.script,
                    Some(outcome.trail(&self.start)),
                ))
            });
        let (ask, interrupt) = (&mut |_: &_, offered| Some(offered), interrupt.clone());
        let mut replay =
            Replay { graph, limits: self.limits, answers, ask, interrupt, output: Vec::new() };
        let reached = timeline.seek(&mut replay, moves).ok();
        reached.and(timeline.now.progress.trail.clone()).ok_or_else(|| INTERRUPTED.into())
    }

    /// Whether the state now is in γ of the invariant, and in γ of the state along the run.
    pub fn is_covered(
        &mut self,
        analysis: &Analysis,
        interrupt: &Interrupt,
    ) -> Result<[bool; 2], String> {
        let (outcome, trail) =
            (self.graph.results.outcome(analysis)?, self.trail(analysis, interrupt)?);
        let mut state = self.now().state.clone();
        state.collect_garbage();
        Ok([outcome.membership().covers(&outcome.snapshot(&state)).is_ok(), trail.covers(&state)])
    }
}

fn first_moment(
    graph: &RunGraph,
    start: &Start,
    script: &Script<'static>,
    trail: Option<Trail>,
) -> Moment {
    let progress = Progress { answered: 0, printed: 0, script: script.clone(), trail };
    Moment { moves: 0, state: State::initial(graph.cfg(), start), progress }
}

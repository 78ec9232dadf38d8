//! Moving along a run, forwards and back.
//!
//! States are persistent, so a timeline keeps one every so often, and comes to any other moment by
//! replaying the recorded answers from the last one before it.

use super::graph::{Detour, RunGraph};
use crate::analysis::Trail;
use crate::cfg::NodeId;
use crate::concrete::{Choice, End, Limit, Limits, Machine, Script, World};
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::state::State;

/// The steps that one command, or one typed statement, may take.
pub const MAX_STEPS: u64 = 1_000_000;
/// With more checkpoints than this, every other one is dropped.
const MAX_CHECKPOINTS: usize = 1024;

/// Gives the answer to a choice, if it is not to be the one offered; `None` cancels the step.
pub type Ask<'a> = &'a mut dyn FnMut(&Choice, Int) -> Option<Int>;
/// Says whether to stop in a state, after so many moves.
pub type Until<'a> = &'a mut dyn FnMut(u64, &State) -> bool;

#[derive(Clone)]
pub struct Moment {
    /// The steps, and the typed statements, so far.
    pub moves: u64,
    pub state: State,
    pub progress: Progress,
}

/// What a moment has besides its state.
#[derive(Clone)]
pub struct Progress {
    pub answered: usize,
    pub printed: usize,
    pub script: Script<'static>,
    /// The abstract state along the run, on a timeline that follows an analysis.
    pub trail: Option<Trail>,
}

pub struct Timeline {
    pub now: Moment,
    checkpoints: Vec<Moment>,
    stride: u64,
}

/// What the timelines of one run share as they move: its graph, its answers and its output.
pub struct Replay<'a> {
    pub graph: &'a RunGraph,
    pub limits: Limits,
    pub answers: &'a mut Vec<Int>,
    pub ask: Ask<'a>,
    pub interrupt: Interrupt,
    pub output: Vec<Int>,
}

/// A move that was not made.
pub struct Halt {
    pub end: End,
    /// As far as the move came.
    pub state: State,
    /// The moves before it.
    pub moves: u64,
}

impl Timeline {
    pub fn new(start: Moment) -> Timeline {
        Timeline { now: start.clone(), checkpoints: vec![start], stride: 16 }
    }

    /// Goes on until told to stop at a point. After a halt, the timeline is where it was before.
    pub fn walk(&mut self, replay: &mut Replay, until: Until) -> Result<(), Box<Halt>> {
        let (graph, limits, interrupt) = (replay.graph, replay.limits, replay.interrupt.clone());
        let Moment { mut moves, state, progress } = self.now.clone();
        let mut machine =
            Machine::new(graph.cfg(), limits, state, ReplayWorld { replay, progress });
        machine.tracks_definitions = true;
        loop {
            let is_at_point = machine.state.point(graph.cfg()).is_some();
            if is_at_point && until(moves, &machine.state) {
                self.now = Moment { moves, state: machine.state, progress: machine.world.progress };
                return Ok(());
            }
            if let Err(end) = make_move(&mut machine, graph, moves, &interrupt) {
                return Err(Box::new(Halt { end, state: machine.state, moves }));
            }
            moves += u64::from(is_at_point);
            if self.checkpoints.last().is_some_and(|last| moves >= last.moves + self.stride) {
                let (state, progress) = (machine.state.clone(), machine.world.progress.clone());
                self.keep(Moment { moves, state, progress });
            }
        }
    }

    /// Goes to a moment that the run has come to before.
    pub fn seek(&mut self, replay: &mut Replay, moves: u64) -> Result<(), Box<Halt>> {
        let before =
            &self.checkpoints[self.checkpoints.partition_point(|it| it.moves <= moves) - 1];
        if !(before.moves..=moves).contains(&self.now.moves) {
            self.now = before.clone();
        }
        self.walk(replay, &mut |now, _| now == moves)
    }

    /// Drops the checkpoints after `moves`, since the run may go another way from there.
    pub fn forget_after(&mut self, moves: u64) {
        self.checkpoints.truncate(self.checkpoints.partition_point(|it| it.moves <= moves));
        if let Some(last) = self.checkpoints.last().filter(|_| self.now.moves > moves) {
            self.now = last.clone();
        }
    }

    fn keep(&mut self, moment: Moment) {
        self.checkpoints.push(moment);
        if self.checkpoints.len() > MAX_CHECKPOINTS {
            self.checkpoints =
                std::mem::take(&mut self.checkpoints).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
    }
}

/// One step, or the whole of the statement that was typed here.
fn make_move(
    machine: &mut Machine<ReplayWorld>,
    graph: &RunGraph,
    moves: u64,
    interrupt: &Interrupt,
) -> Result<(), End> {
    let step = |machine: &mut Machine<ReplayWorld>| {
        if interrupt.is_due() {
            return Err(End::Limit(Limit::Interrupt));
        }
        machine.world.pass(machine.state.node, None);
        machine.step()
    };
    let is_here = |detour: &&Detour| detour.after == moves && detour.node == machine.state.node;
    let Some(detour) = graph.detours.iter().find(is_here) else {
        return if machine.is_finished() { Err(End::Finished) } else { step(machine) };
    };
    machine.world.pass(detour.node, Some(detour));
    machine.state.node = detour.first;
    for _ in 0..MAX_STEPS {
        let is_last = machine.state.node == detour.last;
        step(machine)?;
        if is_last {
            return Ok(());
        }
    }
    Err(End::Limit(Limit::Steps))
}

struct ReplayWorld<'a, 'b> {
    replay: &'a mut Replay<'b>,
    progress: Progress,
}

impl ReplayWorld<'_, '_> {
    /// Leads the trail past the ways into the detours of `node`, newest first, or into `taken`.
    fn pass(&mut self, node: NodeId, taken: Option<&Detour>) {
        for detour in self.replay.graph.detours.iter().rev().filter(|detour| detour.node == node) {
            if taken.is_some_and(|taken| taken.first == detour.first) {
                return self.arrive(detour.first);
            }
            self.arrive(detour.past);
        }
    }
}

impl World for ReplayWorld<'_, '_> {
    fn choose(&mut self, choice: Choice) -> Result<Int, End> {
        let Replay { answers, ask, .. } = self.replay;
        let Progress { answered, script, .. } = &mut self.progress;
        // A given input can fall outside a range that `set` has changed.
        let offered = script.answer(&choice).unwrap_or_else(|it| it.value.clamp(it.low, it.high));
        if !answers.get(*answered).is_some_and(|recorded| choice.allows(recorded)) {
            answers.truncate(*answered);
            answers.push(ask(&choice, offered).ok_or(End::Limit(Limit::Interrupt))?);
        }
        *answered += 1;
        Ok(answers[*answered - 1].clone())
    }

    fn print(&mut self, value: Int) -> Result<(), End> {
        self.progress.printed += 1;
        self.replay.output.push(value);
        Ok(())
    }

    fn arrive(&mut self, node: NodeId) {
        if let Some(trail) = &mut self.progress.trail {
            trail.advance(node);
        }
    }
}

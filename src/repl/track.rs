//! Moving along a run, forwards and back.
//!
//! States are persistent, so a track keeps one every so often, and comes to any other moment by
//! replaying the recorded answers from the last one before it.

use super::stage::{Detour, Stage};
use crate::analysis::Trail;
use crate::cfg::NodeId;
use crate::concrete::{Choice, End, Limit, Limits, Machine, Script, World};
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::state::State;

/// The steps that one command, or one typed statement, may take.
pub const MAX_STEPS: u64 = 1_000_000;
/// With more kept moments than this, every other one is dropped.
const MAX_KEPT: usize = 1024;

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
    /// The abstract state along the run, on a track that follows an analysis.
    pub trail: Option<Trail>,
}

pub struct Track {
    pub now: Moment,
    kept: Vec<Moment>,
    stride: u64,
}

/// What every track of one run goes by.
pub struct Course<'a> {
    pub stage: &'a Stage,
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

impl Track {
    pub fn new(start: Moment) -> Track {
        Track { now: start.clone(), kept: vec![start], stride: 16 }
    }

    /// Goes on until told to stop at a point. After a halt, the track is where it was before.
    pub fn walk(&mut self, course: &mut Course, until: Until) -> Result<(), Box<Halt>> {
        let (stage, limits, interrupt) = (course.stage, course.limits, course.interrupt.clone());
        let Moment { mut moves, state, progress } = self.now.clone();
        let mut machine = Machine::new(stage.cfg(), limits, state, Walker { course, progress });
        machine.tracks_definitions = true;
        loop {
            let is_at_point = machine.state.point(stage.cfg()).is_some();
            if is_at_point && until(moves, &machine.state) {
                self.now = Moment { moves, state: machine.state, progress: machine.world.progress };
                return Ok(());
            }
            if let Err(end) = make_move(&mut machine, stage, moves, &interrupt) {
                return Err(Box::new(Halt { end, state: machine.state, moves }));
            }
            moves += u64::from(is_at_point);
            if self.kept.last().is_some_and(|last| moves >= last.moves + self.stride) {
                let (state, progress) = (machine.state.clone(), machine.world.progress.clone());
                self.keep(Moment { moves, state, progress });
            }
        }
    }

    /// Goes to a moment that the run has come to before.
    pub fn seek(&mut self, course: &mut Course, moves: u64) -> Result<(), Box<Halt>> {
        let before = &self.kept[self.kept.partition_point(|kept| kept.moves <= moves) - 1];
        if !(before.moves..=moves).contains(&self.now.moves) {
            self.now = before.clone();
        }
        self.walk(course, &mut |now, _| now == moves)
    }

    /// Forgets the future, which may now turn out otherwise.
    pub fn forget_after(&mut self, moves: u64) {
        self.kept.truncate(self.kept.partition_point(|kept| kept.moves <= moves));
        if let Some(last) = self.kept.last().filter(|_| self.now.moves > moves) {
            self.now = last.clone();
        }
    }

    fn keep(&mut self, moment: Moment) {
        self.kept.push(moment);
        if self.kept.len() > MAX_KEPT {
            self.kept = std::mem::take(&mut self.kept).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
    }
}

/// One step, or the whole of the statement that was typed here.
fn make_move(
    machine: &mut Machine<Walker>,
    stage: &Stage,
    moves: u64,
    interrupt: &Interrupt,
) -> Result<(), End> {
    let step = |machine: &mut Machine<Walker>| {
        if interrupt.is_due() {
            return Err(End::Limit(Limit::Interrupt));
        }
        machine.world.pass(machine.state.node, None);
        machine.step()
    };
    let is_here = |detour: &&Detour| detour.after == moves && detour.node == machine.state.node;
    let Some(detour) = stage.detours.iter().find(is_here) else {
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

struct Walker<'a, 'b> {
    course: &'a mut Course<'b>,
    progress: Progress,
}

impl Walker<'_, '_> {
    /// Leads the trail past the ways into the detours of `node`, newest first, or into `taken`.
    fn pass(&mut self, node: NodeId, taken: Option<&Detour>) {
        for detour in self.course.stage.detours.iter().rev().filter(|detour| detour.node == node) {
            if taken.is_some_and(|taken| taken.first == detour.first) {
                return self.arrive(detour.first);
            }
            self.arrive(detour.past);
        }
    }
}

impl World for Walker<'_, '_> {
    fn choose(&mut self, choice: Choice) -> Result<Int, End> {
        let Course { answers, ask, .. } = self.course;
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
        self.course.output.push(value);
        Ok(())
    }

    fn arrive(&mut self, node: NodeId) {
        if let Some(trail) = &mut self.progress.trail {
            trail.advance(node);
        }
    }
}

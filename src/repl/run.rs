//! The run of a session: its answers and typed statements, and a track for each way of seeing it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::model::{INTERRUPTED, Model};
use super::stage::{Stage, Typed};
use super::track::{Ask, Course, Halt, Moment, Progress, Track, Until};
use super::{Mistake, Setup};
use crate::analysis::{Analysis, Trail};
use crate::cfg::Start;
use crate::concrete::{Limits, Script};
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::state::State;
use crate::syntax::PointId;

pub struct Run {
    pub stage: Stage,
    pub typed: Vec<Typed>,
    /// To every choice so far, in order.
    pub answers: Vec<Int>,
    limits: Limits,
    start: Start,
    script: Script<'static>,
    track: Track,
    /// For each analysis, a track that carries its abstract state, and catches up when it is shown.
    followers: FxHashMap<String, Track>,
}

/// What came of going forwards.
pub struct Progression {
    pub output: Vec<Int>,
    pub halt: Option<Box<Halt>>,
}

impl Run {
    /// A run that has not moved, and that will take these statements and answers as it does.
    pub fn new(
        base: &Rc<Model>,
        setup: &Setup,
        typed: Vec<Typed>,
        answers: Vec<Int>,
    ) -> Result<Run, Mistake> {
        let stage = Stage::new(base, &typed, setup)?;
        let start = Setup::resolve(stage.cfg(), &setup.set);
        let script = Script::owning(setup.given.clone(), setup.seed);
        let track = Track::new(first_moment(&stage, &start, &script, None));
        let (limits, followers) = (setup.limits, FxHashMap::default());
        Ok(Run { stage, typed, answers, limits, start, script, track, followers })
    }

    /// The same run after `moves`, under another setup or with other typed statements to come.
    pub fn replayed(
        &self,
        base: &Rc<Model>,
        setup: &Setup,
        typed: Vec<Typed>,
        moves: u64,
    ) -> Result<Run, Mistake> {
        let mut run = Run::new(base, setup, typed, self.answers.clone())?;
        if self.point().is_some() {
            run.go_to(moves);
        }
        Ok(run)
    }

    pub fn now(&self) -> &Moment {
        &self.track.now
    }

    /// `None` only if the initialiser of a first `for` has not gone through.
    pub fn point(&self) -> Option<PointId> {
        self.now().state.point(self.stage.cfg())
    }

    /// The point of the statement that is next.
    pub fn statement(&self) -> PointId {
        self.stage.cfg().node(self.now().state.node).statement
    }

    /// The steps so far, without typed statements.
    pub fn steps(&self) -> u64 {
        self.now().moves - self.typed.iter().filter(|it| it.after < self.now().moves).count() as u64
    }

    /// Goes on until told to stop, or up to a move that cannot be made.
    pub fn advance(&mut self, ask: Ask, interrupt: &Interrupt, until: Until) -> Progression {
        let (stage, answers, interrupt) = (&self.stage, &mut self.answers, interrupt.clone());
        let mut course =
            Course { stage, limits: self.limits, answers, ask, interrupt, output: Vec::new() };
        let halt = self.track.walk(&mut course, until).err();
        let output = course.output;
        match &halt {
            Some(halt) if halt.moves > self.now().moves => self.go_to(halt.moves),
            _ => self.forget_the_future(),
        }
        Progression { output, halt }
    }

    /// Goes to an earlier moment, from which other choices can be made.
    pub fn go_to(&mut self, moves: u64) {
        let (stage, answers) = (&self.stage, &mut self.answers);
        let (ask, interrupt) = (&mut |_: &_, offered| Some(offered), Interrupt::default());
        let mut course =
            Course { stage, limits: self.limits, answers, ask, interrupt, output: Vec::new() };
        // These moves were all made before, so none of them halts.
        let _ = self.track.seek(&mut course, moves);
        self.forget_the_future();
    }

    fn forget_the_future(&mut self) {
        let moves = self.now().moves;
        self.answers.truncate(self.now().progress.answered);
        self.followers.values_mut().chain([&mut self.track]).for_each(|it| it.forget_after(moves));
    }

    /// The abstract state along the run, up to now.
    pub fn trail(&mut self, analysis: &Analysis, interrupt: &Interrupt) -> Result<Trail, Mistake> {
        let (stage, answers, moves) = (&self.stage, &mut self.answers, self.track.now.moves);
        let outcome = stage.open.outcome(analysis)?;
        let follower = self.followers.entry(analysis.name().to_owned()).or_insert_with(|| {
            Track::new(first_moment(
                stage,
                &self.start,
                &self.script,
                Some(outcome.trail(&self.start)),
            ))
        });
        let (ask, interrupt) = (&mut |_: &_, offered| Some(offered), interrupt.clone());
        let mut course =
            Course { stage, limits: self.limits, answers, ask, interrupt, output: Vec::new() };
        let reached = follower.seek(&mut course, moves).ok();
        reached.and(follower.now.progress.trail.clone()).ok_or_else(|| INTERRUPTED.into())
    }

    /// Whether the state now is in γ of the invariant, and in γ of the state along the run.
    pub fn is_covered(
        &mut self,
        analysis: &Analysis,
        interrupt: &Interrupt,
    ) -> Result<[bool; 2], Mistake> {
        let (outcome, trail) =
            (self.stage.model.outcome(analysis)?, self.trail(analysis, interrupt)?);
        let mut state = self.now().state.clone();
        state.collect_garbage();
        Ok([outcome.membership().covers(&outcome.snapshot(&state)).is_ok(), trail.covers(&state)])
    }
}

fn first_moment(
    stage: &Stage,
    start: &Start,
    script: &Script<'static>,
    trail: Option<Trail>,
) -> Moment {
    let progress = Progress { answered: 0, printed: 0, script: script.clone(), trail };
    Moment { moves: 0, state: State::initial(stage.cfg(), start), progress }
}

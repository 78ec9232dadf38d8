//! The breadth-first search of the states.
//!
//! The store is its own queue, since states are numbered as they are found. A state with many
//! successors gives a few and goes to the back again, so one wide `input` starves no other branch.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::codec::Decoder;
use super::split::{Splitter, Wheel, splitting_machine};
use super::store::Insertion;
use super::{CollectOptions, Collection, Failure, StateId};
use crate::cfg::{Cfg, CheckId};
use crate::concrete::{End, Limit, Machine, Witness};
use crate::state::State;

/// The successors that a state gives in one turn.
const TURN: usize = 16;
/// The steps between two looks at the interrupt.
const BATCH: u64 = 1024;
/// A step to a large state counts once more for each so many bytes of it.
const BYTES_PER_STEP: usize = 64;

/// Goes on until every state is found or a limit is met.
pub(super) fn search(cfg: &Cfg, options: &CollectOptions) -> Collection {
    let mut search = BreadthFirst {
        cfg,
        options,
        machine: splitting_machine(cfg, options),
        decoder: Decoder::default(),
        in_machine: None,
        waiting: VecDeque::new(),
        expanded: 0,
        steps: 0,
        pause: 0,
        max_len: options.max_states.min(u32::MAX as usize / 2),
        found: Collection::empty(cfg, options),
    };
    search.machine.interrupt = options.interrupt.clone();
    if let ControlFlow::Break(limit) = search.explore() {
        search.abandon(limit);
    }
    let mut found = search.found;
    search.machine.world.cut_by.into_iter().for_each(|limit| found.note_cut(limit));
    found
}

struct BreadthFirst<'a> {
    cfg: &'a Cfg,
    options: &'a CollectOptions,
    machine: Machine<'a, Splitter<'a>>,
    decoder: Decoder,
    /// The state that the machine is in, which on a straight stretch is the next one wanted.
    in_machine: Option<StateId>,
    waiting: VecDeque<Waiting>,
    /// How many states have had their first turn.
    expanded: usize,
    steps: u64,
    /// The count of steps at which the limits are next looked at.
    pause: u64,
    max_len: usize,
    found: Collection,
}

/// A state that has more successors to give.
struct Waiting {
    state: StateId,
    wheels: Vec<Wheel>,
    /// Its turn comes when so many states have had their first.
    after: usize,
}

impl BreadthFirst<'_> {
    fn explore(&mut self) -> ControlFlow<Limit> {
        self.add_roots()?;
        loop {
            let state = match self.waiting.pop_front_if(|first| first.after <= self.expanded) {
                Some(Waiting { state, wheels, .. }) => {
                    self.machine.world.wheels = wheels;
                    state
                }
                None if self.expanded == self.found.store.len() => return ControlFlow::Continue(()),
                None => {
                    self.expanded += 1;
                    StateId(self.expanded as u32 - 1)
                }
            };
            if let ControlFlow::Break(limit) = self.expand(state) {
                self.end_at(state, End::Limit(limit));
                return ControlFlow::Break(limit);
            }
        }
    }

    fn add_roots(&mut self) -> ControlFlow<Limit> {
        for index in 0..self.options.from.len().max(1) {
            if let Some(start) = self.options.from.get(index) {
                self.machine.state = State::initial(self.cfg, start);
            }
            // A state before the first point is only a means to those at it, and is not counted.
            let is_counted = self.machine.state.point(self.cfg).is_some();
            self.max_len += usize::from(!is_counted);
            match self.add(None)? {
                Some(root) => self.found.roots.push((root, index)),
                None => self.max_len -= usize::from(!is_counted),
            }
        }
        ControlFlow::Continue(())
    }

    /// Gives `state` one turn.
    fn expand(&mut self, state: StateId) -> ControlFlow<Limit> {
        for _ in 0..TURN {
            if self.in_machine.take() != Some(state) {
                self.found.store.decode(
                    self.cfg,
                    state,
                    &mut self.decoder,
                    &mut self.machine.state,
                );
            }
            if self.machine.is_finished() {
                return ControlFlow::Continue(());
            }
            self.count_step()?;
            match self.machine.step() {
                Ok(()) => drop(self.add(Some(state))?),
                Err(end) => self.note_end(state, end)?,
            }
            if !self.machine.world.turn() {
                return ControlFlow::Continue(());
            }
        }
        let wheels = std::mem::take(&mut self.machine.world.wheels);
        self.waiting.push_back(Waiting { state, wheels, after: self.found.store.len() });
        ControlFlow::Continue(())
    }

    fn count_step(&mut self) -> ControlFlow<Limit> {
        if self.steps >= self.pause {
            if self.steps >= self.options.limits.steps {
                return ControlFlow::Break(Limit::Steps);
            }
            if self.options.interrupt.is_due() {
                return ControlFlow::Break(Limit::Interrupt);
            }
            self.pause = self.options.limits.steps.min(self.steps + BATCH);
        }
        self.steps += 1 + (self.found.store.last_bytes() / BYTES_PER_STEP) as u64;
        ControlFlow::Continue(())
    }

    /// Adds the machine's state, and gives its number if it is new.
    fn add(&mut self, parent: Option<StateId>) -> ControlFlow<Limit, Option<StateId>> {
        let has_room = self.found.store.len() < self.max_len;
        let has_memory = self.found.store.bytes() <= self.options.limits.memory;
        match self.found.insert(self.cfg, &self.machine.state, parent, has_room && has_memory) {
            Insertion::New(id) => {
                self.in_machine = Some(id);
                ControlFlow::Continue(Some(id))
            }
            Insertion::Known(id) => {
                let (step, other_steps) =
                    (parent.map(|parent| (parent, id)), &mut self.found.other_steps);
                other_steps.extend(step.filter(|step| other_steps.last() != Some(step)));
                self.in_machine = Some(id);
                ControlFlow::Continue(None)
            }
            Insertion::Refused if has_room => ControlFlow::Break(Limit::Memory),
            Insertion::Refused => ControlFlow::Break(Limit::States),
        }
    }

    fn note_end(&mut self, from: StateId, end: End) -> ControlFlow<Limit> {
        self.end_at(from, end);
        match end {
            End::Failed(check) => return self.note_failure(from, check),
            End::Limit(limit @ (Limit::Arithmetic | Limit::Interrupt)) => {
                return ControlFlow::Break(limit);
            }
            End::Limit(limit) => self.found.note_cut(limit),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn note_failure(&mut self, from: StateId, check: CheckId) -> ControlFlow<Limit> {
        if !self.found.has_failed(check) {
            let mut last_choices = Witness::default();
            self.machine.world.record(&mut last_choices);
            let state = self.machine.state.clone();
            self.found.failures.push(Failure { check, from, state, last_choices });
        }
        match self.options.stop_at.contains(&self.cfg.check(check).kind) {
            true => ControlFlow::Break(Limit::Failure),
            false => ControlFlow::Continue(()),
        }
    }

    fn end_at(&mut self, state: StateId, end: End) {
        if self.found.ends.last() != Some(&(state, end)) {
            self.found.ends.push((state, end));
        }
    }

    fn abandon(&mut self, limit: Limit) {
        self.found.note_cut(limit);
        let unfinished = self.waiting.drain(..).map(|waiting| (waiting.state, End::Limit(limit)));
        self.found.ends.extend(unfinished);
    }
}

//! The breadth-first search of the states.
//!
//! The store is its own queue, since states are numbered as they are found. A state with many
//! successors gives a few and goes to the back again, so one wide `input` starves no other branch.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::codec::Decoder;
use super::split::{Splitter, Wheel};
use super::store::{Insertion, Store};
use super::{CollectOptions, Collection, Failure, StateId};
use crate::cfg::{Cfg, CheckId};
use crate::concrete::{End, Limit, Limits, Machine, Witness};
use crate::state::State;

/// The successors that a state gives in one turn.
const TURN: usize = 16;
/// The steps between two looks at the interrupt.
const BATCH: u64 = 1024;
/// A step to a large state counts once more for each so many bytes of it.
const BYTES_PER_STEP: usize = 64;

pub fn collect(cfg: &Cfg, options: &CollectOptions) -> Collection {
    let mut search = Search {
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
        found: Collection {
            cut_by: Vec::new(),
            failures: Vec::new(),
            options: options.clone(),
            store: Store::new(options.definitions, options.max_states.min(200)),
            roots: Vec::new(),
            other_steps: Vec::new(),
            ends: Vec::new(),
            at_point: vec![Vec::new(); cfg.program.points.len()],
        },
    };
    if let ControlFlow::Break(limit) = search.explore() {
        search.abandon(limit);
    }
    let mut found = search.found;
    found.cut_by.append(&mut search.machine.world.cut_by);
    found.cut_by.sort_unstable();
    found.cut_by.dedup();
    found
}

fn splitting_machine<'a>(cfg: &'a Cfg, options: &'a CollectOptions) -> Machine<'a, Splitter<'a>> {
    let state = State::initial(cfg, &[]);
    // The store measures every state, so the machine need not.
    let limits = Limits { memory: usize::MAX, ..options.limits };
    let mut machine = Machine::new(cfg, limits, state, Splitter::new(options));
    machine.tracks_definitions = options.definitions;
    machine
}

struct Search<'a> {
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

impl Search<'_> {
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
        let Collection { store, at_point, other_steps, .. } = &mut self.found;
        let has_room = store.len() < self.max_len;
        let has_memory = store.bytes() <= self.options.limits.memory;
        match store.insert(&self.machine.state, parent, has_room && has_memory) {
            Insertion::New(id) => {
                if let Some(point) = self.machine.state.point(self.cfg) {
                    at_point[point.index()].push(id);
                }
                self.in_machine = Some(id);
                ControlFlow::Continue(Some(id))
            }
            Insertion::Known(id) => {
                let step = parent.map(|parent| (parent, id));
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
            End::Limit(Limit::Arithmetic) => return ControlFlow::Break(Limit::Arithmetic),
            End::Limit(limit) if !self.found.cut_by.contains(&limit) => {
                self.found.cut_by.push(limit);
            }
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn note_failure(&mut self, from: StateId, check: CheckId) -> ControlFlow<Limit> {
        if self.found.failures.iter().all(|failure| failure.check != check) {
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
        self.found.cut_by.push(limit);
        let unfinished = self.waiting.drain(..).map(|waiting| (waiting.state, End::Limit(limit)));
        self.found.ends.extend(unfinished);
    }
}

/// Finds the choices along `path` again, which costs less than keeping them for every state.
pub(super) fn retrace(cfg: &Cfg, collection: &Collection, path: &[StateId]) -> Witness {
    let Collection { options, store, roots, .. } = collection;
    let root = roots.iter().find(|(root, _)| Some(root) == path.first());
    let set = root.and_then(|&(_, index)| options.from.get(index)).cloned().unwrap_or_default();
    let mut witness = Witness { set, ..Witness::default() };
    let mut machine = splitting_machine(cfg, options);
    let (mut encoder, mut decoder) = (store.encoder(), Decoder::default());
    for step in path.windows(2) {
        loop {
            store.decode(cfg, step[0], &mut decoder, &mut machine.state);
            let arrived = machine.step().is_ok() && {
                encoder.encode(&machine.state);
                encoder.code == store.code(step[1])
            };
            if arrived || !machine.world.turn() {
                break;
            }
        }
        machine.world.take_answers(&mut witness);
    }
    witness
}

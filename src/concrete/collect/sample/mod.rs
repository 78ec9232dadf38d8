//! Sampled runs, which add deep and rare states to a collection that a search had to cut.
//!
//! Only some states of a run are kept, each with its place in the run, so that it has a witness.
//! After one run at each end of every range, four kinds of run take turns: from the start, from a
//! collected state, from a state that holds a [record](records), and one that tries to flip a
//! [guard](guards). Their lengths follow the sequence of Luby, Sinclair and Zuckerman (1993), which
//! gives every scale of depth an equal share of the steps.

mod answers;
mod guards;
mod records;

use super::codec::Decoder;
use super::collection::Moment;
use super::store::Insertion;
use super::{Collection, Failure, StateId};
use crate::cfg::Cfg;
use crate::concrete::{End, Limit, Machine, Witness};
use crate::int::Int;
use crate::state::State;
use crate::syntax::PointId;
use answers::{Answers, Pick};
use guards::Guards;
use records::Records;

/// The most steps that are taken for each state that may be added.
const STEPS_PER_STATE: u64 = 30;
const SHORTEST_RUN: u64 = 48;
/// The runs that one try to flip a guard may make.
const SECANT_STEPS: usize = 6;
/// The steps between two looks at the interrupt.
const BATCH: u64 = 1024;

/// Adds states until `found` has `max_states`, or the steps are spent. It also takes over what only
/// the `wider` search came to: a failed check, or a point.
pub(super) fn extend(
    cfg: &Cfg,
    found: &mut Collection,
    max_states: usize,
    wider: Option<&Collection>,
) {
    let options = &found.options;
    let room = max_states.saturating_sub(found.state_count());
    let steps = options.limits.steps.min(STEPS_PER_STATE.saturating_mul(room as u64));
    let (state, answers) = (State::initial(cfg, &[]), Answers::new(&cfg.constants, options));
    let mut machine = Machine::new(cfg, options.limits, state, answers);
    (machine.tracks_definitions, machine.interrupt) =
        (options.definitions, options.interrupt.clone());
    let records = Records::new(cfg, options);
    let mut sampler = Sampler {
        cfg,
        machine,
        decoder: Decoder::default(),
        guards: Guards::default(),
        reserved: (records.capacity() + cfg.program.points.len()).min(room / 2),
        records,
        room,
        share: max_states.div_ceil(cfg.program.points.len()),
        steps,
        steps_left: steps,
        next_look: steps,
        visits: vec![(0, 0); cfg.program.points.len()],
        found,
    };
    if !sampler.found.roots.is_empty() {
        sampler.sample();
        wider.inspect(|wider| sampler.take_over(wider));
        sampler.keep_records();
    }
}

struct Sampler<'a> {
    cfg: &'a Cfg,
    found: &'a mut Collection,
    machine: Machine<'a, Answers<'a>>,
    decoder: Decoder,
    guards: Guards,
    records: Records,
    /// How many more states may be added, and how many of those are for records and new points.
    room: usize,
    reserved: usize,
    /// One point's fair share of all states.
    share: usize,
    steps: u64,
    steps_left: u64,
    /// The interrupt is next looked at when so many steps are left.
    next_look: u64,
    /// For each point, the latest run that came to it, and how often it did.
    visits: Vec<(usize, u64)>,
}

impl Sampler<'_> {
    fn sample(&mut self) {
        // The upper end of a range often bounds a loop, so that run gets more steps.
        for (pick, fifths) in [(Pick::Highest, 2), (Pick::Lowest, 1)] {
            self.machine.world.always(pick);
            let root = self.some_root();
            self.run_from(root, Witness::default(), self.steps / 5 * fifths);
        }
        for turn in 0.. {
            if self.steps_left == 0 {
                return;
            }
            self.machine.world.change_habits();
            let length = SHORTEST_RUN * luby(turn / 4 + 1);
            let has_run = match turn % 4 {
                0 => self.flip_a_guard(),
                1 => self.push_a_record(length),
                2 => self.go_on_from_a_state(length),
                _ => None,
            };
            if has_run.is_none() {
                let root = self.some_root();
                self.run_from(root, Witness::default(), length);
            }
        }
    }

    fn below(&mut self, count: usize) -> Option<usize> {
        (count > 0).then(|| self.machine.world.rng.below(count))
    }

    fn some_root(&mut self) -> StateId {
        self.machine.world.rng.pick(&self.found.roots).0
    }

    /// Every point is as likely as another, however few states it has.
    fn go_on_from_a_state(&mut self, length: u64) -> Option<()> {
        let point = PointId::new(self.below(self.cfg.program.points.len())? as u32);
        let place = self.below(self.found.at(point).len())?;
        self.run_from(self.found.at(point)[place], Witness::default(), length);
        Some(())
    }

    /// Goes on from a state that holds a record, or makes its run again with one answer changed.
    fn push_a_record(&mut self, length: u64) -> Option<()> {
        let number = self.below(self.records.len())?;
        let (holder, _) = self.records.holder(number)?;
        let (state, then) = &*holder;
        let mut answers = self.found.answers_until(then);
        if then.steps <= 2 * length
            && self.machine.world.rng.chance(50)
            && let Some(place) = self.below(then.answered.iter().sum())
        {
            let answer = answer_at(&mut answers, place)?;
            *answer = &*answer + self.machine.world.of_any_size(answer.bits() + 2);
            self.run_from(then.origin, answers, then.steps + length);
        } else {
            self.spend(then.answered.iter().sum::<usize>() as u64 / 4);
            self.machine.state.clone_from(state);
            (self.machine.world.planned, self.machine.world.given) = (Witness::default(), answers);
            self.run(then.origin, then.steps, length);
        }
        Some(())
    }

    /// Makes the run again that came nearest to flipping a guard, and moves one of its answers
    /// towards the value at which the two sides of the guard meet.
    fn flip_a_guard(&mut self) -> Option<()> {
        let (guard, (mut d0, then)) = self.guards.next_to_flip(4 + self.steps / 2_000)?;
        if then.steps > self.steps / 16 {
            return None;
        }
        let mut plan = self.found.answers_until(&then);
        let count: usize = then.answered.iter().sum();
        // A test most often depends on a recent answer.
        let recent = 1 + self.below(count)?;
        let place = count - 1 - self.below(recent.max(count.min(4)))?;
        let mut x0 = answer_at(&mut plan, place)?.clone();
        let mut x1 = &x0 + Int::from(self.machine.world.rng.pick(&[1, -1, 1, -1, 64, -64]));
        for _ in 0..SECANT_STEPS {
            *answer_at(&mut plan, place)? = x1.clone();
            let run = self.run_from(then.origin, plan.clone(), then.steps + SHORTEST_RUN);
            let is_flipped = self.guards.is_flipped(guard);
            let d1 = self.guards.distance_in(guard, run).filter(|_| !is_flipped)?;
            let given = &self.found.runs[run];
            let tried = match place.checked_sub(plan.arbitrary.len()) {
                Some(place) => given.input.get(place)?.clone(),
                None => given.arbitrary.get(place)?.clone(),
            };
            // An answer that did not move is at the end of its range, so the other way is tried.
            let next = match tried == x0 {
                true => x0.shl(1) - x1,
                false => guards::secant((&x0, &d0), (&tried, &d1))?,
            };
            (x0, d0, x1) = (tried, d1, next);
        }
        Some(())
    }

    /// Runs from a collected state, first with the `planned` answers. Gives the run's number.
    fn run_from(&mut self, origin: StateId, planned: Witness, length: u64) -> usize {
        self.found.store.decode(self.cfg, origin, &mut self.decoder, &mut self.machine.state);
        self.spend(self.found.store.code(origin).len() as u64 / 16);
        self.machine.world.planned = planned;
        self.run(origin, 0, length)
    }

    /// Goes on from the machine's state, which is `steps` from `origin`, for `length` more.
    fn run(&mut self, origin: StateId, steps: u64, length: u64) -> usize {
        let mut now = Moment { origin, run: self.found.runs.len(), steps, answered: [0; 2] };
        let is_whole_run = self.found.store.parent(origin).is_none();
        self.spend(2);
        while now.steps < steps + length && self.steps_left > 0 && !self.machine.is_finished() {
            let result = self.machine.step();
            now = Moment {
                steps: now.steps + 1,
                answered: self.machine.world.given.lengths(),
                ..now
            };
            let state = &self.machine.state;
            self.spend(1 + (state.globals.len() + state.stack.top.slots.len()) as u64 / 32);
            match result {
                Ok(()) => self.visit(now),
                Err(end) => self.note_end(origin, end),
            }
            for comparison in self.machine.world.comparisons.drain(..) {
                self.guards.note(comparison, now, is_whole_run);
            }
            if result.is_err() {
                break;
            }
        }
        self.found.runs.push(std::mem::take(&mut self.machine.world.given));
        now.run
    }

    fn spend(&mut self, steps: u64) {
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.steps_left <= self.next_look {
            self.next_look = self.steps_left.saturating_sub(BATCH);
            if self.found.options.interrupt.is_due() {
                self.give_up(Limit::Interrupt);
            }
        }
    }

    fn give_up(&mut self, limit: Limit) {
        self.found.note_cut(limit);
        self.steps_left = 0;
    }

    /// Keeps the machine's state if it is the first at its point; or if this is the run's first,
    /// second, fourth … visit there and the point has few states; or by chance, at a rate that
    /// makes the room last as long as the steps.
    fn visit(&mut self, now: Moment) {
        let point = self.cfg.node(self.machine.state.node).statement;
        let Machine { state, world, .. } = &mut self.machine;
        self.records.note(self.cfg, point, state, now, &mut world.comparisons);
        let (run, visits) = &mut self.visits[point.index()];
        (*run, *visits) = (now.run, if *run == now.run { *visits + 1 } else { 1 });
        let (held, spare) = (self.found.at(point).len(), self.room.saturating_sub(self.reserved));
        let has_memory = self.found.store.bytes() <= self.found.options.limits.memory / 6 * 5;
        let is_due = visits.is_power_of_two() && 2 * held < self.share;
        let is_lucky =
            held < 4 * self.share && world.rng.below(self.steps_left as usize + 1) < spare;
        if held == 0 || spare > 0 && has_memory && (is_due || is_lucky) {
            let state = self.machine.state.clone();
            self.keep(&state, now);
            self.spend(self.found.store.last_bytes() as u64 / 64);
        }
    }

    fn keep(&mut self, state: &State, moment: Moment) {
        let may_add = self.room > 0 && self.found.store.bytes() <= self.found.options.limits.memory;
        if let Insertion::New(_) = self.found.insert(self.cfg, state, Some(moment.origin), may_add)
        {
            self.found.sampled.push(moment);
            self.room -= 1;
        }
    }

    fn note_end(&mut self, from: StateId, end: End) {
        match end {
            End::Failed(check) if !self.found.has_failed(check) => {
                let (state, last_choices) =
                    (self.machine.state.clone(), self.machine.world.given.clone());
                self.found.failures.push(Failure { check, from, state, last_choices });
                if self.found.options.stop_at.contains(&self.cfg.check(check).kind) {
                    self.give_up(Limit::Failure);
                }
            }
            End::Limit(Limit::Interrupt) => self.give_up(Limit::Interrupt),
            End::Limit(Limit::Arithmetic) => self.steps_left = 0,
            _ => {}
        }
    }

    /// Adds the states that hold records: those of claims first, and otherwise in a random order.
    fn keep_records(&mut self) {
        let mut holders =
            Vec::from_iter((0..self.records.len()).filter_map(|it| self.records.holder(it)));
        holders.sort_by_cached_key(|(_, is_claimed)| {
            (!is_claimed, self.machine.world.rng.below(1 << 16))
        });
        for (holder, _) in holders {
            if self.room == 0 || self.found.options.interrupt.is_due() {
                return;
            }
            self.keep(&holder.0, holder.1);
        }
    }

    /// Both searches began with the same initial states, which have the same numbers.
    fn take_over(&mut self, wider: &Collection) {
        let cfg = self.cfg;
        let root_of = |state| wider.path_to(state)[0];
        let goes_on = |root: StateId, found: &Collection| {
            root.index() < found.roots.len() && !found.options.interrupt.is_due()
        };
        for failure in &wider.failures {
            let from = root_of(failure.from);
            if !self.found.has_failed(failure.check) && goes_on(from, self.found) {
                let last_choices = wider.failure_witness(cfg, failure);
                self.found.failures.push(Failure { from, last_choices, ..failure.clone() });
            }
        }
        let (mut reader, mut budget) = (wider.reader(cfg), self.steps);
        for point in cfg.program.point_ids() {
            let Some(&state) = wider.at(point).first().filter(|_| self.found.at(point).is_empty())
            else {
                continue;
            };
            let (origin, steps) = (root_of(state), wider.steps_from_root(state));
            if steps > budget || self.room == 0 || !goes_on(origin, self.found) {
                return;
            }
            budget -= steps;
            let (run, answers) = (self.found.runs.len(), wider.witness(cfg, state));
            self.keep(
                reader.read(state),
                Moment { origin, run, steps, answered: answers.lengths() },
            );
            self.found.runs.push(answers);
        }
    }
}

/// The answer at `place`, counting the arbitrary values first and then the inputs.
fn answer_at(answers: &mut Witness, place: usize) -> Option<&mut Int> {
    answers.arbitrary.iter_mut().chain(&mut answers.input).nth(place)
}

/// Term `n` of 1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, …, counted from 1.
fn luby(n: u64) -> u64 {
    let half = 1 << n.ilog2();
    if n == 2 * half - 1 { half } else { luby(n - half + 1) }
}

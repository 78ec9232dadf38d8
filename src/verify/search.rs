//! Concrete searches for a failing run. Two of them prove safety when they run out of things to try.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::cfg::{Cfg, CheckId};
use crate::concrete::{
    self, Choice, CollectOptions, End, Limits, Run, RunOptions, Samples, Witness,
};
use crate::int::Int;
use crate::interrupt::Interrupt;

/// What starting a run costs, in steps.
const STEPS_TO_START: u64 = 50;

#[derive(Clone, Copy, Debug)]
pub enum Search {
    /// Every run in turn, depth first, within so many steps in all. It keeps no states, so it
    /// suits few runs that are long.
    EveryRun { steps: u64 },
    /// Random runs, each in a style of its own.
    RandomRuns { steps: u64, steps_each: u64 },
    /// Breadth first, with wide inputs sampled. It suits many runs that share their states.
    Collection { states: usize },
}

pub enum Found {
    /// The choices of a failing run; with its check and its steps, if it was run from start to end.
    Failure((Witness, Option<(CheckId, u64)>)),
    AllStates(usize),
    AllRuns(u64),
    Nothing,
}

impl Search {
    pub fn run(self, cfg: &Cfg, goals: &[CheckId], interrupt: &Interrupt) -> Found {
        let runner = Runner { cfg, goals, interrupt };
        match self {
            Search::EveryRun { steps } => runner.every_run(steps),
            Search::RandomRuns { steps, steps_each } => runner.random_runs(steps, steps_each),
            Search::Collection { states } => runner.collection(states),
        }
    }
}

struct Runner<'a> {
    cfg: &'a Cfg,
    goals: &'a [CheckId],
    interrupt: &'a Interrupt,
}

impl Runner<'_> {
    /// One run within `budget`, which it lowers.
    fn run(
        &self,
        budget: &mut u64,
        most: u64,
        choose: &mut dyn FnMut(&Choice) -> Option<Int>,
    ) -> Run {
        let limits = Limits { steps: most.min(*budget), ..Limits::RUN };
        let options = RunOptions {
            limits,
            record: true,
            interrupt: self.interrupt.clone(),
            ..RunOptions::default()
        };
        let run = concrete::run_with(self.cfg, &options, choose);
        *budget = budget.saturating_sub(run.steps + STEPS_TO_START);
        run
    }

    fn failure(&self, run: Run) -> Option<Found> {
        let End::Failed(check) = run.end else { return None };
        self.goals
            .contains(&check)
            .then_some(Found::Failure((run.witness, Some((check, run.steps)))))
    }

    /// Tries each sequence of choices in order, the last choice changing fastest, as in an odometer.
    fn every_run(&self, mut budget: u64) -> Found {
        // For each choice of the current run, its value and its last value.
        let mut odometer: Vec<(Int, Int)> = Vec::new();
        for count in 1.. {
            // Each value that is still to be tried costs at least one run.
            let affordable = Int::from((budget / STEPS_TO_START).min(1 << 24));
            let (mut depth, mut too_many) = (0, false);
            let run = self.run(&mut budget, u64::MAX, &mut |choice| {
                if depth == odometer.len() {
                    let range =
                        choice.range().filter(|(low, high)| high - low < affordable && depth < 64);
                    too_many = range.is_none();
                    odometer.push(range?.clone());
                }
                depth += 1;
                Some(odometer[depth - 1].0.clone())
            });
            if too_many || matches!(run.end, End::Limit(_)) || self.interrupt.is_due() {
                break;
            }
            if let Some(found) = self.failure(run) {
                return found;
            }
            while odometer.pop_if(|(value, last)| value == last).is_some() {}
            let Some((value, _)) = odometer.last_mut() else { return Found::AllRuns(count) };
            *value = &*value + Int::ONE;
        }
        Found::Nothing
    }

    fn random_runs(&self, mut budget: u64, steps_each: u64) -> Found {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(budget);
        let notable = self.notable_values();
        while budget > 0 && !self.interrupt.is_due() {
            let mut style = Style::new(&mut random, &notable);
            let run = self.run(&mut budget, steps_each, &mut |choice| Some(style.answer(choice)));
            let is_the_only_run = run.choices == 0;
            if let Some(found) = self.failure(run) {
                return found;
            }
            if is_the_only_run {
                break;
            }
        }
        Found::Nothing
    }

    fn collection(&self, states: usize) -> Found {
        let cfg = self.cfg;
        let mut values = self.notable_values();
        values.sort_by_key(Int::abs);
        values.truncate(24);
        let options = CollectOptions {
            samples: Some(Samples { whole_up_to: (states as u64).isqrt(), values }),
            stop_at: self.goals.iter().map(|&goal| cfg.check(goal).kind).collect(),
            interrupt: self.interrupt.clone(),
            ..CollectOptions::with_max_states(states)
        };
        let collection = concrete::collect(cfg, &options);
        match collection.failures.iter().find(|failure| self.goals.contains(&failure.check)) {
            Some(failure) => Found::Failure((collection.failure_witness(cfg, failure), None)),
            None if collection.is_complete() => Found::AllStates(collection.state_count()),
            None => Found::Nothing,
        }
    }

    /// The program's constants and their neighbours.
    fn notable_values(&self) -> Vec<Int> {
        let constants = self.cfg.constants.iter().cloned().chain([Int::ZERO]);
        let mut values = Vec::from_iter(constants.flat_map(|c| [&c - Int::ONE, &c + Int::ONE, c]));
        values.sort_unstable();
        values.dedup();
        values
    }
}

/// How one run answers. Its own mix of kinds of value lets a run be all of one kind, as it must be
/// to stay in `while (input())` for long, or to fill an array with no zero.
struct Style<'a> {
    random: &'a mut Xoshiro256PlusPlus,
    notable: &'a [Int],
    weights: Vec<(Pick, u32)>,
    last: Int,
}

#[derive(Clone, Copy)]
enum Pick {
    Zero,
    Positive,
    Small,
    Notable,
    Repeated,
    NearAnEnd,
    Uniform,
}

impl<'a> Style<'a> {
    fn new(random: &'a mut Xoshiro256PlusPlus, notable: &'a [Int]) -> Style<'a> {
        use Pick::*;
        let picks = [Zero, Positive, Small, Notable, Repeated, NearAnEnd, Uniform];
        let mut weight =
            || if random.random_bool(0.4) { 1 << random.random_range(0..10) } else { 0 };
        let weights = picks.map(|pick| (pick, weight())).to_vec();
        Style { random, notable, weights, last: Int::ONE }
    }

    fn answer(&mut self, choice: &Choice) -> Int {
        let random = &mut *self.random;
        let pick = self
            .weights
            .choose_weighted(random, |(_, weight)| *weight)
            .map_or(Pick::Small, |w| w.0);
        let bits = random.random_range(1..12);
        let small = Int::from(random.random_range(0..1 << bits));
        let value = match (pick, choice.range()) {
            (Pick::Zero, _) => Int::ZERO,
            (Pick::Positive, _) => small + Int::ONE,
            (Pick::Small, _) => small - Int::from(1 << (bits - 1)),
            (Pick::Notable, _) => self.notable.choose(random).cloned().unwrap_or_default(),
            (Pick::Repeated, _) => self.last.clone(),
            (Pick::NearAnEnd, Some((low, _))) if random.random() => low + small.shr(2),
            (Pick::NearAnEnd, Some((_, high))) => high - small.shr(2),
            (Pick::NearAnEnd | Pick::Uniform, _) => choice.draw(random),
        };
        self.last = if choice.allows(&value) { value } else { choice.draw(random) };
        self.last.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Program;

    /// Each search would find the failure in the end, so finding nothing shows that it stopped.
    #[test]
    fn every_search_heeds_the_deadline_however_short_its_runs() {
        let text = "a = input(0, 99); b = input(0, 99); assert(a != 99 || b != 99);";
        let Program(cfg) = Program::parse(text).expect("a program");
        for search in [
            Search::EveryRun { steps: 1 << 30 },
            Search::RandomRuns { steps: 1 << 30, steps_each: 100 },
            Search::Collection { states: 1 << 20 },
        ] {
            let found = |interrupt| search.run(&cfg, &[CheckId::new(0)], &interrupt);
            assert!(matches!(found(Interrupt::default()), Found::Failure(_)), "{search:?}");
            assert!(matches!(found(Interrupt::after_polls(1)), Found::Nothing), "{search:?}");
        }
    }
}

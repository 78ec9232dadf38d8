//! Every way through one step.
//!
//! The step is taken again for each sequence of answers. The sequences are counted through like
//! the digits of an odometer, whose wheels are found as the step meets its choices.

use super::{CollectOptions, Samples};
use crate::cfg::Cfg;
use crate::concrete::{Choice, End, Limit, Limits, Machine, Witness, World};
use crate::int::Int;
use crate::state::State;

/// Samples are listed at once, so of a huge window only this many values are among them.
const MAX_SAMPLED_WINDOW: usize = 1 << 10;

pub struct Splitter<'a> {
    options: &'a CollectOptions,
    pub wheels: Vec<Wheel>,
    /// How many choices the current attempt has met.
    met: usize,
    /// Which of [`Limit::Window`] and [`Limit::Samples`] left something out.
    pub cut_by: Vec<Limit>,
}

/// One choice, with its current answer and those still to come.
pub struct Wheel {
    choice: Choice,
    answer: Int,
    rest: Candidates,
}

enum Candidates {
    Range(Int, Int),
    /// Last to first.
    Listed(Vec<Int>),
}

pub fn splitting_machine<'a>(
    cfg: &'a Cfg,
    options: &'a CollectOptions,
) -> Machine<'a, Splitter<'a>> {
    let state = State::initial(cfg, &[]);
    // The store measures every state, so the machine need not.
    let limits = Limits { memory: usize::MAX, ..options.limits };
    let mut machine = Machine::new(cfg, limits, state, Splitter::new(options));
    machine.tracks_definitions = options.definitions;
    machine
}

impl<'a> Splitter<'a> {
    pub fn new(options: &'a CollectOptions) -> Splitter<'a> {
        Splitter { options, wheels: Vec::new(), met: 0, cut_by: Vec::new() }
    }

    /// Turns to the next sequence of answers; after the last, is ready for another step.
    pub fn turn(&mut self) -> bool {
        self.met = 0;
        while let Some(wheel) = self.wheels.last_mut() {
            let next = match &mut wheel.rest {
                Candidates::Range(low, high) => next_outward(&wheel.answer, low, high),
                Candidates::Listed(values) => values.pop(),
            };
            if let Some(next) = next {
                wheel.answer = next;
                return true;
            }
            self.wheels.pop();
        }
        false
    }

    /// Adds the current answers to `witness`, and is ready for another step.
    pub fn take_answers(&mut self, witness: &mut Witness) {
        self.record(witness);
        self.wheels.clear();
        self.met = 0;
    }

    pub fn record(&self, witness: &mut Witness) {
        self.wheels.iter().for_each(|wheel| witness.record(&wheel.choice, wheel.answer.clone()));
    }

    fn candidates(&mut self, choice: &Choice) -> Candidates {
        let is_wide = |(low, high): &(Int, Int), samples: &Samples| {
            high - low >= Int::from(samples.whole_up_to)
        };
        let range = |(low, high): &(Int, Int)| Candidates::Range(low.clone(), high.clone());
        let (candidates, cut) = match (choice.range(), &self.options.samples) {
            (Some(wide), Some(samples)) if is_wide(wide, samples) => {
                (self.sample(choice, samples), Limit::Samples)
            }
            (Some(whole), _) => return range(whole),
            (None, Some(samples)) => (self.sample(choice, samples), Limit::Window),
            (None, None) => (range(&self.options.window), Limit::Window),
        };
        if !self.cut_by.contains(&cut) {
            self.cut_by.push(cut);
        }
        candidates
    }

    fn sample(&self, choice: &Choice, samples: &Samples) -> Candidates {
        let (low, high) = &self.options.window;
        let first = nearest_zero(low, high);
        let window = std::iter::successors(Some(first), |last| next_outward(last, low, high));
        let mut values: Vec<Int> =
            window.take(MAX_SAMPLED_WINDOW).chain(samples.values.iter().cloned()).collect();
        if let Some((low, high)) = choice.range() {
            values.extend([low.clone(), low + Int::ONE, high - Int::ONE, high.clone()]);
        }
        values.retain(|value| choice.allows(value));
        values.sort_by_cached_key(|value| std::cmp::Reverse((value.abs(), value.is_negative())));
        values.dedup();
        Candidates::Listed(values)
    }
}

impl World for Splitter<'_> {
    fn choose(&mut self, choice: Choice) -> Result<Int, End> {
        if self.met == self.wheels.len() {
            let mut rest = self.candidates(&choice);
            let answer = match &mut rest {
                Candidates::Range(low, high) => nearest_zero(low, high),
                Candidates::Listed(values) => values.pop().ok_or(End::Blocked)?,
            };
            self.wheels.push(Wheel { choice, answer, rest });
        }
        self.met += 1;
        Ok(self.wheels[self.met - 1].answer.clone())
    }
}

fn nearest_zero(low: &Int, high: &Int) -> Int {
    low.max(&Int::ZERO).min(high).clone()
}

/// The value after `last` in the order 0, 1, −1, 2, −2, …, so that witnesses are small.
fn next_outward(last: &Int, low: &Int, high: &Int) -> Option<Int> {
    let within = |next: Int| Some(next).filter(|next| low <= next && next <= high);
    match last.is_positive() {
        true => within(-last).or_else(|| within(last + Int::ONE)),
        false => within(Int::ONE - last).or_else(|| within(last - Int::ONE)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn going_outward_meets_each_value_of_a_range_once() {
        for (low, high) in (-5..=5).flat_map(|low| (low..=5).map(move |high| (low, high))) {
            let (a, b) = (Int::from(low), Int::from(high));
            let first = Some(nearest_zero(&a, &b));
            let met: Vec<Int> = std::iter::successors(first, |n| next_outward(n, &a, &b)).collect();
            let mut wanted: Vec<i64> = (low..=high).collect();
            wanted.sort_by_key(|&value| (value.abs(), value < 0));
            assert_eq!(met, wanted.into_iter().map(Int::from).collect::<Vec<_>>());
        }
    }
}

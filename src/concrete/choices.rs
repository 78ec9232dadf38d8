//! The choices that a program leaves open, and answers to them.

use std::borrow::Cow;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use crate::cfg::{Cfg, Start};
use crate::expr::Var;
use crate::int::Int;
use crate::syntax::{Owner, Sort};

/// An unbounded choice that is left to the seed lies this close to 0, so that loops stay short.
const DRAWN_RADIUS: i64 = 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    /// `input()`, or `input(lo, hi)` with a range that is not empty.
    Input(Option<(Int, Int)>),
    /// The first read of an arbitrary integer: in a variable, or else in a cell or a result.
    Arbitrary(Option<Var>),
}

/// The initial values and the answers that determine a run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Witness {
    /// The variables that start with a given value.
    pub set: Start,
    /// For the `input` calls, in order.
    pub input: Vec<Int>,
    /// For the other arbitrary integers, in the order in which they are first read.
    pub arbitrary: Vec<Int>,
}

/// Answers each choice from a witness while it lasts, and then from a seed.
///
/// Inputs and arbitrary values have a stream each, so reading one more of either leaves the other
/// as it was.
#[derive(Clone, Debug)]
pub struct Script<'a> {
    given: Cow<'a, Witness>,
    input: Stream,
    arbitrary: Stream,
}

#[derive(Clone, Debug)]
struct Stream {
    answered: usize,
    random: Xoshiro256PlusPlus,
}

/// A given input that its `input(lo, hi)` does not allow.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("input number {number} is {value}, which is outside input({low}, {high})")]
pub struct OutOfRange {
    /// Counted from 1.
    pub number: usize,
    pub value: Int,
    pub low: Int,
    pub high: Int,
}

/// The integer of this name that exists when a run starts: the entry function's, or else a global.
pub fn input_named(cfg: &Cfg, name: &str) -> Option<Var> {
    let variable = |var: &Var| cfg.program.variable(*var);
    let named = cfg.inputs.iter().copied().filter(|var| *variable(var).name == *name);
    let innermost = named.max_by_key(|var| variable(var).owner != Owner::Global);
    innermost.filter(|var| variable(var).sort == Sort::Int)
}

impl Choice {
    pub fn range(&self) -> Option<&(Int, Int)> {
        if let Choice::Input(range) = self { range.as_ref() } else { None }
    }

    pub fn allows(&self, value: &Int) -> bool {
        self.range().is_none_or(|(low, high)| low <= value && value <= high)
    }

    /// An answer at random.
    pub fn draw(&self, random: &mut impl Rng) -> Int {
        let near_zero = (Int::from(-DRAWN_RADIUS), Int::from(DRAWN_RADIUS));
        let (low, high) = self.range().unwrap_or(&near_zero);
        let count = high - low + Int::ONE;
        // Sixteen spare bits make the bias of the remainder negligible.
        let words = 0..(count.bits() + 16).div_ceil(62);
        let wide = words.fold(Int::ZERO, |all, _| all.shl(62) + Int::from(random.next_u64() >> 2));
        low + wide.modulo(&count)
    }
}

impl Witness {
    /// Adds the answers with which a run goes on.
    pub(crate) fn append(&mut self, later: Witness) {
        self.input.extend(later.input);
        self.arbitrary.extend(later.arbitrary);
    }

    /// How many inputs it has, and how many arbitrary values.
    pub(crate) fn lengths(&self) -> [usize; 2] {
        [self.input.len(), self.arbitrary.len()]
    }

    pub(crate) fn record(&mut self, choice: &Choice, answer: Int) {
        match choice {
            Choice::Input(_) => self.input.push(answer),
            Choice::Arbitrary(_) => self.arbitrary.push(answer),
        }
    }
}

impl<'a> Script<'a> {
    pub fn new(given: &'a Witness, seed: u64) -> Script<'a> {
        Script::with(Cow::Borrowed(given), seed)
    }

    pub fn owning(given: Witness, seed: u64) -> Script<'a> {
        Script::with(Cow::Owned(given), seed)
    }

    fn with(given: Cow<'a, Witness>, seed: u64) -> Script<'a> {
        let stream = |seed| Stream { answered: 0, random: Xoshiro256PlusPlus::seed_from_u64(seed) };
        Script { given, input: stream(seed), arbitrary: stream(!seed) }
    }

    pub fn answer(&mut self, choice: &Choice) -> Result<Int, OutOfRange> {
        let (given, stream) = match choice {
            Choice::Input(_) => (&self.given.input, &mut self.input),
            Choice::Arbitrary(_) => (&self.given.arbitrary, &mut self.arbitrary),
        };
        let given = given.get(stream.answered).cloned();
        stream.answered += 1;
        let value = given.unwrap_or_else(|| choice.draw(&mut stream.random));
        match choice.range().cloned() {
            Some((low, high)) if !choice.allows(&value) => {
                Err(OutOfRange { number: stream.answered, value, low, high })
            }
            _ => Ok(value),
        }
    }
}

//! How a sampled run answers its choices.
//!
//! Uniform answers cancel out: a loop on `input(0, 1)` ends at once, and a sum stays near zero. So
//! in each run, each place that chooses has a favourite kind of value, and mostly keeps to it.

use crate::cfg::NodeId;
use crate::concrete::{Choice, CollectOptions, End, Witness, World};
use crate::expr::Expr;
use crate::int::Int;
use crate::random::Rng;

/// A kind of value.
#[derive(Clone, Copy)]
pub enum Pick {
    Lowest,
    Highest,
    Uniform,
    InWindow,
    /// Its number of digits is uniform.
    AnySize,
    /// One of the program's constants, or next to one.
    Constant,
    /// The answer to the choice before, or next to it.
    Repeated,
}

const PICKS: [Pick; 10] = {
    use Pick::*;
    [Lowest, Lowest, Highest, Highest, Uniform, InWindow, AnySize, AnySize, Constant, Repeated]
};

/// The places that choose share this many favourites.
const FAVOURITES: usize = 13;

/// A test that a step evaluated: the address of its expression, its truth, and its left side less
/// its right side.
pub type Comparison = (usize, bool, Int);

pub struct Answers<'a> {
    pub rng: Rng,
    constants: &'a [Int],
    window: Choice,
    /// What stands in for the range of an unbounded choice: well past every constant.
    far: (Int, Int),
    max_bits: u64,
    favourites: [Pick; FAVOURITES],
    /// The percentage of answers that are of the favourite kind.
    loyalty: u32,
    /// The place that chooses next: its node, plus the choices that were made there.
    place: usize,
    last: Int,
    /// The first answers. One that its choice does not allow is moved into the range.
    pub planned: Witness,
    pub given: Witness,
    /// Those of the current step.
    pub comparisons: Vec<Comparison>,
}

impl<'a> Answers<'a> {
    pub fn new(constants: &'a [Int], options: &CollectOptions) -> Answers<'a> {
        let largest = constants.iter().map(Int::abs).max().unwrap_or_default();
        let far = largest.shl(1) + Int::from(100);
        Answers {
            rng: Rng::new(options.seed, 0),
            constants,
            window: Choice::Input(Some(options.window.clone())),
            far: (-&far, far),
            max_bits: options.limits.bits.max(63),
            favourites: [Pick::Uniform; FAVOURITES],
            loyalty: 0,
            place: 0,
            last: Int::ZERO,
            planned: Witness::default(),
            given: Witness::default(),
            comparisons: Vec::new(),
        }
    }

    /// Draws new favourites.
    pub fn change_habits(&mut self) {
        self.favourites = std::array::from_fn(|_| self.rng.pick(&PICKS));
        self.loyalty = self.rng.pick(&[100, 100, 95, 70, 0]);
    }

    pub fn always(&mut self, pick: Pick) {
        (self.favourites, self.loyalty) = ([pick; FAVOURITES], 100);
    }

    /// An integer of at most so many bits, of either sign.
    pub fn of_any_size(&mut self, bits: u64) -> Int {
        let most = 1 << self.rng.below(bits.clamp(1, 62) as usize + 1);
        self.rng.range(-most..=most).into()
    }

    fn draw(&mut self, choice: &Choice) -> Int {
        let is_loyal = self.rng.chance(self.loyalty);
        let pick =
            if is_loyal { self.favourites[self.place % FAVOURITES] } else { self.rng.pick(&PICKS) };
        let (low, high) = choice.range().unwrap_or(&self.far).clone();
        let nudge = Int::from(self.rng.pick(&[0, 0, 1, -1]));
        let value = match pick {
            Pick::Lowest => return low,
            Pick::Highest => return high,
            Pick::Uniform => None,
            Pick::InWindow => Some(self.window.draw(self.rng.source())),
            Pick::AnySize => Some(self.of_any_size(high.bits().max(low.bits()))),
            Pick::Constant if self.constants.is_empty() => Some(nudge),
            Pick::Constant => Some(self.rng.pick(self.constants) + nudge),
            Pick::Repeated => Some(&self.last + nudge),
        };
        let allowed =
            value.into_iter().flat_map(|it| [it.clone(), -it]).find(|it| choice.allows(it));
        allowed.unwrap_or_else(|| Choice::Input(Some((low, high))).draw(self.rng.source()))
    }
}

impl World for Answers<'_> {
    const COMPARES: bool = true;

    fn choose(&mut self, choice: Choice) -> Result<Int, End> {
        let planned = match choice {
            Choice::Input(_) => self.planned.input.get(self.given.input.len()),
            Choice::Arbitrary(_) => self.planned.arbitrary.get(self.given.arbitrary.len()),
        };
        let value = planned.cloned().unwrap_or_else(|| self.draw(&choice));
        self.last = match choice.range() {
            Some((low, high)) => value.clamp(low.clone(), high.clone()),
            None if value.bits() > self.max_bits => self.window.draw(self.rng.source()),
            None => value,
        };
        self.place += 1;
        self.given.record(&choice, self.last.clone());
        Ok(self.last.clone())
    }

    fn compare(&mut self, test: &Expr, holds: bool, distance: Int) {
        self.comparisons.push((std::ptr::from_ref(test).addr(), holds, distance));
    }

    fn arrive(&mut self, node: NodeId) {
        self.place = 3 * node.index();
    }
}

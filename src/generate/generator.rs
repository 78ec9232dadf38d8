//! What the generator remembers while it writes a program, and how it draws a rule of the grammar.
//!
//! The rules themselves are in the files beside this one, one file for each part of the language.

use super::features::{Feature, Features};
use super::samples::Runs;
use super::symbols::{Kind, Signature, Variable};
use crate::int::Int;
use crate::random::Rng;
use crate::syntax::Name;
use crate::syntax::tree::{Expr, Function};

/// The values that the generator expects to be tried for an unbounded choice.
pub const WINDOW: std::ops::RangeInclusive<i64> = -2..=2;

pub struct Generator<'a> {
    pub rng: &'a mut Rng,
    pub features: Features,
    /// The globals, then the locals in scope, outermost first.
    pub variables: Vec<Variable>,
    pub global_count: usize,
    /// Cells that hold a reference which is believed not to be `null`.
    pub valid: Vec<(Kind, Expr)>,
    /// The sample runs that reach the place being written.
    pub active: Runs,
    pub around: Surroundings,
    pub signatures: Vec<Signature>,
    pub functions: Vec<Function>,
    /// The constants used so far, near which later ones like to fall.
    pub constants: Vec<Int>,
    /// The multipliers and divisors used so far, which later ones like to share a factor with.
    pub factors: Vec<i64>,
    /// The variable that was assigned last, which later expressions like to read.
    pub latest: Option<Name>,
    pub labels: usize,
    /// How many more statements to write.
    pub fuel: u32,
    /// By what factor later choices may still multiply the number of runs.
    pub run_budget: i64,
}

/// What surrounds the place being written.
#[derive(Clone, Default)]
pub struct Surroundings {
    pub function: Option<usize>,
    pub nesting: u32,
    pub loops: u32,
    pub can_break: bool,
    pub can_continue: bool,
    /// Labels further on.
    pub exits: Vec<Name>,
    /// The functions that a recursive call from here may enter.
    pub cycle: Vec<usize>,
}

/// A production: its weight, the feature that it needs, and how to write it where it applies.
pub type Rule<T> = (usize, Feature, fn(&mut Generator) -> Option<T>);

impl<'a> Generator<'a> {
    pub fn new(rng: &'a mut Rng, features: Features, fuel: u32) -> Generator<'a> {
        Generator {
            rng,
            features,
            variables: Vec::new(),
            global_count: 0,
            valid: Vec::new(),
            active: Runs::ALL,
            around: Surroundings::default(),
            signatures: Vec::new(),
            functions: Vec::new(),
            constants: Vec::new(),
            factors: Vec::new(),
            latest: None,
            labels: 0,
            fuel,
            // Each run passes most statements, so a longer program affords fewer runs.
            run_budget: (30 / i64::from(fuel)).max(6),
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    pub fn sometimes(&mut self, feature: Feature, percent: u32) -> bool {
        self.has(feature) && self.rng.chance(percent)
    }

    /// Draws rules by weight until one applies, giving up after a few.
    pub fn apply<T>(&mut self, rules: &[Rule<T>]) -> Option<T> {
        let features = self.features;
        let allowed = || rules.iter().filter(|(_, feature, _)| features.has(*feature));
        let total = Some(allowed().map(|(weight, ..)| weight).sum()).filter(|&total| total > 0)?;
        (0..4).find_map(|_| {
            let (ticket, mut passed) = (self.rng.below(total), 0);
            let (.., write) = allowed().find(|(weight, ..)| {
                passed += weight;
                ticket < passed
            })?;
            write(self)
        })
    }

    /// Accounts for a choice among `count` values, unless that would make too many runs.
    pub fn afford(&mut self, count: i64) -> Option<()> {
        let factor = count.pow(1 + self.around.loops.min(2));
        (factor <= self.run_budget).then(|| self.run_budget /= factor)
    }
}

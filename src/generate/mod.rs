//! Random programs that really run.
//!
//! The generator is a weighted grammar. Two ideas make its programs worth running:
//!
//! - Each program draws its own subset of the features, so that a rare construct is common in some
//!   programs (swarm testing: Groce, Zhang, Eide, Chen and Regehr, 2012).
//! - It follows a few imagined runs as it writes (see `samples`), and picks tests that split them,
//!   claims that they meet, and divisors and indices that do not stop them.

mod calls;
mod conditions;
mod expressions;
mod features;
mod loops;
mod memory;
mod samples;
mod scope;
pub mod shrink;
mod statements;
#[cfg(test)]
mod tests;
mod used;

pub use features::{Feature, Features};

use crate::int::Int;
use crate::random::Rng;
use crate::syntax::tree::{Block, Expr, Function};
use crate::syntax::{Name, Tree};
use calls::Signature;
use samples::Runs;
use scope::{Kind, Variable};

/// The values that the generator expects to be tried for an unbounded choice.
pub const WINDOW: std::ops::RangeInclusive<i64> = -2..=2;

/// A random program that uses only `allowed` features.
pub fn generate(rng: &mut Rng, allowed: Features) -> Tree {
    let features = mix(rng, allowed);
    // Small programs find as much and cost far less; a few large ones mix more features.
    let statements = rng.pick(&[1, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 8, 12]);
    Generator::new(rng, features, statements).program()
}

/// The features of one program.
fn mix(rng: &mut Rng, allowed: Features) -> Features {
    use Feature::*;
    let (memory, calls) = (rng.chance(30), rng.chance(25));
    let share = |feature| match feature {
        If | While => 85,
        Input => 93,
        Uninitialized if !allowed.has(Input) => 93,
        Relations | Scale => 60,
        Arrays | Pointers | Records => 48 * u32::from(memory),
        Functions => 80 * u32::from(calls),
        Recursion => 45 * u32::from(calls),
        Multiply | Divide | Logic | Assume | Effects => 40,
        Big => 20,
        Print => 10,
        _ => 25,
    };
    // Where few features are allowed, each is wanted more often.
    let left_out = (Feature::ALL.len() - allowed.iter().count()) as u32;
    allowed.iter().filter(|&feature| rng.chance(share(feature) + 2 * left_out)).collect()
}

struct Generator<'a> {
    rng: &'a mut Rng,
    features: Features,
    /// The globals, then the locals in scope, outermost first.
    variables: Vec<Variable>,
    global_count: usize,
    /// Cells that hold a reference which is believed not to be `null`.
    valid: Vec<(Kind, Expr)>,
    /// The imagined runs that come by the place being written.
    active: Runs,
    place: Place,
    signatures: Vec<Signature>,
    functions: Vec<Function>,
    /// The constants used so far, near which later ones like to fall.
    constants: Vec<Int>,
    /// The multipliers and divisors used so far, which later ones like to share a factor with.
    factors: Vec<i64>,
    /// The variable that was assigned last, which later expressions like to read.
    latest: Option<Name>,
    labels: usize,
    /// How many more statements to write.
    fuel: u32,
    /// By what factor later choices may still multiply the number of runs.
    spread: i64,
}

/// What surrounds the place being written.
#[derive(Clone, Default)]
struct Place {
    function: Option<usize>,
    nesting: u32,
    loops: u32,
    can_break: bool,
    can_continue: bool,
    /// Labels further on.
    exits: Vec<Name>,
    /// The functions that a recursive call from here may enter.
    cycle: Vec<usize>,
}

/// A production: its weight, the feature that it needs, and how to write it where it applies.
type Rule<T> = (usize, Feature, fn(&mut Generator) -> Option<T>);

impl<'a> Generator<'a> {
    fn new(rng: &'a mut Rng, features: Features, fuel: u32) -> Generator<'a> {
        Generator {
            rng,
            features,
            variables: Vec::new(),
            global_count: 0,
            valid: Vec::new(),
            active: Runs::ALL,
            place: Place::default(),
            signatures: Vec::new(),
            functions: Vec::new(),
            constants: Vec::new(),
            factors: Vec::new(),
            latest: None,
            labels: 0,
            fuel,
            // Each run passes most statements, so a longer program affords fewer runs.
            spread: (30 / i64::from(fuel)).max(6),
        }
    }

    fn program(mut self) -> Tree {
        if Features::MEMORY.iter().skip(1).any(|feature| self.has(feature)) {
            // Leaves room for the cells that are read before they are assigned.
            self.spread = (self.spread / 2).max(3);
        }
        let mut body = self.globals();
        if self.sometimes(Feature::Functions, 20) {
            self.main();
        } else {
            body.extend(self.rest());
        }
        Tree { structs: Vec::new(), functions: self.functions, body }
    }

    /// Statements until the fuel is spent.
    fn rest(&mut self) -> Block {
        self.statements(u32::MAX)
    }

    fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    fn sometimes(&mut self, feature: Feature, percent: u32) -> bool {
        self.has(feature) && self.rng.chance(percent)
    }

    /// Draws rules by weight until one applies, giving up after a few.
    fn apply<T>(&mut self, rules: &[Rule<T>]) -> Option<T> {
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
    fn afford(&mut self, count: i64) -> Option<()> {
        let factor = count.pow(1 + self.place.loops.min(2));
        (factor <= self.spread).then(|| self.spread /= factor)
    }
}

impl quickcheck::Arbitrary for Tree {
    fn arbitrary(source: &mut quickcheck::Gen) -> Tree {
        let mut rng = Rng::new(u64::arbitrary(source), u64::arbitrary(source));
        generate(&mut rng, Features::ALL)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Tree>> {
        Box::new(shrink::smaller_programs(self.clone()))
    }
}

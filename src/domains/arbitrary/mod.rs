//! Random abstract values that shrink, for the laws and for `quickcheck`.

mod generator;
mod recipe;
mod shrink;
#[cfg(test)]
mod tests;

use std::fmt;

pub use generator::Generator;
use quickcheck::{Arbitrary, Gen};
pub use recipe::{Point, Recipe, Step, VARS, alpha, name, spell_set};
pub use shrink::Shrink;

use super::{Congruence, Domain, Interval, KnownBits, Numeric, ValueDomain};
use crate::expr::Expr;
use crate::int::Int;
use crate::lattice::Thresholds;
use crate::random::Rng;

/// A random state of any domain, held as the few operations that build it from ⊤ or from α of some
/// states. It speaks of the variables 0, 1 and 2, as a random [`Expr`] does, and shrinks to fewer
/// and simpler operations.
///
/// ```
/// use quickcheck::QuickCheck;
/// use soundcheck::domains::StateRecipe;
/// use soundcheck::{Domain, Lattice};
///
/// fn join_is_an_upper_bound(a: StateRecipe, b: StateRecipe) -> bool {
///     let octagons = Domain::named("octagon").unwrap();
///     let (a, b) = (a.build(&octagons), b.build(&octagons));
///     a.leq(&a.join(&b)) && b.leq(&a.join(&b))
/// }
/// QuickCheck::new().tests(50).quickcheck(join_is_an_upper_bound as fn(_, _) -> bool);
/// ```
#[derive(Clone)]
pub struct StateRecipe(Recipe);

impl StateRecipe {
    /// The state that the operations make in `domain`.
    pub fn build(&self, domain: &Domain) -> Numeric {
        self.0.build(domain, &Thresholds::NONE)
    }
}

/// The operations, such as `⊤; assume(x < 0); y = x + 1`.
impl fmt::Debug for StateRecipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}

impl Shrink for StateRecipe {
    fn simpler(&self) -> Vec<StateRecipe> {
        self.0.simpler_in(StateRecipe).collect()
    }
}

macro_rules! arbitrary {
    ($($type:ty: $draw:expr;)*) => {$(
        impl Arbitrary for $type {
            fn arbitrary(source: &mut Gen) -> Self {
                let draw: fn(&mut Generator) -> Self = $draw;
                draw(&mut Generator::new(Rng::new(u64::arbitrary(source), u64::arbitrary(source))))
            }

            fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
                Box::new(self.simpler().into_iter())
            }
        }
    )*};
}

arbitrary! {
    Int: Generator::integer;
    Expr: |draw| if draw.rng.chance(50) { draw.condition(2) } else { draw.expression(2) };
    Interval: |draw| if draw.rng.chance(3) { Interval::BOTTOM } else { draw.range() };
    Congruence: |draw| match draw.rng.below(30) {
        0 => Congruence::BOTTOM,
        1..6 => Congruence::of(&draw.integer()),
        _ => draw.class(),
    };
    KnownBits: |draw| match draw.rng.chance(3) {
        true => KnownBits::BOTTOM,
        false => KnownBits::new(draw.integer(), draw.integer()),
    };
    StateRecipe: |draw| StateRecipe(draw.recipe(3));
}

//! Whole programs: which features one uses, how long it is, and its outline.

use super::features::{Feature, Features};
use super::generator::Generator;
use crate::random::Rng;
use crate::syntax::Tree;
use crate::syntax::tree::Block;

/// A random program that uses only `allowed` features.
pub fn generate(rng: &mut Rng, allowed: Features) -> Tree {
    let features = draw_features(rng, allowed);
    // Small programs find as much and cost far less; a few large ones mix more features.
    let statements = rng.pick(&[1, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 8, 12]);
    let tree = Generator::new(rng, features, statements).program();
    // The rules for memory and calls write some tests of their own, such as `p != null`.
    if allowed.has(Feature::GeneralTests) || allowed.admit(&tree) {
        tree
    } else {
        generate(rng, allowed)
    }
}

/// Draws the features of one program.
fn draw_features(rng: &mut Rng, allowed: Features) -> Features {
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
    let left_out = (Features::ALL.whole().count() - allowed.whole().count()) as u32;
    let drawn = allowed.whole().filter(|&feature| rng.chance(share(feature) + 2 * left_out));
    allowed.and(drawn.collect())
}

impl Generator<'_> {
    fn program(mut self) -> Tree {
        if [Feature::Arrays, Feature::Pointers, Feature::Records].iter().any(|&it| self.has(it)) {
            // Leaves room for the cells that are read before they are assigned.
            self.run_budget = (self.run_budget / 2).max(3);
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
    pub(super) fn rest(&mut self) -> Block {
        self.statements(u32::MAX)
    }
}

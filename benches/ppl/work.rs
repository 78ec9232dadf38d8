//! The operation sequences. An inclusion test follows each join, as it does in an analysis.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::script::{Form, Op, Script};

struct Dice {
    rng: Xoshiro256PlusPlus,
    variables: u32,
}

impl Dice {
    fn new(variables: u32) -> Dice {
        Dice { rng: Xoshiro256PlusPlus::seed_from_u64(variables.into()), variables }
    }

    fn sign(&mut self) -> i64 {
        if self.rng.random() { 1 } else { -1 }
    }

    fn two_variables(&mut self) -> (u32, u32) {
        let first = self.rng.random_range(0..self.variables);
        (first, (first + self.rng.random_range(1..self.variables)) % self.variables)
    }
}

/// Closes a system that relates all the variables, then assigns in a copy and joins it back.
pub fn dense_octagons(variables: u32) -> Script {
    let (mut dice, mut steps) = (Dice::new(variables), Vec::new());
    // With these multiples no bound is a fraction, so the peer's rational closure is tight too.
    let constant = |dice: &mut Dice| 64 * dice.rng.random_range(1..50);
    for _ in 0..8 {
        let constraint = |_| {
            let (x, y) = dice.two_variables();
            Form::new(&[(x, dice.sign()), (y, dice.sign())], -constant(&mut dice))
        };
        steps.extend([(0, Op::Top), (0, Op::Assume((0..6 * variables).map(constraint).collect()))]);
        for _ in 0..4 {
            let ((x, y), (z, _)) = (dice.two_variables(), dice.two_variables());
            steps.extend([
                (1, Op::Copy(0)),
                (1, Op::Assign(x, Form::new(&[(y, dice.sign())], constant(&mut dice)))),
                (1, Op::Assign(z, Form::new(&[(z, 1)], constant(&mut dice)))),
                (0, Op::Join(1)),
                (1, Op::Covers(0)),
            ]);
        }
    }
    steps.push((0, Op::Keep));
    Script { variables, steps }
}

/// From `0 ≤ x₀ ≤ x₁ ≤ … ≤ 10`, three times: assigns in a copy, and takes the hull with it.
pub fn dense_polyhedra(variables: u32) -> Script {
    let (mut dice, mut steps) = (Dice::new(variables), Vec::new());
    let mut chain = vec![Form::new(&[(0, -1)], 0), Form::new(&[(variables - 1, 1)], -10)];
    chain.extend((1..variables).map(|x| Form::new(&[(x - 1, 1), (x, -1)], 0)));
    for _ in 0..10 {
        steps.extend([(0, Op::Top), (0, Op::Assume(chain.clone()))]);
        for _ in 0..3 {
            let ((x, y), (z, w)) = (dice.two_variables(), dice.two_variables());
            steps.extend([
                (1, Op::Copy(0)),
                (1, Op::Assign(x, Form::new(&[(x, 1), (y, dice.sign())], dice.sign()))),
                (1, Op::Assign(z, Form::new(&[(w, dice.sign())], 2 * dice.sign()))),
                (0, Op::Join(1)),
                (0, Op::Covers(1)),
            ]);
        }
        steps.push((0, Op::Keep));
    }
    Script { variables, steps }
}

/// The analysis of a loop in which each pair may take a step: `if (x < 100 && …) { x += 1; y +=
/// slope; }`. One pass widens, and the next finds the head stable.
pub fn loop_over_pairs(pairs: u32, slope: i64) -> Script {
    let [entry, head, body, branch] = [0, 1, 2, 3];
    let mut steps: Vec<_> =
        (0..2 * pairs).map(|var| (entry, Op::Assign(var, Form::new(&[], 0)))).collect();
    steps.push((head, Op::Copy(entry)));
    for last_step in [Op::Widen(body), Op::Copy(body)] {
        steps.push((body, Op::Copy(head)));
        for (x, y) in (0..pairs).map(|pair| (2 * pair, 2 * pair + 1)) {
            steps.extend([
                (branch, Op::Copy(body)),
                (branch, Op::Assume(vec![Form::new(&[(x, 1)], -99)])),
                (branch, Op::Assign(x, Form::new(&[(x, 1)], 1))),
                (branch, Op::Assign(y, Form::new(&[(y, 1)], slope))),
                (body, Op::Join(branch)),
            ]);
        }
        steps.extend([
            (body, Op::Join(entry)),
            (head, Op::Covers(body)),
            (head, last_step),
            (head, Op::Keep),
        ]);
    }
    Script { variables: 2 * pairs, steps }
}

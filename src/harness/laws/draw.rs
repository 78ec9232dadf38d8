//! Random cases.

use super::case::{Case, Scale, follower};
use crate::domains::arbitrary::{Generator, Step};
use crate::expr::{CompareOp, Expr};
use crate::int::Int;
use crate::random::Rng;

/// One case in this many is also a large one.
pub const LARGE_EVERY: usize = 50;

pub fn case(seed: u64, number: usize) -> Case {
    let mut draw = Generator::new(Rng::new(seed, number as u64));
    let values = [3, 3, 2].map(|depth| draw.recipe(depth));
    let mut steps = vec![draw.projection(), draw.restriction()];
    for _ in 0..3 {
        steps.extend([draw.assignment(), Step::Assume(draw.condition(2))]);
    }
    let body = draw.some(1, 3, small_assignment);
    let thresholds =
        if draw.rng.chance(30) { draw.some(1, 3, Generator::integer) } else { Vec::new() };
    Case {
        values,
        set: draw.some(1, 4, Generator::point),
        steps,
        body,
        thresholds: thresholds.into_iter().collect(),
        scale: (number + 1)
            .is_multiple_of(LARGE_EVERY)
            .then(|| scale(&mut draw, number / LARGE_EVERY)),
    }
}

/// Twenty large cases have strides of 6 to 63 bits, of which the first few already lie far apart,
/// and every exponent to past the range of `f64`.
fn scale(draw: &mut Generator, number: usize) -> Scale {
    let term = |draw: &mut Generator| {
        let var = follower(draw.var(), draw.rng.below(2));
        Expr::from(draw.rng.pick(&[-2, -1, 1, 2])) * var.into()
    };
    let test = |draw: &mut Generator| {
        let sum = draw.some(2, 3, term).into_iter().fold(Expr::from(0), |sum, term| sum + term);
        Step::Assume(sum.compare(CompareOp::Le, draw.rng.range(-3..=3).into()))
    };
    Scale {
        size: [70, 20][number % 2],
        tests: draw.some(12, 12, test),
        stride: Int::power_of_two(63 - 3 * (number * 7 % 20) as u32) - Int::ONE,
        dimensions: 5 + number % 5,
        exponents: (number as u32 % 20..1100).step_by(20).collect(),
        lows: draw.some(6, 6, |draw| draw.rng.range(-9..=9)),
    }
}

fn small_assignment(draw: &mut Generator) -> Step {
    let (x, y, offset) = (Expr::from(draw.var()), Expr::from(draw.var()), draw.rng.range(-2..=2));
    let value = match draw.rng.below(8) {
        0 => x + y,
        1 => -x,
        2 => Expr::from(2) * x,
        _ => x,
    };
    Step::Assign(draw.var(), value + offset.into())
}

//! Implication between conditions that are written as text.

use crate::expr::{BinaryOp, CompareOp, Expr, Var};
use crate::int::Int;
use crate::logic::implication::*;
use crate::random::Rng;
use crate::syntax::parse_expression;

fn condition(text: &str) -> Expr {
    let var = |name: &str| "xyz".find(name).map(|index| Var::new(index as u32));
    Expr::from_syntax(&parse_expression(text).unwrap(), &var).unwrap()
}

fn decide(premise: &str, conclusion: &str) -> Implication {
    implies(&condition(premise), &condition(conclusion))
}

#[test]
fn spellings_of_one_meaning_imply_each_other() {
    for (a, b) in [
        ("x > 0", "2 * x >= 1"),
        ("x % 2 != 0", "(x - 1) % 2 == 0"),
        ("x % 6 == 0", "x % 2 == 0 && x % 3 == 0"),
        ("x == 0 || x == 3 || x == 6", "x % 3 == 0 && x >= -2 && x <= 8"),
        ("y == 2 * x && y >= 1", "x > 0 && y - x == x"),
        ("x / 3 == 0", "x > -3 && x < 3"),
        ("(x > y ? x : y) <= 4", "x <= 4 && y <= 4"),
        // Pugh's example, which has rational solutions and no integer one.
        ("27 <= 11*x + 13*y && 11*x + 13*y <= 45 && -10 <= 7*x - 9*y && 7*x - 9*y <= 4", "false"),
    ] {
        assert_eq!([decide(a, b), decide(b, a)], [const { Implication::Proved }; 2], "{a}");
    }
}

#[test]
fn a_difference_is_found_however_far_away() {
    for (a, b) in [
        ("x % 2 != 0", "x % 2 == 1"),
        ("x >= 0", "x != 123456789012345678901234567890"),
        ("y == 1009 * x", "y != 997 * z + 1 || x < 5000"),
        ("true", "x / y == x / y"),
        ("x >= 0", "x * x != 9"),
    ] {
        assert!(matches!(decide(a, b), Implication::Refuted(_)), "{a} and {b}");
    }
}

#[test]
fn what_is_not_linear_is_left_open() {
    assert_eq!(decide("true", "x * x >= 0"), Implication::Open);
    assert_eq!(decide("true", "x * x != 1000002000001"), Implication::Open);
}

fn random_condition(rng: &mut Rng, depth: u32) -> Expr {
    if depth > 0 && rng.chance(70) {
        let [a, b] = [(); 2].map(|()| random_condition(rng, depth - 1));
        return if rng.chance(70) { a.and(b) } else { a.or(b) };
    }
    let terms = (0..3).map(|var| Expr::from(rng.range(-7..=7)) * Var::new(var).into());
    let sum = terms.reduce(|a, b| a + b).unwrap();
    let (op, divisor) = (rng.pick(&[BinaryOp::Div, BinaryOp::Rem]), rng.pick(&[2, 3, -4]));
    let side = if rng.chance(25) { sum.binary(op, divisor.into()) } else { sum };
    side.compare(rng.pick(&CompareOp::ALL), rng.range(-6..=6).into())
}

#[test]
fn in_a_box_it_agrees_with_enumeration() {
    let cube = condition("-2 <= x && x <= 2 && -2 <= y && y <= 2 && -2 <= z && z <= 2");
    let (mut proved, mut refuted) = (0, 0);
    for number in 0..300 {
        let mut rng = Rng::new(0, number);
        let premise = cube.clone().and(random_condition(&mut rng, 2));
        let conclusion = random_condition(&mut rng, 1);
        let holds = (0..125_i64).all(|code| {
            let state = |var: Var| Int::from(code / 5_i64.pow(var.0) % 5 - 2);
            premise.holds(&state) == Ok(false) || conclusion.holds(&state) == Ok(true)
        });
        match implies(&premise, &conclusion) {
            Implication::Proved if holds => proved += 1,
            Implication::Refuted(_) if !holds => refuted += 1,
            Implication::Open if holds => {}
            wrong => panic!("case {number}: {wrong:?}"),
        }
    }
    assert!(proved > 30 && proved + refuted > 290, "{proved} proved, {refuted} refuted");
}

//! Wrong arithmetic on ranges and residue classes.

use crate::domains::value::{Congruence, Interval, ValueDomain};
use crate::expr::BinaryOp;
use crate::int::Int;
use crate::lattice::Lattice;

fn ends(range: &Interval) -> Option<(&Int, &Int)> {
    range.low().zip(range.high())
}

/// `[a op c, b op d]`, as if `op` were increasing in both operands.
fn end_with_end(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    let ((a, b), (c, d)) = (ends(x)?, ends(y)?);
    Some(Interval::between(op.apply(a, c).ok()?, op.apply(b, d).ok()?))
}

/// The hull of `operator` at the four corners.
fn corners(x: &Interval, y: &Interval, operator: fn(&Int, &Int) -> Int) -> Option<Interval> {
    let ((a, b), (c, d)) = (ends(x)?, ends(y)?);
    let results = [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| Interval::of(&operator(x, y)));
    results.into_iter().reduce(|all, one| all.join(&one))
}

pub fn mul_two_corners(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    let ((a, b), (c, d)) = (ends(x).filter(|_| op == BinaryOp::Mul)?, ends(y)?);
    let product = |x, y| Interval::binary(op, &Interval::of(x), &Interval::of(y));
    Some(product(a, c).join(&product(b, d)))
}

/// With ∞ · 0 = +∞, all four corners of ⊤ · 0 are +∞, and nothing lies between them.
pub fn mul_infinity_zero(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    let vanishes =
        |x: &Interval, y: &Interval| *x == Interval::TOP && *y == Interval::of(&Int::ZERO);
    (op == BinaryOp::Mul && (vanishes(x, y) || vanishes(y, x))).then_some(Interval::BOTTOM)
}

pub fn sub_same_ends(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    (op == BinaryOp::Sub).then(|| end_with_end(op, x, y))?
}

pub fn and_by_ends(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    (op == BinaryOp::BitAnd).then(|| end_with_end(op, x, y))?
}

pub fn div_negative_divisor(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    let straddles = x.contains(&Int::ONE) && x.contains(&-Int::ONE);
    (op == BinaryOp::Div && straddles && y.leq(&Interval::NEGATIVE))
        .then(|| end_with_end(op, x, y))?
}

pub fn div_rounds_down(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    (op == BinaryOp::Div && !y.contains(&Int::ZERO)).then(|| corners(x, y, Int::div_floor))?
}

pub fn shr_truncates(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    let power = || Interval::binary(BinaryOp::Shl, &Interval::of(&Int::ONE), y);
    (op == BinaryOp::Shr).then(|| Interval::binary(BinaryOp::Div, x, &power()))
}

pub fn bounds_wrap(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    let half = Int::power_of_two(63);
    let wrap = |n: &Int| (n + &half).modulo(&half.shl(1)) - &half;
    let exact = Interval::binary(op, x, y);
    Some(Interval::new(exact.low().map(wrap), exact.high().map(wrap)))
        .filter(|wrapped| *wrapped != exact && !exact.is_bottom())
}

pub fn rem_euclidean(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    let (x, y) = (x.as_constant()?, y.as_constant()?);
    (op == BinaryOp::Rem && !y.is_zero()).then(|| Interval::of(&x.modulo(y)))
}

pub fn sign_division(op: BinaryOp, x: &Interval, y: &Interval) -> Option<Interval> {
    let signed = |range: &Interval| !range.contains(&Int::ZERO);
    (op == BinaryOp::Div && signed(x) && signed(y)).then(|| x * y)
}

/// The class of `x`, and a constant `y` that divides its modulus.
fn dividing<'a>(x: &'a Congruence, y: &'a Congruence) -> Option<(&'a Int, &'a Int, &'a Int)> {
    let ((modulus, residue), divisor) = (x.parts()?, y.as_constant()?);
    (!modulus.is_zero() && modulus.modulo(divisor).is_zero()).then_some((modulus, residue, divisor))
}

pub fn congruence_rem_sign(op: BinaryOp, x: &Congruence, y: &Congruence) -> Option<Congruence> {
    let (_, residue, divisor) = dividing(x, y).filter(|_| op == BinaryOp::Rem)?;
    Some(Congruence::of(&residue.modulo(divisor)))
}

pub fn congruence_division(op: BinaryOp, x: &Congruence, y: &Congruence) -> Option<Congruence> {
    let (modulus, residue, divisor) = dividing(x, y).filter(|_| op == BinaryOp::Div)?;
    Some(Congruence::new(modulus.checked_div(divisor)?, residue.checked_div(divisor)?))
}

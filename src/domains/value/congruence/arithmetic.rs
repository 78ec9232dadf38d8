//! The operators on residue classes, forward and backward.

use super::class::{Congruence, divides};
use crate::domains::value::domain::join_all;
use crate::domains::value::{Interval, ValueDomain};
use crate::expr::{BinaryOp, NoResult};
use crate::int::Int;
use crate::lattice::Lattice;

/// A constant is divided or shifted by each member that matters if there are at most this many.
const FEW: usize = 64;

pub fn forward(op: BinaryOp, x: &Congruence, y: &Congruence) -> Congruence {
    let (Some((m, r)), Some((n, s))) = (x.parts(), y.parts()) else { return Congruence::BOTTOM };
    match op {
        _ if m.is_zero() && n.is_zero() => exactly(op, r, s),
        BinaryOp::Add => Congruence::new(m.gcd(n), r + s),
        BinaryOp::Sub => Congruence::new(m.gcd(n), r - s),
        BinaryOp::Mul => Congruence::within_limit((m * n.gcd(s)).gcd(&(n * r)), r * s),
        BinaryOp::Div | BinaryOp::Rem => division(op, (m, r), y),
        BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => bitwise(op, (m, r), (n, s)),
        BinaryOp::Shl => forward(BinaryOp::Mul, x, &powers_of_two(y)),
        BinaryOp::Shr => shift_right((m, r), y),
    }
}

/// Classes that hold each operand, given that `x op y` lies in `result`.
pub fn backward(
    op: BinaryOp,
    x: &Congruence,
    y: &Congruence,
    result: &Congruence,
) -> (Congruence, Congruence) {
    use BinaryOp::*;
    let factor = |other: &Congruence| {
        other.as_constant().map_or(Congruence::TOP, |factor| result.divided_exactly(factor))
    };
    // A mask lets its low run of ones through; so does `|` with its low run of zeros.
    let through = |mask: Option<Int>| match mask {
        Some(mask) => forward(Add, result, &Congruence::new(lowest_bit(&!&mask), 0)),
        None => Congruence::TOP,
    };
    match op {
        _ if result.is_bottom() => (Congruence::BOTTOM, Congruence::BOTTOM),
        Add => (forward(Sub, result, y), forward(Sub, result, x)),
        Sub => (forward(Add, result, y), forward(Sub, x, result)),
        Mul => (factor(y), factor(x)),
        Rem => (forward(Add, result, &forward(Mul, y, &Congruence::TOP)), Congruence::TOP),
        BitAnd => (through(y.as_constant().cloned()), through(x.as_constant().cloned())),
        BitOr => (through(y.as_constant().map(|y| !y)), through(x.as_constant().map(|x| !x))),
        BitXor => (forward(BitXor, result, y), forward(BitXor, result, x)),
        Shl => (factor(&powers_of_two(y)), Congruence::TOP),
        Div | Shr => (Congruence::TOP, Congruence::TOP),
    }
}

fn exactly(op: BinaryOp, x: &Int, y: &Int) -> Congruence {
    match op.apply(x, y) {
        Ok(value) => Congruence::of(&value),
        Err(NoResult::TooLarge) => Congruence::TOP,
        Err(NoResult::DivisionByZero | NoResult::NegativeShift) => Congruence::BOTTOM,
    }
}

/// `x op y` for a constant `x`, given that every `y` outside `window` gives `beyond`.
fn each_member(
    op: BinaryOp,
    x: &Int,
    y: &Congruence,
    window: Interval,
    beyond: Int,
) -> Option<Congruence> {
    let members = window.members(y, FEW)?;
    Some(join_all(members.iter().map(|y| exactly(op, x, y))).join(&Congruence::of(&beyond)))
}

/// Division truncates toward zero, so an inexact quotient shifts by one where the dividend changes
/// sign, and keeps no class. A remainder differs from the dividend by a multiple of the divisor.
fn division(op: BinaryOp, (m, r): (&Int, &Int), y: &Congruence) -> Congruence {
    let Some((n, s)) = y.parts() else { return Congruence::BOTTOM };
    let quotient = op == BinaryOp::Div;
    let exact = match y.as_constant() {
        Some(divisor) if divisor.is_zero() => Some(Congruence::BOTTOM),
        Some(divisor) if divides(divisor, m) && divides(divisor, r) => Some(match quotient {
            true => Congruence::new(m.div_floor(divisor), r.div_floor(divisor)),
            false => Congruence::of(&Int::ZERO),
        }),
        None if m.is_zero() => {
            let beyond = if quotient { Int::ZERO } else { r.clone() };
            each_member(op, r, y, Interval::between(-r.abs(), r.abs()), beyond)
        }
        _ => None,
    };
    exact.unwrap_or_else(|| match quotient {
        true => Congruence::TOP,
        false => Congruence::new(m.gcd(n).gcd(s), r.clone()),
    })
}

/// The greatest power of two that divides `value`; 0 for 0.
fn lowest_bit(value: &Int) -> Int {
    value & -value
}

/// A class fixes the bits below the lowest one of its modulus, and the result's class is given by
/// its lowest bit that is not fixed.
fn bitwise(op: BinaryOp, x: (&Int, &Int), y: (&Int, &Int)) -> Congruence {
    let ((m, r), (n, s)) = if x.0.is_zero() { (y, x) } else { (x, y) };
    let (free, other_free) = (-lowest_bit(m), -lowest_bit(n));
    if n.is_zero() && ((s & &free).is_zero() || (s & &free) == free) {
        // The constant treats all the free bits alike, so the result is affine in the operand.
        return exactly(op, r, s).join(&exactly(op, &(r + m), s));
    }
    let (least, most) = ((r & !&free, s & !&other_free), (r | &free, s | &other_free));
    let (value, unknown) = match op {
        BinaryOp::BitAnd => (r & s, (least.0 & least.1) ^ (most.0 & most.1)),
        BinaryOp::BitOr => (r | s, (least.0 | least.1) ^ (most.0 | most.1)),
        _ => (r ^ s, free | other_free),
    };
    Congruence::new(lowest_bit(&unknown), value)
}

/// The class of `2^n` over the members `n ≥ 0`, which the first two powers determine.
fn powers_of_two(counts: &Congruence) -> Congruence {
    let Some((step, first)) = counts.parts() else { return Congruence::BOTTOM };
    let power = |count: &Int| exactly(BinaryOp::Shl, &Int::ONE, count);
    if *step > Int::from(FEW) {
        return forward(BinaryOp::Mul, &power(first), &Congruence::TOP);
    }
    power(first).join(&power(&(first + step)))
}

fn shift_right((m, r): (&Int, &Int), counts: &Congruence) -> Congruence {
    let op = BinaryOp::Shr;
    match counts.as_constant() {
        Some(count) if count.is_negative() => Congruence::BOTTOM,
        Some(count) if *count < Int::from(lowest_bit(m).bits()) => {
            exactly(op, r, count).join(&exactly(op, &(r + m), count))
        }
        None if m.is_zero() => {
            let beyond = -Int::from(r.is_negative());
            each_member(op, r, counts, Interval::between(0, r.bits()), beyond)
                .unwrap_or(Congruence::TOP)
        }
        _ => Congruence::TOP,
    }
}

//! The operators on patterns of bits. Each gives ⊥ for an operand that is ⊥.

use super::pattern::{KnownBits, low_bits, lowest_bit, width};
use crate::domains::value::domain::join_all;
use crate::domains::value::{Congruence, Interval, ValueDomain};
use crate::expr::linear::period_of_mask;
use crate::expr::{BinaryOp, MAX_BITS, NoResult};
use crate::int::Int;
use crate::lattice::Lattice;

/// An operator is applied to every pair of members if the operands have this few unknown bits.
const FEW_UNKNOWN: usize = 6;

/// A loop over the bits of an operand, or over the counts of a shift, stops here.
const MAX_STEPS: u32 = 4096;

/// The bits that are known to be 1, and those that are unknown.
type Parts<'a> = (&'a Int, &'a Int);

pub fn forward(op: BinaryOp, x: &KnownBits, y: &KnownBits) -> KnownBits {
    let has_best_formula = !matches!(
        op,
        BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem | BinaryOp::Shl | BinaryOp::Shr
    );
    let result = if has_best_formula { None } else { by_members(op, x, y) };
    let result = result.unwrap_or_else(|| by_formula(op, x, y));
    if u64::from(result.width()) > MAX_BITS { KnownBits::TOP } else { result }
}

/// Patterns that hold each operand, given that `x op y` lies in `result`.
pub fn backward(
    op: BinaryOp,
    x: &KnownBits,
    y: &KnownBits,
    result: &KnownBits,
) -> (KnownBits, KnownBits) {
    use BinaryOp::*;
    let count = y.as_constant().and_then(Int::to_i64).and_then(|n| u32::try_from(n).ok());
    match (op, count.filter(|&count| count <= MAX_STEPS)) {
        (Add, _) => (forward(Sub, result, y), forward(Sub, result, x)),
        (Sub, _) => (forward(Add, result, y), forward(Sub, x, result)),
        (BitXor, _) => (forward(BitXor, result, y), forward(BitXor, result, x)),
        (BitAnd, _) => (before_mask(y, result), before_mask(x, result)),
        (BitOr, _) => {
            let before = |other| not(&before_mask(&not(other), &not(result)));
            (before(y), before(x))
        }
        (Shl, Some(count)) => (shifted(result, |bits| bits.shr(count)), KnownBits::TOP),
        (Shr, Some(count)) => {
            (shifted(result, |bits| bits.shl(count)).forgetting(&low_bits(count)), KnownBits::TOP)
        }
        _ => (KnownBits::TOP, KnownBits::TOP),
    }
}

pub fn not(x: &KnownBits) -> KnownBits {
    x.parts().map_or(KnownBits::BOTTOM, |(ones, unknown)| KnownBits::new(!ones, unknown.clone()))
}

/// The best result, from every pair of members, if there are few.
fn by_members(op: BinaryOp, x: &KnownBits, y: &KnownBits) -> Option<KnownBits> {
    let (xs, ys) = (members(x)?, members(y)?);
    let results = xs.iter().flat_map(|a| ys.iter().map(move |b| op.apply(a, b)));
    let patterns = results.map(|result| match result {
        Ok(value) => KnownBits::of(&value),
        Err(NoResult::TooLarge) => KnownBits::TOP,
        Err(NoResult::DivisionByZero | NoResult::NegativeShift) => KnownBits::BOTTOM,
    });
    (xs.len() * ys.len() <= 1 << FEW_UNKNOWN).then(|| join_all(patterns))
}

fn members(x: &KnownBits) -> Option<Vec<Int>> {
    let (ones, unknown) = x.parts()?;
    let (mut members, mut left) = (vec![ones.clone()], unknown.clone());
    while !left.is_zero() {
        if left.is_negative() || members.len() == 1 << FEW_UNKNOWN {
            return None;
        }
        let bit = lowest_bit(&left);
        members.extend(Vec::from_iter(members.iter().map(|member| member | &bit)));
        left = left ^ bit;
    }
    Some(members)
}

pub(super) fn by_formula(op: BinaryOp, x: &KnownBits, y: &KnownBits) -> KnownBits {
    let (Some((a, m)), Some((b, n))) = (x.parts(), y.parts()) else { return KnownBits::BOTTOM };
    let bits = match op {
        BinaryOp::BitAnd => return KnownBits::new(a & b, (a | m) & (b | n) & !&(a & b)),
        BinaryOp::BitOr => return KnownBits::new(a | b, (m | n) & !&(a | b)),
        BinaryOp::BitXor => return KnownBits::new(a ^ b, m | n),
        // The carries are fewest when every unknown bit is 0, and most when every one is 1. A bit
        // at which those two sums agree has a known carry. Borrows are alike.
        BinaryOp::Add => return KnownBits::new(a + b, ((a + b) ^ (a + b + m + n)) | m | n),
        BinaryOp::Sub => return KnownBits::new(a - b, ((a - b + m) ^ (a - b - n)) | m | n),
        BinaryOp::Shl | BinaryOp::Shr => return shift(op, x, y),
        BinaryOp::Mul => long_multiplication((a, m), y).meet(&long_multiplication((b, n), x)),
        BinaryOp::Div | BinaryOp::Rem => by_power_of_two(op, x, y).unwrap_or(KnownBits::TOP),
    };
    let range = Interval::binary(op, &x.range(), &y.range());
    bits.restrict(&range, &Congruence::binary(op, &x.class(), &y.class()))
}

/// Adds up `y`, shifted to each bit of the other operand that may be 1.
fn long_multiplication((ones, unknown): Parts, y: &KnownBits) -> KnownBits {
    let steps = width(ones).max(width(unknown)).min(MAX_STEPS);
    let at = |place: u32| shifted(y, |bits| bits.shl(place));
    let sum = (0..steps).fold(KnownBits::of(&Int::ZERO), |sum, place| {
        let added = || by_formula(BinaryOp::Add, &sum, &at(place));
        match (unknown.bit(place), ones.bit(place)) {
            (true, _) => added().join(&sum),
            (_, true) => added(),
            _ => sum,
        }
    });
    // What is left of the operand is 0, -1, or taken to be any integer.
    match KnownBits::new(ones.shr(steps), unknown.shr(steps)).as_constant().and_then(Int::to_i64) {
        Some(0) => sum,
        Some(-1) => by_formula(BinaryOp::Sub, &sum, &at(steps)),
        _ => by_formula(BinaryOp::Add, &sum, &multiples(&at(steps))),
    }
}

/// The multiples of the members: the low zeros stay, and every other bit is unknown.
fn multiples(x: &KnownBits) -> KnownBits {
    x.parts().map_or(KnownBits::BOTTOM, |(ones, unknown)| {
        KnownBits::new(0, -lowest_bit(&(ones | unknown)))
    })
}

/// A division by `±2ᵏ` is a shift, and its remainder is a mask, once the signs are taken off.
fn by_power_of_two(op: BinaryOp, x: &KnownBits, y: &KnownBits) -> Option<KnownBits> {
    let divisor = y.as_constant()?;
    let mask = period_of_mask(&(divisor.abs() - Int::ONE))? - Int::ONE;
    let is_exact = x.parts().is_some_and(|(ones, unknown)| ((ones | unknown) & &mask).is_zero());
    let is_negative = x.range().leq(&Interval::NEGATIVE) && !is_exact;
    if !(is_exact || is_negative || x.range().leq(&Interval::NON_NEGATIVE)) {
        return None;
    }
    let negated_if = |negate: bool, x: KnownBits| {
        if negate { by_formula(BinaryOp::Sub, &KnownBits::of(&Int::ZERO), &x) } else { x }
    };
    let size = negated_if(is_negative, x.clone());
    Some(match op {
        BinaryOp::Div => negated_if(
            is_negative != divisor.is_negative(),
            shifted(&size, |bits| bits.shr(width(&mask))),
        ),
        _ => negated_if(is_negative, by_formula(BinaryOp::BitAnd, &size, &KnownBits::of(&mask))),
    })
}

fn shifted(x: &KnownBits, shift: impl Fn(&Int) -> Int) -> KnownBits {
    x.parts()
        .map_or(KnownBits::BOTTOM, |(ones, unknown)| KnownBits::new(shift(ones), shift(unknown)))
}

/// The join of `x` shifted by each count, up to one from which all shifts are covered at once.
fn shift(op: BinaryOp, x: &KnownBits, counts: &KnownBits) -> KnownBits {
    let Some((least, unknown)) = counts.parts().filter(|(least, _)| !least.is_negative()) else {
        return KnownBits::BOTTOM;
    };
    let capped = |count: &Int| count.to_i64().map_or(MAX_STEPS, |n| n.min(MAX_STEPS.into()) as u32);
    let greatest = (!unknown.is_negative()).then(|| least | unknown);
    let last = match (op, &greatest) {
        (BinaryOp::Shr, _) => x.width().min(MAX_STEPS),
        (_, Some(greatest)) if *greatest < Int::from(MAX_STEPS) => capped(greatest) + 1,
        _ => capped(least),
    };
    let by = |count: u32| {
        shifted(x, |bits| if op == BinaryOp::Shl { bits.shl(count) } else { bits.shr(count) })
    };
    let near = (capped(least)..last).filter(|&count| counts.contains(&count.into())).map(by);
    let far = greatest.is_none_or(|greatest| greatest >= Int::from(last)).then(|| match op {
        BinaryOp::Shl => multiples(&by(last)),
        _ if last == x.width() => by(last),
        _ => KnownBits::TOP,
    });
    join_all(near.chain(far))
}

/// The `x` for which `x & mask` can lie in `result`: it has each 1 of the result, and each 0 that
/// the mask lets through.
fn before_mask(mask: &KnownBits, result: &KnownBits) -> KnownBits {
    let (Some((kept, _)), Some((ones, unknown))) = (mask.parts(), result.parts()) else {
        return KnownBits::BOTTOM;
    };
    KnownBits::new(ones.clone(), !ones & (unknown | !kept))
}

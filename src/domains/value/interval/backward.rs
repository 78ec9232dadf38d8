//! Backward interval arithmetic: what the result of an operator says of its operands.

use super::{Bound, Interval};
use crate::domains::value::ValueDomain;
use crate::expr::BinaryOp;
use crate::expr::linear::period_of_mask;
use crate::int::Int;
use crate::lattice::Lattice;

/// Refines `x` and `y`, given that `x op y` lies in `result`. None of the three is ⊥.
pub fn operands(
    op: BinaryOp,
    x: &Interval,
    y: &Interval,
    result: &Interval,
) -> (Interval, Interval) {
    match op {
        BinaryOp::Add => (x.meet(&(result - y)), y.meet(&(result - x))),
        BinaryOp::Sub => (x.meet(&(result + y)), y.meet(&(x - result))),
        BinaryOp::Mul => (factor(x, y, result), factor(y, x, result)),
        BinaryOp::Div => (dividend(x, y, result), divisor(x, y, result)),
        BinaryOp::Rem => (with_remainder(x, y, result), modulus(y, result)),
        BinaryOp::BitAnd => (masked(x, y, result), masked(y, x, result)),
        BinaryOp::BitOr => {
            let [x, y, result] = [x, y, result].map(Interval::complement);
            (masked(&x, &y, &result).complement(), masked(&y, &x, &result).complement())
        }
        BinaryOp::BitXor => (x.meet(&result.xor(y)), y.meet(&result.xor(x))),
        BinaryOp::Shl => (factor(x, &y.powers_of_two(), result), y.meet(&Interval::NON_NEGATIVE)),
        BinaryOp::Shr => {
            let unshifted = before_rounding_down(result, &y.powers_of_two());
            (x.meet(&unshifted), y.meet(&Interval::NON_NEGATIVE))
        }
    }
}

/// The `x` for which `x * y` can lie in `product`.
fn factor(x: &Interval, y: &Interval, product: &Interval) -> Interval {
    if y.contains(&Int::ZERO) && product.contains(&Int::ZERO) {
        return x.clone();
    }
    let by_positive = |x: &Interval, y: Interval| {
        if y.is_bottom() {
            return y;
        }
        let Interval { low, high } = product;
        let low = low.over(if low.signum() < 0 { &y.low } else { &y.high }, Int::div_ceil);
        let high = high.over(if high.signum() > 0 { &y.low } else { &y.high }, Int::div_floor);
        let x = x.meet(&Interval::spanning(low, high));
        if product.contains(&Int::ZERO) { x } else { x.without(&Int::ZERO) }
    };
    let negative = by_positive(&-x, (-y).meet(&Interval::POSITIVE));
    by_positive(x, y.meet(&Interval::POSITIVE)).join(&-&negative)
}

/// The integers whose quotient by a positive `y`, rounded down, can lie in `quotient`.
fn before_rounding_down(quotient: &Interval, y: &Interval) -> Interval {
    let next = &(quotient + &Interval::of(&Int::ONE)) * y;
    Interval::spanning((quotient * y).low, next.high.plus(-1))
}

/// The `x` for which `x / y` can lie in `quotient`.
fn dividend(x: &Interval, y: &Interval, quotient: &Interval) -> Interval {
    let by_positive = |y: Interval, quotient: &Interval| {
        let natural = |q: &Interval| before_rounding_down(&q.meet(&Interval::NON_NEGATIVE), &y);
        x.meet(&natural(quotient)).join(&x.meet(&-&natural(&-quotient)))
    };
    by_positive(y.meet(&Interval::POSITIVE), quotient)
        .join(&by_positive((-y).meet(&Interval::POSITIVE), &-quotient))
}

/// The `y` for which `x / y` can lie in `quotient`: `|x| / (|q| + 1) < |y| ≤ |x| / |q|`.
fn divisor(x: &Interval, y: &Interval, quotient: &Interval) -> Interval {
    let natural = |x: &Interval, quotient: &Interval| {
        let [x, q] = [x, quotient].map(|range| range.meet(&Interval::NON_NEGATIVE));
        if x.is_bottom() || q.is_bottom() {
            return Interval::BOTTOM;
        }
        let low = x.low.over(&q.high.plus(1), Int::div_floor).plus(1);
        let high =
            if q.low == Bound::ZERO { Bound::PosInf } else { x.high.over(&q.low, Int::div_floor) };
        Interval::spanning(low, high)
    };
    let positive =
        |y: &Interval, q: &Interval| y.meet(&natural(x, q)).join(&y.meet(&natural(&-x, &-q)));
    positive(y, quotient).join(&-&positive(&-y, &-quotient))
}

/// The `x` for which `x % y` can lie in `remainder`.
fn with_remainder(x: &Interval, y: &Interval, remainder: &Interval) -> Interval {
    let y = y.magnitudes();
    let natural = |x: &Interval, remainder: &Interval| {
        let remainder = remainder.meet(&Interval::NON_NEGATIVE);
        match (x.starting_at(&remainder.low), y.as_constant()) {
            (x, Some(modulus)) => with_residue(&x, modulus, &remainder),
            (x, None) if x.high < y.low => x.meet(&remainder),
            (x, None) => x,
        }
    };
    natural(x, remainder).join(&-&natural(&-x, &-remainder))
}

/// The `y` that can leave `remainder`, which is smaller in magnitude.
fn modulus(y: &Interval, remainder: &Interval) -> Interval {
    let least =
        if remainder.contains(&Int::ZERO) { Bound::ZERO } else { remainder.magnitudes().low };
    y.by_sign(&Interval::POSITIVE, |y| y.starting_at(&least.plus(1)))
}

/// Moves each end of `x` inward to the first integer whose residue lies in `residues`.
fn with_residue(x: &Interval, modulus: &Int, residues: &Interval) -> Interval {
    let residues = residues.meet(&Interval::between(0, modulus - Int::ONE));
    let (Some(first), Some(last)) = (residues.low(), residues.high()) else { return residues };
    let fits = |end: &Int| residues.contains(&end.modulo(modulus));
    Interval::spanning(
        x.low.map(|n| if fits(n) { n.clone() } else { n + (first - n).modulo(modulus) }),
        x.high.map(|n| if fits(n) { n.clone() } else { n - (n - last).modulo(modulus) }),
    )
}

/// The `x` for which `x & mask` can lie in `result`.
fn masked(x: &Interval, mask: &Interval, result: &Interval) -> Interval {
    // Masking clears bits, which lowers a value unless it clears the sign.
    let natural = result.meet(&Interval::NON_NEGATIVE);
    let mut kept = x.starting_at(&natural.low);
    let negative = x.meet(&Interval::NEGATIVE);
    if !natural.is_bottom() && mask.high.signum() >= 0 {
        kept = kept.join(&negative);
    } else if mask.low.signum() < 0 {
        kept = kept.join(&negative.starting_at(&result.low));
    }
    match mask.as_constant().and_then(period_of_mask) {
        Some(period) => with_residue(&kept, &period, result),
        None => kept,
    }
}

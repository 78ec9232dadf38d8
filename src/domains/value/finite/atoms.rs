//! The integers, split five ways by sign and parity, and what each operator does to the parts.
//!
//! The tables are not written out but computed, by running each operator on small integers: every
//! combination of parts that can occur at all occurs among those. So they are the best possible.

use std::ops::{BitAnd, BitOr};
use std::sync::LazyLock;

use crate::domains::value::{Congruence, Interval, ValueDomain};
use crate::expr::{BinaryOp, CompareOp, UnaryOp};
use crate::int::Int;

/// A set of the five parts, as bits: negative odd, negative even, zero, positive even, positive odd.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Atoms(pub u8);

pub const NONE: Atoms = Atoms(0);
pub const NEGATIVE: Atoms = Atoms(0b00011);
pub const ZERO: Atoms = Atoms(0b00100);
pub const POSITIVE: Atoms = Atoms(0b11000);
pub const NON_POSITIVE: Atoms = Atoms(NEGATIVE.0 | ZERO.0);
pub const NON_NEGATIVE: Atoms = Atoms(POSITIVE.0 | ZERO.0);
pub const NON_ZERO: Atoms = Atoms(NEGATIVE.0 | POSITIVE.0);
pub const EVEN: Atoms = Atoms(0b01110);
pub const ODD: Atoms = Atoms(0b10001);
pub const ALL: Atoms = Atoms(0b11111);

/// For each pair of parts, the parts in which a result can lie.
type Table = [[Atoms; 5]; 5];

fn tabulate(operator: impl Fn(&Int, &Int) -> Option<Int>) -> Table {
    let mut table = Table::default();
    let samples = || (-12..=12).map(Int::from);
    for (x, y) in samples().flat_map(|x| samples().map(move |y| (x.clone(), y))) {
        let cell = &mut table[part(&x)][part(&y)];
        *cell = *cell | operator(&x, &y).map_or(NONE, |result| Atoms::of(&result));
    }
    table
}

static UNARY: LazyLock<[Table; 2]> =
    LazyLock::new(|| UnaryOp::ALL.map(|op| tabulate(|x, _| Some(op.apply(x)))));
static BINARY: LazyLock<[Table; 10]> =
    LazyLock::new(|| BinaryOp::ALL.map(|op| tabulate(|x, y| op.apply(x, y).ok())));
static COMPARE: LazyLock<[Table; 6]> =
    LazyLock::new(|| CompareOp::ALL.map(|op| tabulate(|x, y| Some(op.holds(x, y).into()))));

fn part(value: &Int) -> usize {
    let odd = !(value & Int::ONE).is_zero();
    (2 + value.signum() * (1 + i64::from(odd))) as usize
}

impl Atoms {
    pub fn of(value: &Int) -> Atoms {
        Atoms(1 << part(value))
    }

    pub fn within(self, other: Atoms) -> bool {
        self & other == self
    }

    pub fn meets(self, other: Atoms) -> bool {
        self & other != NONE
    }

    fn parts(self) -> impl Iterator<Item = usize> {
        (0..5).filter(move |part| self.0 >> part & 1 == 1)
    }

    /// The least range that holds these parts.
    pub fn range(self) -> Interval {
        const LEAST: [Option<i64>; 5] = [None, None, Some(0), Some(2), Some(1)];
        let least = |part: usize| LEAST[part];
        let low = self.parts().map(least).min();
        let opposite_of_high = self.parts().map(|part| least(4 - part)).min();
        low.zip(opposite_of_high).map_or(Interval::BOTTOM, |(low, opposite)| {
            Interval::new(low.map(Int::small), opposite.map(|bound| Int::small(-bound)))
        })
    }

    /// The parts that have a member in both `range` and `class`.
    pub fn meeting(range: &Interval, class: &Congruence) -> Atoms {
        let (range, class) = range.reduce(class);
        let Some((step, residue)) = class.parts() else { return NONE };
        // Of the members on one side of 0, the two nearest to it have every parity that there is.
        let side = |half: Interval, outward: Int| {
            let members = half.restrict(&range, &class);
            let nearest = if outward.is_negative() { members.high() } else { members.low() };
            let Some(nearest) = nearest else { return NONE };
            let next = nearest + outward;
            Atoms::of(nearest) | if members.contains(&next) { Atoms::of(&next) } else { NONE }
        };
        let has_zero = residue.is_zero() && range.contains(&Int::ZERO);
        side(Interval::NEGATIVE, -step)
            | if has_zero { ZERO } else { NONE }
            | side(Interval::POSITIVE, step.clone())
    }

    pub fn unary(op: UnaryOp, x: Atoms) -> Atoms {
        image(&UNARY[op as usize], x, ZERO)
    }

    pub fn binary(op: BinaryOp, x: Atoms, y: Atoms) -> Atoms {
        image(&BINARY[op as usize], x, y)
    }

    pub fn backward(op: BinaryOp, x: Atoms, y: Atoms, result: Atoms) -> (Atoms, Atoms) {
        preimage(&BINARY[op as usize], x, y, result)
    }

    pub fn filter(op: CompareOp, x: Atoms, y: Atoms) -> (Atoms, Atoms) {
        preimage(&COMPARE[op as usize], x, y, NON_ZERO)
    }
}

fn pairs(x: Atoms, y: Atoms) -> impl Iterator<Item = (usize, usize)> {
    x.parts().flat_map(move |a| y.parts().map(move |b| (a, b)))
}

fn image(table: &Table, x: Atoms, y: Atoms) -> Atoms {
    pairs(x, y).fold(NONE, |all, (a, b)| all | table[a][b])
}

fn preimage(table: &Table, x: Atoms, y: Atoms, result: Atoms) -> (Atoms, Atoms) {
    pairs(x, y)
        .filter(|&(a, b)| table[a][b].meets(result))
        .fold((NONE, NONE), |(left, right), (a, b)| (left | Atoms(1 << a), right | Atoms(1 << b)))
}

impl BitOr for Atoms {
    type Output = Atoms;
    fn bitor(self, other: Atoms) -> Atoms {
        Atoms(self.0 | other.0)
    }
}

impl BitAnd for Atoms {
    type Output = Atoms;
    fn bitand(self, other: Atoms) -> Atoms {
        Atoms(self.0 & other.0)
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    fn parts_of(members: impl Iterator<Item = Int>) -> Atoms {
        members.fold(NONE, |all, member| all | Atoms::of(&member))
    }

    #[test]
    fn ranges_and_classes_meet_exactly_the_parts_of_their_members() {
        let ends = || (-5..=5).map(|end| Some(Int::small(end))).chain([None]);
        for (low, high, modulus, residue) in iproduct!(ends(), ends(), 0..5, -3..4) {
            let (range, class) = (Interval::new(low, high), Congruence::new(modulus, residue));
            let members = (-20..=20).map(Int::small);
            let expected = parts_of(members.filter(|n| range.contains(n) && class.contains(n)));
            assert_eq!(Atoms::meeting(&range, &class), expected, "{range} and {class}");
        }
    }

    #[test]
    fn the_range_of_some_parts_is_that_of_their_members() {
        for atoms in (0..32).map(Atoms) {
            let members = Vec::from_iter((-9..=9).filter(|&n| Atoms::of(&n.into()).within(atoms)));
            let end = |n: &i32| (n.abs() < 8).then(|| Int::from(*n));
            let ends = members.first().zip(members.last());
            let expected = ends.map_or(Interval::BOTTOM, |(a, b)| Interval::new(end(a), end(b)));
            assert_eq!(atoms.range(), expected, "{atoms:?}");
        }
    }
}

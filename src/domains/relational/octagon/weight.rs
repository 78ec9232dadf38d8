//! The entries of a difference-bound matrix, and the loops over its rows.
//!
//! On machine words each loop is free of branches, so the compiler vectorises it. It is compiled
//! twice, and the AVX2 version is chosen at run time where the processor has it.

use multiversion::multiversion;

use crate::int::Int;

/// An upper bound: an integer or +∞.
pub trait Weight: Clone + Ord {
    const ZERO: Self;
    const INFINITE: Self;

    /// The caller has checked that it [`fits`].
    fn of(value: &Int) -> Self;

    fn finite(&self) -> Option<Int>;

    fn plus(&self, other: &Self) -> Self;

    /// Becomes `bound`, if that is lower.
    fn lower(&mut self, bound: Self) {
        if bound < *self {
            *self = bound;
        }
    }

    /// Half of it, rounded down.
    fn half(&self) -> Self;

    /// Whether it may be kept in a machine word.
    fn is_small(&self) -> bool;
}

/// Between operations, no finite word has more bits than this. An operation adds along paths of at
/// most 2¹⁰ edges, so no sum overflows or comes near the word that stands for +∞.
const SMALL_BITS: u64 = 50;

pub fn fits(value: &Int) -> bool {
    value.bits() <= SMALL_BITS
}

impl Weight for i64 {
    const ZERO: i64 = 0;
    const INFINITE: i64 = 1 << 62;

    fn of(value: &Int) -> i64 {
        value.to_i64().expect("a matrix of words takes only small values")
    }

    #[inline]
    fn finite(&self) -> Option<Int> {
        (*self != Self::INFINITE).then(|| Int::small(*self))
    }

    #[inline]
    fn plus(&self, other: &i64) -> i64 {
        if (*self == Self::INFINITE) | (*other == Self::INFINITE) {
            Self::INFINITE
        } else {
            self + other
        }
    }

    /// A plain `min` would be compiled to a store through a mask, which is several times slower.
    #[inline]
    fn lower(&mut self, bound: i64) {
        *self += (bound - *self).min(0);
    }

    #[inline]
    fn half(&self) -> i64 {
        if *self == Self::INFINITE { *self } else { self >> 1 }
    }

    #[inline]
    fn is_small(&self) -> bool {
        (*self == Self::INFINITE) | (1 - (1 << SMALL_BITS)..1 << SMALL_BITS).contains(self)
    }
}

/// The exact path, for bounds of any size.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Big {
    Finite(Int),
    Infinite,
}

impl Weight for Big {
    const ZERO: Big = Big::Finite(Int::ZERO);
    const INFINITE: Big = Big::Infinite;

    fn of(value: &Int) -> Big {
        Big::Finite(value.clone())
    }

    fn finite(&self) -> Option<Int> {
        if let Big::Finite(value) = self { Some(value.clone()) } else { None }
    }

    fn plus(&self, other: &Big) -> Big {
        if let (Big::Finite(a), Big::Finite(b)) = (self, other) {
            Big::Finite(a + b)
        } else {
            Big::Infinite
        }
    }

    fn half(&self) -> Big {
        if let Big::Finite(value) = self { Big::Finite(value.shr(1)) } else { Big::Infinite }
    }

    fn is_small(&self) -> bool {
        self.finite().as_ref().is_none_or(fits)
    }
}

/// `row[j] = min(row[j], offset + other[j])`: the inner loop of every closure.
#[multiversion(targets("x86_64+avx2"))]
pub fn relax<W: Weight>(row: &mut [W], offset: &W, other: &[W]) {
    if *offset != W::INFINITE {
        for (entry, step) in row.iter_mut().zip(other) {
            entry.lower(offset.plus(step));
        }
    }
}

/// Two calls of [`relax`] in one pass.
#[multiversion(targets("x86_64+avx2"))]
pub fn relax_twice<W: Weight>(row: &mut [W], offsets: [&W; 2], others: [&[W]; 2]) {
    let [first, second] = offsets.map(W::clone);
    if first == W::INFINITE || second == W::INFINITE {
        relax(row, &first, others[0]);
        return relax(row, &second, others[1]);
    }
    for ((entry, a), b) in row.iter_mut().zip(others[0]).zip(others[1]) {
        entry.lower(first.plus(a).min(second.plus(b)));
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub fn maxima<W: Weight>(a: &[W], b: &[W]) -> Vec<W> {
    a.iter().zip(b).map(|(a, b)| a.clone().max(b.clone())).collect()
}

#[multiversion(targets("x86_64+avx2"))]
pub fn all_at_most<W: Weight>(a: &[W], b: &[W]) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b))
}

#[multiversion(targets("x86_64+avx2"))]
pub fn all_small<W: Weight>(entries: &[W]) -> bool {
    entries.iter().fold(true, |all, entry| all & entry.is_small())
}

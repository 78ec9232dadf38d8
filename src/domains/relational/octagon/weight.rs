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

    /// The caller has checked that it fits.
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

    /// Whether it may stay in its word; of an exact one, whether it may go back into the larger word.
    fn is_small(&self) -> bool;
}

/// A machine word, which between operations holds at most `BITS` bits. An operation adds along
/// paths of at most 2¹⁰ edges, so no sum overflows or comes near the word that stands for +∞.
pub trait Word: Weight {
    const BITS: u64;

    fn fits(value: &Int) -> bool {
        value.bits() <= Self::BITS
    }
}

macro_rules! word {
    ($word:ty) => {
        impl Word for $word {
            const BITS: u64 = <$word>::BITS as u64 - 14;
        }

        impl Weight for $word {
            const ZERO: $word = 0;
            const INFINITE: $word = 1 << (<$word>::BITS - 2);

            fn of(value: &Int) -> $word {
                let word = value.to_i64().and_then(|value| value.try_into().ok());
                word.expect("a matrix of words takes only small values")
            }

            #[inline]
            fn finite(&self) -> Option<Int> {
                (*self != Self::INFINITE).then(|| Int::from(*self))
            }

            #[inline]
            fn plus(&self, other: &$word) -> $word {
                let is_infinite = (*self == Self::INFINITE) | (*other == Self::INFINITE);
                if is_infinite { Self::INFINITE } else { self + other }
            }

            /// A plain `min` would be compiled to a store through a mask, which is much slower.
            #[inline]
            fn lower(&mut self, bound: $word) {
                *self += (bound - *self).min(0);
            }

            #[inline]
            fn half(&self) -> $word {
                if *self == Self::INFINITE { *self } else { self >> 1 }
            }

            #[inline]
            fn is_small(&self) -> bool {
                let limit = 1 << <Self as Word>::BITS;
                (*self == Self::INFINITE) | (1 - limit..limit).contains(self)
            }
        }
    };
}
word!(i32);
word!(i64);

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
        self.finite().as_ref().is_none_or(i64::fits)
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

/// Relaxes each row by the bound on its node, given the bound on the opposite of each node.
#[multiversion(targets("x86_64+avx2"))]
pub fn strengthen<W: Weight>(entries: &mut [W], opposites: &[W]) {
    for (i, row) in entries.chunks_exact_mut(opposites.len().max(1)).enumerate() {
        let own = opposites[i ^ 1].clone();
        if own != W::INFINITE {
            row.iter_mut().zip(opposites).for_each(|(entry, other)| entry.lower(own.plus(other)));
        }
    }
}

/// Two calls of [`relax`] in one pass.
#[multiversion(targets("x86_64+avx2"))]
pub fn relax_twice<W: Weight>(row: &mut [W], offsets: [&W; 2], others: [&[W]; 2]) {
    relax_by_both(row, offsets, others);
}

/// Shortens the paths in the lower half of a matrix by way of two opposite nodes, given their rows.
#[multiversion(targets("x86_64+avx2"))]
pub fn relax_lower_half<W: Weight>(entries: &mut [W], own: &[W], opposite: &[W]) {
    for (i, row) in entries.chunks_exact_mut(own.len()).enumerate() {
        // A little past the diagonal, to a whole number of vectors.
        let half = (i + 1).next_multiple_of(32).min(row.len());
        relax_by_both(&mut row[..half], [&opposite[i ^ 1], &own[i ^ 1]], [own, opposite]);
    }
}

/// Inlined, so that it is compiled for the instructions of each caller.
#[inline(always)]
fn relax_by_both<W: Weight>(row: &mut [W], offsets: [&W; 2], others: [&[W]; 2]) {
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

//! A pattern of known and unknown bits, and the lattice of patterns.

use std::fmt;

use crate::domains::value::{Congruence, Interval};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};

/// The widths of machine words. ∇ and Δ treat the bits past the last as one.
const WORDS: [u32; 3] = [16, 32, 64];

/// The integers that have certain bits, read as two's complement of unbounded width.
///
/// It is written with the high bit first and `?` for an unknown bit. The digit after `…` repeats
/// for ever, so `…0?1` is `{1, 3}`, `…1?` is `{-2, -1}`, and `…?0` is the even integers.
///
/// ```
/// use soundcheck::domains::KnownBits;
/// use soundcheck::{BinaryOp, ValueDomain};
///
/// let flagged = KnownBits::binary(BinaryOp::BitOr, &KnownBits::top(), &KnownBits::of(&16.into()));
/// assert_eq!(flagged.to_string(), "…?1????");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct KnownBits(Option<(Int, Int)>);

/// The lowest `count` bits.
pub(super) fn low_bits(count: u32) -> Int {
    Int::power_of_two(count) - Int::ONE
}

/// The lowest bit that is set; 0 for 0.
pub(super) fn lowest_bit(bits: &Int) -> Int {
    bits & -bits
}

/// The position from which all bits are the same.
pub(super) fn width(bits: &Int) -> u32 {
    (if bits.is_negative() { (!bits).bits() } else { bits.bits() }) as u32
}

impl KnownBits {
    /// Every integer.
    pub const TOP: KnownBits = KnownBits(Some((Int::ZERO, Int::small(-1))));
    /// No integer.
    pub const BOTTOM: KnownBits = KnownBits(None);

    /// The integers that agree with `value` at every bit that is not set in `unknown`.
    pub fn new(value: impl Into<Int>, unknown: impl Into<Int>) -> KnownBits {
        let unknown = unknown.into();
        KnownBits(Some((value.into() & !&unknown, unknown)))
    }

    /// The bits that are known to be 1, and those that are unknown; of ⊥, nothing.
    pub fn parts(&self) -> Option<(&Int, &Int)> {
        self.0.as_ref().map(|(ones, unknown)| (ones, unknown))
    }

    /// The only member, if there is exactly one.
    pub fn as_constant(&self) -> Option<&Int> {
        self.parts().filter(|(_, unknown)| unknown.is_zero()).map(|(ones, _)| ones)
    }

    /// Reads a pattern such as `…0?1`, or `...0?1`.
    pub fn parse(text: &str) -> Option<KnownBits> {
        let digits = text.strip_prefix('…').or(text.strip_prefix("..."))?;
        if digits.is_empty() || !digits.chars().all(|digit| "01?".contains(digit)) {
            return None;
        }
        let places_of = |wanted: char| {
            let bits =
                String::from_iter(digits.chars().map(|it| if it == wanted { '1' } else { '0' }));
            let repeated = -Int::from(digits.starts_with(wanted)).shl(bits.len().try_into().ok()?);
            Some(Int::parse_radix(&bits, 2)? | repeated)
        };
        Some(KnownBits::new(places_of('1')?, places_of('?')?))
    }

    /// The position from which all digits of the pattern are the same.
    pub(super) fn width(&self) -> u32 {
        self.parts().map_or(0, |(ones, unknown)| width(ones).max(width(unknown)))
    }

    /// The least and the greatest member. There is neither if infinitely many bits are unknown.
    pub(super) fn hull(&self) -> Interval {
        match self.parts() {
            None => Interval::BOTTOM,
            Some((_, unknown)) if unknown.is_negative() => Interval::TOP,
            Some((ones, unknown)) => Interval::between(ones.clone(), ones | unknown),
        }
    }

    /// The bits below the lowest unknown one fix a residue modulo a power of two.
    pub(super) fn residues(&self) -> Congruence {
        self.parts().map_or(Congruence::BOTTOM, |(ones, unknown)| {
            Congruence::new(lowest_bit(unknown), ones.clone())
        })
    }

    /// The least pattern around the members that lie in `range`.
    pub(super) fn within(&self, range: &Interval) -> KnownBits {
        let Some((low, high)) = range.low().zip(range.high()) else {
            return match self.hull() {
                _ if range.is_bottom() => KnownBits::BOTTOM,
                hull if hull.low().is_some() => self.within(&hull.meet(range)),
                _ => self.clone(),
            };
        };
        if low.is_negative() != high.is_negative() {
            let [below, above] = [Interval::NEGATIVE, Interval::NON_NEGATIVE]
                .map(|sign| self.within(&range.meet(&sign)));
            return below.join(&above);
        }
        // The ends of the range agree on their high bits. Below those, the highest unknown bit is
        // known too if one of its values takes every member out of the range.
        let common = KnownBits::new(low.clone(), low_bits(width(&(low ^ high))));
        let Some((mut ones, mut unknown)) = self.meet(&common).0 else { return KnownBits::BOTTOM };
        while !unknown.is_zero() {
            let bit = Int::power_of_two(width(&unknown) - 1);
            let rest = &unknown ^ &bit;
            if &ones | &rest < *low {
                ones = ones | bit;
            } else if &ones | &bit <= *high {
                return KnownBits(Some((ones, unknown)));
            }
            unknown = rest;
        }
        if (low..=high).contains(&&ones) { KnownBits::new(ones, 0) } else { KnownBits::BOTTOM }
    }

    /// The same, with `more` bits unknown.
    pub(super) fn forgetting(&self, more: &Int) -> KnownBits {
        self.parts().map_or(KnownBits::BOTTOM, |(ones, unknown)| {
            KnownBits::new(ones.clone(), unknown | more)
        })
    }
}

impl Lattice for KnownBits {
    fn is_bottom(&self) -> bool {
        self.0.is_none()
    }

    fn leq(&self, other: &KnownBits) -> bool {
        self.join(other) == *other
    }

    fn join(&self, other: &KnownBits) -> KnownBits {
        match (self.parts(), other.parts()) {
            (Some((a, m)), Some((b, n))) => KnownBits::new(a.clone(), m | n | (a ^ b)),
            (None, _) => other.clone(),
            (_, None) => self.clone(),
        }
    }

    fn meet(&self, other: &KnownBits) -> KnownBits {
        match (self.parts(), other.parts()) {
            (Some((a, m)), Some((b, n))) if ((a ^ b) & !&(m | n)).is_zero() => {
                KnownBits::new(a | b, m & n)
            }
            _ => KnownBits::BOTTOM,
        }
    }

    /// The join, which can change each bit once; but the bits from 64 on are given up together.
    /// A counter would lose one bit at each step, so a run of eight unknown bits that grows by one
    /// is taken for a carry, and goes on to the end of its word.
    fn widen(&self, next: &KnownBits, _: &Thresholds) -> KnownBits {
        let joined = self.join(next);
        let (Some((_, old)), Some((_, new))) = (self.parts(), joined.parts()) else {
            return joined;
        };
        let (lost, high_bits) = (new & !old, !&low_bits(WORDS[2]));
        if !(&lost & &high_bits).is_zero() {
            return joined.forgetting(&high_bits);
        }
        let carries = (1..=8).fold(lost, |bits, distance| bits & old.shl(distance));
        match WORDS.into_iter().find(|&word| word >= width(&carries)) {
            Some(word) if !carries.is_zero() => {
                joined.forgetting(&(low_bits(word) & -lowest_bit(&carries)))
            }
            _ => joined,
        }
    }

    /// The meet, but the bits from 64 on are learnt in at most two steps: one that leaves finitely
    /// many of them unknown, and one that leaves none.
    fn narrow(&self, next: &KnownBits) -> KnownBits {
        let high_bits = !&low_bits(WORDS[2]);
        let doubt = |pattern: &KnownBits| {
            pattern
                .parts()
                .map(|(_, unknown)| (unknown.is_negative(), !(unknown & &high_bits).is_zero()))
        };
        if doubt(next) < doubt(self) {
            self.meet(next)
        } else {
            self.meet(&next.forgetting(&high_bits))
        }
    }
}

/// A constant is written in decimal.
impl fmt::Display for KnownBits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((ones, unknown)) = self.parts() else { return f.write_str("⊥") };
        if unknown.is_zero() {
            return write!(f, "{ones}");
        }
        let digit = |place: u32| match (unknown.bit(place), ones.bit(place)) {
            (true, _) => '?',
            (_, true) => '1',
            _ => '0',
        };
        match String::from_iter((0..=self.width()).rev().map(digit)).as_str() {
            "?" => f.write_str("⊤"),
            digits => write!(f, "…{digits}"),
        }
    }
}

impl fmt::Debug for KnownBits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! The exact bounds of `&`, `|` and `^` (after Warren, *Hacker's Delight*, section 4-3).
//!
//! Within a range of one sign, the bits above the first at which its ends differ are fixed. One
//! bit at or below it may be flipped inward, which frees all the lower ones. The bounds of `|`
//! follow from the highest flip that pays, and those of `&` and `^` from De Morgan's laws.

use super::Interval;
use crate::domains::value::domain::join_all;
use crate::int::Int;
use crate::lattice::Lattice;

/// A finite range whose ends have one sign.
#[derive(Clone)]
struct Span {
    low: Int,
    high: Int,
}

/// Ones from the highest set bit of `bits` down.
fn smear(bits: &Int) -> Int {
    Int::power_of_two(bits.bits() as u32) - Int::ONE
}

impl Span {
    fn not(&self) -> Span {
        Span { low: !&self.high, high: !&self.low }
    }

    fn free_bits(&self) -> Int {
        smear(&(&self.low ^ &self.high))
    }

    fn or(&self, other: &Span) -> Span {
        let (free, other_free) = (self.free_bits(), other.free_bits());
        // Raising one side to a bit that the other sets anyway clears its lower bits.
        let raise = !&self.low & &other.low & &free;
        let other_raise = !&other.low & &self.low & &other_free;
        let low = if raise > other_raise {
            (&self.low & !&smear(&raise)) | &other.low
        } else {
            (&other.low & !&smear(&other_raise)) | &self.low
        };
        // Giving up a bit that both set fills all the lower ones.
        let spare = &self.high & &other.high & (free | other_free);
        Span { low, high: &self.high | &other.high | smear(&spare) }
    }

    fn and(&self, other: &Span) -> Span {
        self.not().or(&other.not()).not()
    }

    fn xor(&self, other: &Span) -> Span {
        let least = |x: &Span, y: &Span| x.and(&y.not()).low | x.not().and(y).low;
        Span { low: least(self, other), high: !&least(self, &other.not()) }
    }
}

impl Interval {
    /// `~self`
    pub(super) fn complement(&self) -> Interval {
        Interval { low: (-&self.high).plus(-1), high: (-&self.low).plus(-1) }
    }

    pub(super) fn and(&self, other: &Interval) -> Interval {
        self.bitwise(other, Span::and)
    }

    pub(super) fn or(&self, other: &Interval) -> Interval {
        self.bitwise(other, Span::or)
    }

    pub(super) fn xor(&self, other: &Interval) -> Interval {
        self.bitwise(other, Span::xor)
    }

    /// Above the width of the finite bounds all bits behave alike, so three more stand in for an
    /// infinity: one to keep each operand large, and one to make the result so.
    fn bitwise(&self, other: &Interval, operator: fn(&Span, &Span) -> Span) -> Interval {
        let ends = [self.low(), self.high(), other.low(), other.high()];
        let width = ends.into_iter().flatten().map(Int::bits).max().unwrap_or(0) as u32;
        let (large, infinite) = (Int::power_of_two(width), Int::power_of_two(width + 3));
        let (left, right) = (self.spans(&infinite), other.spans(&infinite));
        let pairs = left.iter().flatten().flat_map(|x| right.iter().flatten().map(move |y| (x, y)));
        join_all(pairs.map(|(x, y)| {
            let Span { low, high } = operator(x, y);
            Interval::new((low >= -&large).then_some(low), (high < large).then_some(high))
        }))
    }

    /// The negative and the other members, cut off at ±`infinite`.
    fn spans(&self, infinite: &Int) -> [Option<Span>; 2] {
        [Interval::NEGATIVE, Interval::NON_NEGATIVE].map(|half| {
            let part = Some(self.meet(&half)).filter(|part| !part.is_bottom())?;
            let low = part.low().cloned().unwrap_or_else(|| -infinite);
            Some(Span { low, high: part.high().cloned().unwrap_or_else(|| infinite - Int::ONE) })
        })
    }
}

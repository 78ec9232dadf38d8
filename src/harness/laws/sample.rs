//! What the laws of order are tried on, whatever the lattice, and how a broken one is reported.

use std::fmt::Display;

use crate::lattice::{Lattice, Thresholds};

/// `Err` says what is wrong.
pub type Verdict = Result<(), String>;

/// A value with the formula that made it.
pub type Named<'a, V> = (&'a str, &'a V);

/// Three values `a`, `b` and `c`, and the concrete points on which statements about γ are tested.
pub trait Sample {
    type Value: Spelled;
    type Point: Display;

    fn values(&self) -> &[Self::Value; 3];

    fn bottom(&self) -> Self::Value;

    /// `None` if the lattice has no value for it.
    fn top(&self) -> Option<Self::Value>;

    fn thresholds(&self) -> &Thresholds;

    fn points(&self) -> &[Self::Point];

    fn contains(value: &Self::Value, point: &Self::Point) -> bool;

    /// γ(`outer`) holds every point that all of `inner` hold.
    fn covers(&self, outer: Named<Self::Value>, inner: &[Named<Self::Value>]) -> Verdict {
        let escapes = |point: &&Self::Point| {
            inner.iter().all(|(_, value)| Self::contains(value, point))
                && !Self::contains(outer.1, point)
        };
        self.points().iter().find(escapes).map_or(Ok(()), |point| {
            let inner: Vec<String> = inner.iter().map(|&value| spell(value)).collect();
            Err(format!("{point} is in {}, but not in {}", inner.join(" and in "), spell(outer)))
        })
    }
}

pub trait Spelled: Lattice {
    fn spelled(&self) -> String;

    /// Whether a size budget made this value coarser than it could be.
    fn is_over_budget(&self) -> bool {
        false
    }
}

/// `a ⊔ b = ⟨0 ≤ x ≤ 3⟩`
pub fn spell<V: Spelled>((formula, value): Named<V>) -> String {
    format!("{formula} = {}", value.spelled())
}

/// `lower ⊑ upper`
pub fn below<V: Spelled>(lower: Named<V>, upper: Named<V>) -> Verdict {
    if lower.1.leq(upper.1) {
        Ok(())
    } else {
        Err(format!("{} is not below {}", spell(lower), spell(upper)))
    }
}

/// `lower ⊑ upper`, for a law that says how precise `lower` is. A value past its size budget says
/// so, and then need only be sound.
pub fn no_coarser<V: Spelled>(lower: Named<V>, upper: Named<V>) -> Verdict {
    if lower.1.is_over_budget() { Ok(()) } else { below(lower, upper) }
}

/// Neither is coarser than the other.
pub fn equal<V: Spelled>(left: Named<V>, right: Named<V>) -> Verdict {
    no_coarser(left, right).and_then(|()| no_coarser(right, left))
}

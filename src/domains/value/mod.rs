//! Domains of one integer, and their lifting to states.

mod bits;
mod clamp;
mod congruence;
mod domain;
mod finite;
mod interval;
mod lifted;
mod reachability;
mod scalar;
mod set;
#[cfg(test)]
mod tests;

pub use bits::KnownBits;
pub use clamp::clamped_intervals;
pub use congruence::Congruence;
pub use domain::ValueDomain;
pub use interval::Interval;
pub use lifted::Lifted;
pub use reachability::reachability;
pub use scalar::Scalar;

use finite::{Finite, FlatSigns, Parities, Signs, SignsAndParities, SplitSigns, WeakSigns};
use set::{Constant, SmallSet};

use super::{Claims, Domain, Settings};

impl Domain {
    /// The domain whose states give each variable a value of `V`.
    pub fn of_values<V: ValueDomain>(name: &str, claims: Claims) -> Domain {
        Domain::new(name, claims, Lifted::<V>::top)
    }
}

/// The built-in domains that relate no variables.
pub fn domains() -> Vec<Domain> {
    fn lift<V: ValueDomain>(name: &str, summary: &str) -> Domain {
        Domain::of_values::<V>(name, Claims::ALL).with_summary(summary)
    }
    vec![
        lift::<Finite<Signs>>("sign", "any set of the signs −, 0 and +"),
        lift::<Finite<FlatSigns>>("sign-flat", "negative, zero or positive"),
        lift::<Finite<WeakSigns>>("sign-weak", "at most zero, zero, or at least zero"),
        lift::<Finite<SplitSigns>>("sign-split", "negative or not"),
        lift::<Finite<Parities>>("parity", "even or odd"),
        lift::<Finite<SignsAndParities>>("sign-parity", "any set of pairs of a sign and a parity"),
        lift::<Constant>("constant", "one known value"),
        lift::<SmallSet>("set", "up to 8 known values"),
        Domain::configurable(intervals),
        lift::<Congruence>("congruence", "a residue class, such as 1 mod 4"),
        lift::<KnownBits>("bits", "each bit is 0, 1 or unknown"),
    ]
}

fn intervals(settings: &Settings) -> Domain {
    match &settings.clamp {
        Some(bounds) => clamped_intervals(bounds.clone()),
        // Intervals hold constants and bounds exactly, so their guards need no sharper values.
        None => Domain::new("interval", Claims::ALL, Lifted::<Interval, Interval>::top)
            .with_summary("a least and a greatest value"),
    }
}

//! Domains of one integer, and their lifting to states.

mod congruence;
mod domain;
mod interval;

pub use congruence::Congruence;
pub use domain::ValueDomain;
pub use interval::Interval;

use super::Domain;

pub fn domains() -> Vec<Domain> {
    Vec::new()
}

//! Domains that relate variables to one another.

use super::Domain;

pub fn domains() -> Vec<Domain> {
    Vec::new()
}

//! The built-in numeric domains, by name.

use super::{Domain, relational, value};

impl Domain {
    /// The built-in domains, without their products.
    pub fn all() -> Vec<Domain> {
        [value::domains(), relational::domains()].concat()
    }

    /// The built-in domain of this name.
    pub fn named(name: &str) -> Option<Domain> {
        Domain::all().into_iter().find(|domain| domain.name() == name)
    }
}

//! A solved system, with its values spelt out.

use crate::lattice::solver::{Operator, Stop};

pub struct Solved {
    pub lattice: String,
    pub unknowns: Vec<String>,
    /// Each unknown with the text of one of its lower bounds.
    pub constraints: Vec<(String, String)>,
    /// Ascending by number; the last holds the result.
    pub iterates: Vec<Iterate>,
    pub stop: Stop,
    /// Whether a stable result is known to be the least solution.
    pub least: bool,
    /// For a value domain, each unknown's last value as a condition on `v`.
    pub invariants: Vec<String>,
}

pub struct Iterate {
    pub number: usize,
    /// For each unknown, its value and what changed it since the iterate before.
    pub values: Vec<(String, Option<Operator>)>,
}

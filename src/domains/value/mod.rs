//! Domains of one integer, and their lifting to states.

use super::Domain;
use crate::cfg::Expr;

/// A range of integers.
#[derive(Clone, Debug)]
pub struct Interval;
/// A residue class.
#[derive(Clone, Debug)]
pub struct Congruence;

impl Interval {
    pub(crate) const TOP: Interval = Interval;
    pub(crate) fn to_condition(&self, _: &Expr) -> Expr {
        Expr::TRUE
    }
}
impl std::fmt::Display for Interval {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("⊤")
    }
}
impl Congruence {
    pub(crate) const TOP: Congruence = Congruence;
    pub(crate) fn to_condition(&self, _: &Expr) -> Expr {
        Expr::TRUE
    }
}

pub fn domains() -> Vec<Domain> {
    Vec::new()
}

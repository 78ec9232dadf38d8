//! A test case, as data that can be shrunk and shown.

use crate::domains::arbitrary::{Point, Recipe, Step, VARS};
use crate::expr::Var;
use crate::int::Int;
use crate::lattice::Thresholds;

/// All that any law needs; each takes its share.
#[derive(Clone, Debug, Default)]
pub struct Case {
    /// The values `a`, `b` and `c`.
    pub values: [Recipe; 3],
    /// The finite set `S`.
    pub set: Vec<Point>,
    pub steps: Vec<Step>,
    /// The body of a loop: assignments that keep numbers small.
    pub body: Vec<Step>,
    pub thresholds: Thresholds,
    /// Only a few cases have one, since the laws that need it are slow.
    pub scale: Option<Scale>,
}

/// What the laws that begin with "many" need.
#[derive(Clone, Debug)]
pub struct Scale {
    /// How many followers each of [`VARS`] has, and how many cases an expression has.
    pub size: usize,
    /// Guards on [`VARS`] and their followers.
    pub tests: Vec<Step>,
    /// What a counter grows by.
    pub stride: Int,
    /// The dimensions of a cube.
    pub dimensions: usize,
    /// The powers of two by which some points are scaled.
    pub exponents: Vec<u32>,
    /// Where the ranges under a mask begin.
    pub lows: Vec<i64>,
}

/// The variable that holds `leader + distance` in a large case.
pub fn follower(leader: Var, distance: usize) -> Var {
    Var::new((leader.index() + VARS.len() * distance) as u32)
}

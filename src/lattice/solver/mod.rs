//! The solver of equation systems `xᵢ ⊒ fᵢ(x₁, …, xₙ)`.
//!
//! It climbs from ⊥, widening at enough unknowns to cut every cycle, until the values are a
//! post-fixpoint; then it descends by narrowing. The strategies differ only in the order of their
//! updates. The functions need not be monotone: a descent that leaves the post-fixpoints is undone.
//!
//! Source: Cousot and Cousot, "Abstract interpretation: a unified lattice model for static analysis
//! of programs by construction or approximation of fixpoints", 1977.

mod descent;
mod iteration;
mod options;
mod record;
mod solution;
mod strategies;
mod system;

pub(crate) use options::MAX_UPDATES;
pub use options::{Options, Strategy, WidenAt};
pub use record::{Operator, Update};
pub use solution::{Solution, Stop};
pub(crate) use system::Descent;
pub use system::{Equations, System};

use super::Lattice;
pub use super::wto::Graph;
use super::wto::Wto;

/// A post-fixpoint of `system`. With monotone functions and no widening, it is the least fixpoint.
pub fn solve<S: System>(system: &S, options: &Options) -> Solution<S::Value> {
    let wto = Wto::new(system.influences());
    let mut iteration = iteration::Iteration::new(system, options, &wto);
    let stop = iteration.run().err().unwrap_or(Stop::Stable);
    iteration.finish(stop)
}

/// An unknown whose value does not cover the right-hand side of its equation.
pub fn unsatisfied<S: System>(system: &S, values: &[S::Value]) -> Option<usize> {
    (0..values.len()).find(|&unknown| !system.evaluate(unknown, values).leq(&values[unknown]))
}

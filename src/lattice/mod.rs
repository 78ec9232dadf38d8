//! Lattices, Galois connections, and the solver of equation systems. Nothing here knows of programs.
//!
//! The least solution of `x₀ ⊒ {a}`, `x₁ ⊒ x₀ ∪ x₂` and `x₂ ⊒ x₁ ∪ {b}`:
//!
//! ```
//! use soundcheck::lattice::solver::{self, Equations, Options};
//! use soundcheck::lattice::{Lattice, Powerset};
//!
//! let only = |member| Powerset::from_iter([member]);
//! let mut system = Equations::new(Powerset::new());
//! system.add([], move |_| only('a'));
//! system.add([0, 2], |x| x[0].join(&x[2]));
//! system.add([1], move |x| x[1].join(&only('b')));
//!
//! let solution = solver::solve(&system, &Options::default());
//! assert_eq!(solution.values[1], Powerset::from_iter(['a', 'b']));
//! ```

mod constructors;
pub(crate) mod galois;
mod order;
pub mod solver;
pub(crate) mod wto;

pub use constructors::{Flat, Lifted, MapLattice, Powerset, Product};
pub(crate) use constructors::{pointwise_leq, pointwise_upper};
pub use galois::Galois;
pub use order::{Lattice, Thresholds};

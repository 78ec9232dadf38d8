//! Numeric abstract domains: the built-in ones, the ways to combine them, and the traits for a new one.
//!
//! A [`Domain`] has a name and a ⊤. Its states, of type [`Numeric`], are a
//! [`Lattice`](crate::Lattice) with the transformers of [`StateDomain`]. No domain knows of programs,
//! memory or calls, so they can be used by themselves:
//!
//! ```
//! use soundcheck::{CompareOp, Domain, Expr, Interval, Lattice, StateDomain, Var};
//!
//! let (i, j) = (Var::new(0), Var::new(1));
//! let at = |a: i64, b: i64| {
//!     let mut state = Domain::named("polyhedra").unwrap().top();
//!     state.assign(i, &a.into());
//!     state.assign(j, &b.into());
//!     state
//! };
//! let mut line = at(0, 0).join(&at(10, 20));
//! assert_eq!(line.describe(&|var| ["i", "j"][var.index()].into()), ["0 ≤ i ≤ 10", "j = 2i"]);
//!
//! line.assume(&Expr::from(j).compare(CompareOp::Lt, 8.into()));
//! assert_eq!(line.range(&i.into()), Interval::between(0, 3));
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | take a built-in domain | [`Domain::named`], [`Domain::all`], [`clamped_intervals`] |
//! | combine domains | [`product`], [`partition`] |
//! | compute with the values of one integer | [`Interval`], [`Congruence`], [`KnownBits`] |
//! | write a domain of one integer | [`ValueDomain`] and [`Domain::of_values`]; see `examples/residues.rs` |
//! | write a relational domain | [`StateDomain`] and [`Domain::new`]; see `examples/relational.rs` |
//! | state a property with `quickcheck` | [`StateRecipe`], and `Arbitrary` for values, integers and expressions |

pub(crate) mod arbitrary;
mod cases;
pub(crate) mod combine;
mod domain;
mod numeric;
mod registry;
pub(crate) mod relational;
pub(crate) mod representation;
mod state;
#[cfg(test)]
mod testing;
pub(crate) mod value;

pub use arbitrary::StateRecipe;
pub use combine::{partition, product};
pub(crate) use domain::Settings;
pub use domain::{Claims, Domain};
pub use numeric::Numeric;
pub use state::StateDomain;
pub use value::{Congruence, Interval, KnownBits, ValueDomain, clamped_intervals};

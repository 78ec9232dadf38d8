//! What abstract values do. No domain knows of memory, calls or the concrete semantics.

mod cases;
pub mod combine;
mod numeric;
mod registry;
pub mod relational;
mod state;
#[cfg(test)]
mod testing;
pub mod value;

pub use numeric::Numeric;
pub use registry::{Claims, Domain};
pub use state::StateDomain;

//! The groups of flags that several commands share.

mod analysis;
mod collect;
mod from;
mod run;

pub use analysis::{AnalysisFlags, DomainFlags, SolverFlags, one_of};
pub use collect::CollectFlags;
pub use from::FromFlags;
pub use run::{LimitFlags, RunFlags};

//! The groups of flags that several commands share.

mod collect;
mod from;
mod run;

pub use collect::CollectFlags;
pub use from::FromFlags;
pub use run::{LimitFlags, RunFlags};

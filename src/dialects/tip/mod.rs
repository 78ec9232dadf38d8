//! TIP, the language of Møller and Schwartzbach's *Static Program Analysis*.
//!
//! Reading has three steps: `read` builds a tree that still has TIP's own forms in it, `types`
//! infers which values are records, and `lower` replaces those forms.

mod forms;
mod grammar;
mod lower;
mod read;
mod types;
mod write;

pub use read::read;
pub use write::write;

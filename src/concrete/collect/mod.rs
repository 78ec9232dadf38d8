//! The collecting semantics: every state that any run reaches, within stated bounds.
//!
//! It is the least fixpoint of `X ↦ initial ∪ post(X)` (Cousot and Cousot, 1977), found by a
//! breadth-first search. What is kept is the graph of states and steps; traces and sets of values
//! are read off that graph.
//!
//! A breadth-first search that is cut holds only the start of each run, and spends its budget on
//! the first wide input. The mixed search then keeps a third of the budget for it, and fills the
//! rest with states of sampled runs.

mod breadth;
mod codec;
mod collection;
mod graph;
mod index;
mod options;
mod sample;
mod split;
mod store;
mod witness;

pub use collection::{Collection, Extremes, Failure};
pub use graph::{Ending, StepsToExit, Trace};
pub use options::{CollectOptions, Samples, SearchMode};
pub use store::StateId;

use super::{Limit, Limits};
use crate::cfg::Cfg;

/// Where only unbounded choices were cut, sampling may add at least this many states.
const BEYOND_THE_WINDOW: usize = 1_000;

pub fn collect(cfg: &Cfg, options: &CollectOptions) -> Collection {
    let mut broad = breadth::search(cfg, options);
    let is_cut_by = |limits: &[Limit]| broad.cut_by.iter().any(|limit| limits.contains(limit));
    if options.search == SearchMode::Breadth || is_cut_by(&[Limit::Interrupt, Limit::Failure]) {
        return broad;
    }
    if is_cut_by(&[Limit::States, Limit::Steps, Limit::Memory]) {
        let Limits { steps, memory, .. } = options.limits;
        let limits = Limits { steps: steps.div_ceil(3), memory: memory / 3, ..options.limits };
        let max_states = options.max_states.div_ceil(3).max(broad.roots.len());
        let third = CollectOptions { max_states, limits, ..options.clone() };
        let mut mixed = breadth::search(cfg, &third);
        mixed.cut_by.retain(|&limit| limit == Limit::Interrupt);
        broad.cut_by.iter().for_each(|&limit| mixed.note_cut(limit));
        mixed.options = options.clone();
        sample::extend(cfg, &mut mixed, options.max_states, Some(&broad));
        return mixed;
    }
    if is_cut_by(&[Limit::Window, Limit::Samples]) {
        // There is no end of such states, and a small program should stay quick to check.
        let found = broad.state_count();
        let more = found.max(BEYOND_THE_WINDOW).max(options.max_states / 100);
        sample::extend(cfg, &mut broad, options.max_states.min(found + more), None);
    }
    broad
}

//! What the solver gives back.

use super::record::Update;

/// Why the solver stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The values are a post-fixpoint.
    Stable,
    /// It reached the limit on iterations.
    IterationLimit,
    /// The interrupt became due.
    Interrupted,
}

/// Where the solver ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution<V> {
    /// The value of each unknown. They solve the system only if `stop` is [`Stop::Stable`].
    pub values: Vec<V>,
    /// Why it ended.
    pub stop: Stop,
    /// For each unknown, whether it is widened.
    pub is_widening_point: Vec<bool>,
    /// The number of the last iterate. With rounds, a stable solution ends on one that changed nothing.
    pub rounds: usize,
    /// The most times that one unknown was widened in one sequence.
    pub longest_widening: usize,
    /// Empty unless [`Options::record`](super::Options::record) is set.
    pub updates: Vec<Update<V>>,
}

impl<V> Solution<V> {
    pub(crate) fn map<W>(self, convert: fn(V) -> W) -> Solution<W> {
        let Solution { values, stop, is_widening_point, rounds, longest_widening, updates } = self;
        let update = |Update { unknown, operator, old, incoming, new, round, worklist }| {
            let [old, incoming, new] = [old, incoming, new].map(convert);
            Update { unknown, operator, old, incoming, new, round, worklist }
        };
        let values = values.into_iter().map(convert).collect();
        let updates = updates.into_iter().map(update).collect();
        Solution { values, stop, is_widening_point, rounds, longest_widening, updates }
    }
}

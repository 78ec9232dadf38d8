//! The collecting semantics of a program, for the library.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::interpreter::initial_value;
use super::{CollectOptions, Collection, End, Ending, Limit, Limits, StateId, collect};
use super::{ProgramState, RunOutcome, SearchMode, Witness};
use crate::cfg::Cfg;
use crate::int::Int;
use crate::program::{Error, Program};

/// Collects the states of all runs of a program, within bounds.
#[derive(Clone, Debug)]
#[must_use = "nothing is collected until `collect` is called"]
pub struct Collector {
    cfg: Arc<Cfg>,
    options: CollectOptions,
}

/// The states that were collected. Each is reached by some run.
#[derive(Clone, Debug)]
pub struct ReachableStates {
    pub(crate) cfg: Arc<Cfg>,
    pub(crate) collection: Collection,
}

/// The states of one run, in order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunTrace {
    /// One for each point that the run came to.
    pub states: Vec<ProgramState>,
    /// `None` if the last state is also an earlier one, so that the run can go on for ever.
    pub outcome: Option<RunOutcome>,
}

impl Collector {
    /// Breadth first, up to a million states, with the window `-3..=3`.
    pub fn new(program: &Program) -> Collector {
        Collector { cfg: program.0.clone(), options: CollectOptions::default() }
    }

    /// Sets the number of states to hold at most. The limits on steps and memory follow it.
    pub fn max_states(mut self, states: usize) -> Collector {
        (self.options.max_states, self.options.limits) = (states, Limits::for_states(states));
        self
    }

    /// Sets the values that are all tried for `input()` and for an arbitrary integer. An empty range
    /// stands for its start alone.
    pub fn window(mut self, values: RangeInclusive<i64>) -> Collector {
        let (low, high) = values.into_inner();
        self.options.window = (low.into(), high.max(low).into());
        self
    }

    /// Sets which states are held when not all can be.
    pub fn search(mut self, mode: SearchMode) -> Collector {
        self.options.search = mode;
        self
    }

    /// Sets the seed of the runs that [`SearchMode::Mixed`] samples.
    pub fn seed(mut self, seed: u64) -> Collector {
        self.options.seed = seed;
        self
    }

    /// Adds an initial state with these values. With none, runs start with nothing set.
    pub fn starting_from<'a>(
        mut self,
        values: impl IntoIterator<Item = (&'a str, impl Into<Int>)>,
    ) -> Result<Collector, Error> {
        let start = values.into_iter().map(|(name, it)| initial_value(&self.cfg, name, it.into()));
        self.options.from.push(start.collect::<Result<_, _>>()?);
        Ok(self)
    }

    /// Searches the states.
    pub fn collect(&self) -> ReachableStates {
        ReachableStates { cfg: self.cfg.clone(), collection: collect(&self.cfg, &self.options) }
    }
}

impl ReachableStates {
    /// Whether these are all the states. If not, they can refute a claim but not prove it.
    pub fn is_complete(&self) -> bool {
        self.collection.is_complete()
    }

    /// The bounds that left something out.
    pub fn cut_by(&self) -> &[Limit] {
        &self.collection.cut_by
    }

    /// The number of states at all points together.
    pub fn count(&self) -> usize {
        self.collection.state_count()
    }

    /// The states at the point of this name, in the order in which they were found. A name that is
    /// not among [`Program::points`] has none.
    pub fn at(&self, point: &str) -> impl Iterator<Item = ProgramState> + use<'_> {
        self.read(self.ids_at(point).iter().copied())
    }

    /// What replays a run to the first state at `point` that is `wanted`.
    pub fn witness(&self, point: &str, wanted: impl Fn(&ProgramState) -> bool) -> Option<Witness> {
        let position = self.at(point).position(|state| wanted(&state))?;
        Some(self.collection.witness(&self.cfg, self.ids_at(point)[position]))
    }

    /// Each check that some run fails, as that run's outcome, with what replays the run.
    pub fn failures(&self) -> impl Iterator<Item = (RunOutcome, Witness)> {
        self.collection.failures.iter().map(|failure| {
            let outcome = RunOutcome::of(&self.cfg, End::Failed(failure.check));
            (outcome, self.collection.failure_witness(&self.cfg, failure))
        })
    }

    /// The traces that cannot be made longer. There can be exponentially many, so take what you need.
    pub fn traces(&self) -> impl Iterator<Item = RunTrace> {
        self.collection.traces(&self.cfg).map(|trace| RunTrace {
            states: self.read(trace.states.into_iter()).collect(),
            outcome: match trace.ending {
                Ending::End(end) => Some(RunOutcome::of(&self.cfg, end)),
                Ending::Repeats(_) => None,
            },
        })
    }

    fn ids_at(&self, point: &str) -> &[StateId] {
        self.cfg.program.point_named(point).map_or(&[], |point| self.collection.at(point))
    }

    fn read(&self, ids: impl Iterator<Item = StateId>) -> impl Iterator<Item = ProgramState> {
        let mut reader = self.collection.reader(&self.cfg);
        ids.map(move |id| ProgramState::new(&self.cfg, reader.read(id)))
    }
}

//! The collecting semantics: every state that any run reaches, within stated bounds.
//!
//! It is the least fixpoint of `X ↦ initial ∪ post(X)` (Cousot and Cousot, 1977), found by a
//! breadth-first search. What is kept is the graph of states and steps; the traces above it and
//! the sets of values below it are read off that graph.

mod codec;
mod graph;
mod index;
mod search;
mod split;
mod store;

pub use graph::{Ending, StepsToExit, Trace};
pub use search::collect;

use super::{End, Limit, Limits, Witness};
use crate::cfg::{Cfg, CheckId, CheckKind, Start};
use crate::expr::Var;
use crate::index::index_type;
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::state::{State, Value};
use crate::syntax::PointId;
use store::{Reader, Store};

index_type!(
    /// A collected state. They are numbered in the order in which they were found.
    StateId
);

#[derive(Clone, Debug)]
pub struct CollectOptions {
    /// The initial states; with none, the one in which nothing is set.
    pub from: Vec<Start>,
    /// The least and the greatest value that is tried for an unbounded choice.
    pub window: (Int, Int),
    pub samples: Option<Samples>,
    pub max_states: usize,
    pub limits: Limits,
    /// Whether each cell records the point that last assigned it, which multiplies states.
    pub definitions: bool,
    /// The search ends as soon as a check of one of these kinds fails.
    pub stop_at: Vec<CheckKind>,
    pub interrupt: Interrupt,
}

/// Tries a wide `input(lo, hi)` only within the window, at its ends and at `values`.
#[derive(Clone, Debug)]
pub struct Samples {
    /// A range of at most this many values is still enumerated whole.
    pub whole_up_to: u64,
    /// Also tried for an unbounded choice.
    pub values: Vec<Int>,
}

#[derive(Clone, Debug)]
pub struct Collection {
    /// What left something out, in a fixed order. A cut collection can refute but not prove.
    pub cut_by: Vec<Limit>,
    /// One for each check that failed, in the order in which they were found.
    pub failures: Vec<Failure>,
    options: CollectOptions,
    store: Store,
    /// The first states, each with its place in `options.from`.
    roots: Vec<(StateId, usize)>,
    /// The steps to a state that was already known; the store has the step that found each.
    other_steps: Vec<(StateId, StateId)>,
    /// The states from which some choice ends the run before the next point.
    ends: Vec<(StateId, End)>,
    at_point: Vec<Vec<StateId>>,
}

/// The first way in which a check was seen to fail.
#[derive(Clone, Debug)]
pub struct Failure {
    pub check: CheckId,
    /// The state before the step that fails.
    pub from: StateId,
    /// The state at the check, inside that step.
    pub state: State,
    /// The choices of that step.
    last_choices: Witness,
}

/// The least and the greatest value of a variable, over the points that show it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extremes {
    pub range: Option<(Int, Int)>,
    /// Whether it is also still arbitrary somewhere.
    pub arbitrary: bool,
}

impl CollectOptions {
    pub const MAX_STATES: usize = 1_000_000;

    /// At most so many states, with the other limits in proportion.
    pub fn with_max_states(max_states: usize) -> CollectOptions {
        CollectOptions {
            from: Vec::new(),
            window: (Int::small(-3), Int::small(3)),
            samples: None,
            max_states,
            limits: Limits::for_states(max_states),
            definitions: false,
            stop_at: Vec::new(),
            interrupt: Interrupt::default(),
        }
    }
}

impl Default for CollectOptions {
    fn default() -> CollectOptions {
        CollectOptions::with_max_states(CollectOptions::MAX_STATES)
    }
}

impl Collection {
    /// Whether no bound and no window left anything out.
    pub fn is_complete(&self) -> bool {
        self.cut_by.is_empty()
    }

    pub fn options(&self) -> &CollectOptions {
        &self.options
    }

    /// The number of states at all points together.
    pub fn state_count(&self) -> usize {
        self.at_point.iter().map(Vec::len).sum()
    }

    /// The states at a point, in the order in which they were found.
    pub fn at(&self, point: PointId) -> &[StateId] {
        &self.at_point[point.index()]
    }

    /// What reads states back, each into the same buffer.
    pub fn reader<'a>(&'a self, cfg: &'a Cfg) -> Reader<'a> {
        Reader::new(cfg, &self.store)
    }

    /// The initial values and the choices of a run that comes to `state`.
    pub fn witness(&self, cfg: &Cfg, state: StateId) -> Witness {
        search::retrace(cfg, self, &self.path_to(state))
    }

    /// The initial values and the choices of a run that ends in `failure`.
    pub fn failure_witness(&self, cfg: &Cfg, failure: &Failure) -> Witness {
        let mut witness = self.witness(cfg, failure.from);
        witness.input.extend_from_slice(&failure.last_choices.input);
        witness.arbitrary.extend_from_slice(&failure.last_choices.arbitrary);
        witness
    }

    /// The states through which the search first came to `state`, from an initial one on.
    pub fn path_to(&self, state: StateId) -> Vec<StateId> {
        let backwards = std::iter::successors(Some(state), |&id| self.store.parent(id));
        let mut path: Vec<StateId> = backwards.collect();
        path.reverse();
        path
    }

    /// The extremes of each integer variable that some reached point shows.
    pub fn extremes(&self, cfg: &Cfg) -> Vec<(Var, Extremes)> {
        let mut all = vec![Extremes::default(); cfg.program.variables.len()];
        let mut reader = self.reader(cfg);
        for point in cfg.program.point_ids().filter(|&point| !self.at(point).is_empty()) {
            let vars = cfg.program.visible_integers(point);
            for &id in self.at(point) {
                let state = reader.read(id);
                vars.iter().for_each(|&var| all[var.index()].include(state.value(cfg, var)));
            }
        }
        (0..).map(Var::new).zip(all).filter(|(_, seen)| *seen != Extremes::default()).collect()
    }
}

impl Extremes {
    fn include(&mut self, value: Option<&Value>) {
        match (value, &mut self.range) {
            (Some(Value::Int(value)), None) => self.range = Some((value.clone(), value.clone())),
            (Some(Value::Int(value)), Some((least, _))) if value < least => *least = value.clone(),
            (Some(Value::Int(value)), Some((_, most))) if value > most => *most = value.clone(),
            (Some(Value::Any), _) => self.arbitrary = true,
            _ => {}
        }
    }
}

//! What a search has found: states, the steps between them, and failed checks.

use super::store::{Insertion, Reader, Store};
use super::{CollectOptions, StateId};
use crate::cfg::{Cfg, CheckId};
use crate::concrete::{End, Limit, Witness};
use crate::expr::Var;
use crate::int::Int;
use crate::state::{State, Value};
use crate::syntax::PointId;

#[derive(Clone, Debug)]
pub struct Collection {
    /// What left something out, in a fixed order. A cut collection can refute but not prove.
    pub cut_by: Vec<Limit>,
    /// One for each check that failed, in the order in which they were found.
    pub failures: Vec<Failure>,
    pub(super) options: CollectOptions,
    pub(super) store: Store,
    /// The first states, each with its place in `options.from`.
    pub(super) roots: Vec<(StateId, usize)>,
    /// The steps to a state that was already known; the store has the step that found each.
    pub(super) other_steps: Vec<(StateId, StateId)>,
    /// The states from which some choice ends the run before the next point.
    pub(super) ends: Vec<(StateId, End)>,
    at_point: Vec<Vec<StateId>>,
    /// The answers of each sampled run.
    pub(super) runs: Vec<Witness>,
    /// Where each sampled state lies. They are the last states of the store.
    pub(super) sampled: Vec<Moment>,
}

/// A moment of a sampled run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    /// The collected state from which the run started, and the run's place in `runs`.
    pub origin: StateId,
    pub run: usize,
    /// The steps that the run had taken, and the inputs and arbitrary values that it had read.
    pub steps: u64,
    pub answered: [usize; 2],
}

/// The first way in which a check was seen to fail.
#[derive(Clone, Debug)]
pub struct Failure {
    pub check: CheckId,
    /// A state on the way, from which `last_choices` lead to the failure.
    pub from: StateId,
    /// The state at the check, inside the step that fails.
    pub state: State,
    pub(super) last_choices: Witness,
}

/// The least and the greatest value of a variable, over the points that show it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extremes {
    pub range: Option<(Int, Int)>,
    /// Whether it is also still arbitrary somewhere.
    pub arbitrary: bool,
}

impl Collection {
    pub(super) fn empty(cfg: &Cfg, options: &CollectOptions) -> Collection {
        Collection {
            cut_by: Vec::new(),
            failures: Vec::new(),
            options: options.clone(),
            store: Store::new(options.definitions, options.max_states.min(200)),
            roots: Vec::new(),
            other_steps: Vec::new(),
            ends: Vec::new(),
            at_point: vec![Vec::new(); cfg.program.points.len()],
            runs: Vec::new(),
            sampled: Vec::new(),
        }
    }

    /// Looks `state` up, and adds it if it is new and `may_add`.
    #[inline]
    pub(super) fn insert(
        &mut self,
        cfg: &Cfg,
        state: &State,
        parent: Option<StateId>,
        may_add: bool,
    ) -> Insertion {
        let insertion = self.store.insert(state, parent, may_add);
        if let (Insertion::New(id), Some(point)) = (&insertion, state.point(cfg)) {
            self.at_point[point.index()].push(*id);
        }
        insertion
    }

    pub(super) fn note_cut(&mut self, limit: Limit) {
        if let Err(position) = self.cut_by.binary_search(&limit) {
            self.cut_by.insert(position, limit);
        }
    }

    pub(super) fn has_failed(&self, check: CheckId) -> bool {
        self.failures.iter().any(|failure| failure.check == check)
    }

    /// Where a state lies in its run, if it was sampled and not found step by step.
    pub(super) fn moment(&self, state: StateId) -> Option<&Moment> {
        self.sampled.get(state.index().checked_sub(self.store.len() - self.sampled.len())?)
    }

    /// The steps from a state's parent to it.
    pub(super) fn steps_from_parent(&self, state: StateId) -> u64 {
        self.moment(state).map_or(1, |moment| moment.steps)
    }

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

    /// How many of them come from sampled runs.
    pub fn sampled_count(&self) -> usize {
        self.sampled.len()
    }

    /// The states at a point, in the order in which they were found.
    pub fn at(&self, point: PointId) -> &[StateId] {
        &self.at_point[point.index()]
    }

    /// What reads states back, each into the same buffer.
    pub fn reader<'a>(&'a self, cfg: &'a Cfg) -> Reader<'a> {
        Reader::new(cfg, &self.store)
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

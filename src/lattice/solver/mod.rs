//! The solver of equation systems `xᵢ ⊒ fᵢ(x₁, …, xₙ)`.
//!
//! It climbs from ⊥, widening at enough unknowns to cut every cycle, until the values are a
//! post-fixpoint; then it descends by narrowing. The strategies differ only in the order of their
//! updates. The functions need not be monotone: a descent that leaves the post-fixpoints is undone.
//!
//! Source: Cousot and Cousot, "Abstract interpretation: a unified lattice model for static analysis
//! of programs by construction or approximation of fixpoints", 1977.

mod iteration;
mod strategies;

use smallvec::SmallVec;

use super::wto::{Graph, Wto};
use super::{Lattice, Thresholds};
use crate::interrupt::Interrupt;

/// Unless told otherwise, the solver gives up when one unknown has changed this many times.
pub const MAX_UPDATES: usize = 10_000;

/// A system of equations over unknowns numbered from 0.
pub trait System {
    type Value: Lattice;

    /// For each unknown, those whose equations read it.
    fn influences(&self) -> &Graph;

    fn bottom(&self) -> Self::Value;

    /// The right-hand side of the equation of `unknown`.
    fn evaluate(&self, unknown: usize, values: &[Self::Value]) -> Self::Value;

    /// Whether `unknown` only names a part of other equations. It is kept up to date between
    /// rounds, and never takes a round of its own.
    fn is_auxiliary(&self, _unknown: usize) -> bool {
        false
    }

    /// Whether to widen at `head`, which cuts a cycle.
    fn widens_at(&self, _head: usize) -> bool {
        true
    }

    /// The `_count`th widening of a sequence, counted from 1.
    fn widen(
        &self,
        _unknown: usize,
        _count: usize,
        old: &Self::Value,
        incoming: &Self::Value,
        thresholds: &Thresholds,
    ) -> Self::Value {
        old.widen(incoming, thresholds)
    }

    /// Whether to take a step of narrowing.
    fn descends(&self, step: &Descent) -> bool {
        step.is_progress()
    }
}

/// A step of narrowing that the solver could take at a widening point.
#[derive(Clone, Copy, Debug)]
pub struct Descent {
    /// Whether this point has been narrowed less often than the options allow.
    pub within_budget: bool,
    /// Whether narrowing lowers the value.
    pub lowers: bool,
    /// Whether the value already equals the right-hand side of its equation.
    pub at_fixpoint: bool,
}

impl Descent {
    pub fn is_progress(&self) -> bool {
        self.within_budget && self.lowers
    }
}

/// The order in which the solver updates unknowns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Stabilises inner loops before outer ones, and narrows each outermost loop before going on.
    #[default]
    Wto,
    /// Updates the first unknown whose inputs have changed.
    Worklist,
    /// Sweeps the unknowns in order, each seeing the newest values.
    RoundRobin,
    /// Updates all unknowns at once from the previous iterate.
    Kleene,
    /// Takes each loop's fixpoint afresh whenever it is reached, as a definition by induction on
    /// the syntax does.
    Structural,
}

/// Which unknowns are widened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WidenAt {
    /// The heads of loops.
    #[default]
    Heads,
    /// Every one.
    All,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub strategy: Strategy,
    /// `None` joins where the solver would widen.
    pub widening: Option<Thresholds>,
    pub widen_at: WidenAt,
    /// How many times a widening point is joined before it is widened.
    pub delay: usize,
    /// How many times a widening point may be narrowed.
    pub narrow: usize,
    /// Rounds, for a strategy that has rounds; else changes of one unknown.
    pub max_iterations: Option<usize>,
    /// Whether to keep every update.
    pub record: bool,
    pub interrupt: Interrupt,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            strategy: Strategy::default(),
            widening: Some(Thresholds::NONE),
            widen_at: WidenAt::default(),
            delay: 0,
            narrow: 5,
            max_iterations: None,
            record: false,
            interrupt: Interrupt::default(),
        }
    }
}

/// What made an unknown's new value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    /// The right-hand side, as it is.
    Evaluate,
    Join,
    Widen,
    Narrow,
    /// Back to ⊥, to solve an inner loop afresh.
    Reset,
    /// Back to the last post-fixpoint.
    Undo,
}

/// One change of one unknown.
#[derive(Clone, Debug)]
pub struct Update<V> {
    pub unknown: usize,
    pub operator: Operator,
    pub old: V,
    /// The right-hand side of the equation.
    pub incoming: V,
    pub new: V,
    /// The first iterate that shows the change; iterate 0 is ⊥ everywhere.
    pub round: usize,
    /// The first few unknowns that then wait to be evaluated, without auxiliary ones.
    pub worklist: SmallVec<[usize; 4]>,
}

/// Why the solver stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The values are a post-fixpoint.
    Stable,
    IterationLimit,
    Interrupted,
}

#[derive(Clone, Debug)]
pub struct Solution<V> {
    pub values: Vec<V>,
    pub stop: Stop,
    pub is_widening_point: Vec<bool>,
    /// The number of the last iterate. With rounds, a stable solution ends on one that changed nothing.
    pub rounds: usize,
    /// The most times that one unknown was widened in one sequence.
    pub longest_widening: usize,
    /// Empty unless [`Options::record`] is set.
    pub updates: Vec<Update<V>>,
}

impl<V> Solution<V> {
    pub fn map<W>(self, convert: fn(V) -> W) -> Solution<W> {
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

pub fn solve<S: System>(system: &S, options: &Options) -> Solution<S::Value> {
    let wto = Wto::new(system.influences());
    let mut iteration = iteration::Iteration::new(system, options, &wto);
    let stop = iteration.run().err().unwrap_or(Stop::Stable);
    iteration.finish(stop)
}

/// An unknown whose value does not cover the right-hand side of its equation.
pub fn unsatisfied<S: System>(system: &S, values: &[S::Value]) -> Option<usize> {
    (0..values.len()).find(|&unknown| !system.evaluate(unknown, values).leq(&values[unknown]))
}

impl Strategy {
    pub(crate) const ALL: [Strategy; 5] =
        [Self::Wto, Self::Worklist, Self::RoundRobin, Self::Kleene, Self::Structural];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Wto => "wto",
            Self::Worklist => "worklist",
            Self::RoundRobin => "round-robin",
            Self::Kleene => "kleene",
            Self::Structural => "structural",
        }
    }

    /// Whether an iterate is a sweep over all unknowns, rather than one update.
    pub(crate) fn has_rounds(self) -> bool {
        matches!(self, Self::RoundRobin | Self::Kleene)
    }
}

impl Operator {
    /// Empty for a plain evaluation.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Evaluate => "",
            Self::Join => "⊔",
            Self::Widen => "∇",
            Self::Narrow => "Δ",
            Self::Reset => "reset",
            Self::Undo => "undo",
        }
    }
}

//! The observer of the solver: it is told of each update, numbers the iterates, and keeps the
//! updates if asked. Tables, the REPL, the page and the check of widening all read its record.

use smallvec::SmallVec;

/// How much of the worklist an [`Update`] keeps.
const WORKLIST_SHOWN: usize = 24;

/// What made an unknown's new value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Operator {
    /// The right-hand side, as it is.
    Evaluate,
    /// `old ⊔ incoming`
    Join,
    /// `old ∇ incoming`
    Widen,
    /// `old Δ incoming`
    Narrow,
    /// Back to ⊥, to solve an inner loop afresh.
    Reset,
    /// Back to the last post-fixpoint.
    Undo,
}

impl Operator {
    /// Its sign; empty for a plain evaluation.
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

/// One change of one unknown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Update<V> {
    /// The unknown that changed.
    pub unknown: usize,
    /// What made `new`.
    pub operator: Operator,
    /// The value before.
    pub old: V,
    /// The right-hand side of the equation.
    pub incoming: V,
    /// The value after.
    pub new: V,
    /// The first iterate that shows the change; iterate 0 is ⊥ everywhere.
    pub round: usize,
    /// The first few unknowns that then wait to be evaluated, without auxiliary ones.
    pub(crate) worklist: SmallVec<[usize; 4]>,
}

/// A new value for an unknown, computed but not yet stored.
pub(super) struct Change<V> {
    pub unknown: usize,
    pub operator: Operator,
    /// The right-hand side, where it is not `new`.
    pub incoming: Option<V>,
    pub new: V,
}

pub(super) struct Record<V> {
    keeps_updates: bool,
    /// Whether an iterate is a whole sweep, and not one update.
    has_rounds: bool,
    /// Whether the sweep in hand has changed an unknown that is not auxiliary.
    is_round_changed: bool,
    /// The number of the last complete iterate.
    pub round: usize,
    pub updates: Vec<Update<V>>,
}

impl<V: Clone> Record<V> {
    pub fn new(keeps_updates: bool, has_rounds: bool) -> Record<V> {
        Record { keeps_updates, has_rounds, is_round_changed: false, round: 0, updates: Vec::new() }
    }

    /// `waiting` is the worklist after the change, without auxiliary unknowns.
    pub fn update(
        &mut self,
        old: &V,
        &Change { unknown, operator, ref incoming, ref new }: &Change<V>,
        is_auxiliary: bool,
        waiting: impl Iterator<Item = usize>,
    ) {
        if self.keeps_updates {
            let [old, incoming, new] = [old, incoming.as_ref().unwrap_or(new), new].map(V::clone);
            let (round, worklist) = (self.round + 1, waiting.take(WORKLIST_SHOWN).collect());
            self.updates.push(Update { unknown, operator, old, incoming, new, round, worklist });
        }
        self.is_round_changed |= !is_auxiliary;
        if !self.has_rounds {
            self.end_sweep();
        }
    }

    /// A sweep is an iterate only if it changed something that is shown.
    pub fn end_sweep(&mut self) {
        self.round += usize::from(std::mem::take(&mut self.is_round_changed));
    }
}

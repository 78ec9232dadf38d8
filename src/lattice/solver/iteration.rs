//! The state of a solver at work, and the update of one unknown: `x := x ∇ f(x)` on the way up,
//! `x := x Δ f(x)` on the way down, and `x := f(x)` where `x` is no widening point.

use std::collections::BTreeSet;
use std::ops::Range;

use super::options::{MAX_UPDATES, Options, WidenAt};
use super::record::{Change, Operator, Record};
use super::solution::{Solution, Stop};
use super::system::{Descent, System};
use crate::lattice::Lattice;
use crate::lattice::wto::Wto;

/// An error ends the whole iteration.
pub(super) type Progress<T = ()> = Result<T, Stop>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// Ascending, on arrival at a loop. Any growth came from outside it, so a join is enough.
    Enter,
    Ascend,
    Descend,
}

/// What has been done to one unknown, which its budgets are held against.
#[derive(Clone, Copy, Default)]
struct Counts {
    /// How many values it has had, with those of a reset or an undo.
    versions: usize,
    changes: usize,
    joins: usize,
    widenings: usize,
    narrowings: usize,
}

pub(super) struct Iteration<'a, S: System> {
    pub system: &'a S,
    pub options: &'a Options,
    pub wto: &'a Wto,
    pub values: Vec<S::Value>,
    /// The worklist: the positions in `wto` of the unknowns whose equations may no longer hold.
    pub pending: BTreeSet<usize>,
    pub is_widening_point: Vec<bool>,
    /// The widening points that a descent has changed or found too low.
    pub unsettled: Vec<usize>,
    pub record: Record<S::Value>,
    counts: Vec<Counts>,
    longest_widening: usize,
}

impl<'a, S: System> Iteration<'a, S> {
    pub fn new(system: &'a S, options: &'a Options, wto: &'a Wto) -> Self {
        let size = wto.order.len();
        let widens = |unknown: usize| {
            wto.is_head[unknown] && system.widens_at(unknown)
                || options.widen_at == WidenAt::All && !system.is_auxiliary(unknown)
        };
        Iteration {
            system,
            options,
            wto,
            values: vec![system.bottom(); size],
            pending: (0..size).collect(),
            is_widening_point: (0..size).map(widens).collect(),
            unsettled: Vec::new(),
            record: Record::new(options.record, options.strategy.has_rounds()),
            counts: vec![Counts::default(); size],
            longest_widening: 0,
        }
    }

    pub fn finish(self, stop: Stop) -> Solution<S::Value> {
        let confirming = stop == Stop::Stable && self.options.strategy.has_rounds();
        Solution {
            values: self.values,
            stop,
            is_widening_point: self.is_widening_point,
            rounds: self.record.round + usize::from(confirming),
            longest_widening: self.longest_widening,
            updates: self.record.updates,
        }
    }

    pub fn is_any_pending(&self, positions: &Range<usize>) -> bool {
        self.pending.range(positions.clone()).next().is_some()
    }

    /// Updates the unknown at `position` if it is pending, and says whether it changed.
    pub fn update(&mut self, position: usize, phase: Phase) -> Progress<bool> {
        let Some(change) = self.propose(position, phase)? else { return Ok(false) };
        self.apply(change).map(|()| true)
    }

    /// Evaluates the equation at `position`, if it is pending, and says what should change.
    pub fn propose(&mut self, position: usize, phase: Phase) -> Progress<Option<Change<S::Value>>> {
        if !self.pending.remove(&position) {
            return Ok(None);
        }
        if self.options.interrupt.is_due() {
            return Err(Stop::Interrupted);
        }
        let unknown = self.wto.order[position];
        let (old, incoming) = (&self.values[unknown], self.system.evaluate(unknown, &self.values));
        if !self.is_widening_point[unknown] || old.is_bottom() {
            let is_same = incoming.is_bottom() == old.is_bottom() && incoming.equivalent(old);
            let change =
                Change { unknown, operator: Operator::Evaluate, incoming: None, new: incoming };
            return Ok((!is_same).then_some(change));
        }
        let step = match phase {
            Phase::Descend => self.narrow(unknown, &incoming),
            _ if incoming.leq(old) => None,
            _ => Some(self.widen(unknown, &incoming, phase)),
        };
        Ok(step.map(|(operator, new)| Change { unknown, operator, incoming: Some(incoming), new }))
    }

    fn widen(&mut self, unknown: usize, incoming: &S::Value, phase: Phase) -> (Operator, S::Value) {
        let (old, counts) = (&self.values[unknown], &mut self.counts[unknown]);
        match &self.options.widening {
            Some(thresholds) if phase == Phase::Ascend && counts.joins >= self.options.delay => {
                counts.widenings += 1;
                self.longest_widening = self.longest_widening.max(counts.widenings);
                (
                    Operator::Widen,
                    self.system.widen(unknown, counts.widenings, old, incoming, thresholds),
                )
            }
            _ => {
                counts.joins += usize::from(phase == Phase::Ascend);
                (Operator::Join, old.join(incoming))
            }
        }
    }

    fn narrow(&mut self, unknown: usize, incoming: &S::Value) -> Option<(Operator, S::Value)> {
        let (old, counts) = (&self.values[unknown], &mut self.counts[unknown]);
        if !incoming.leq(old) {
            self.unsettled.push(unknown);
            return None;
        }
        let at_fixpoint = old.leq(incoming);
        let narrowed = if at_fixpoint { old.clone() } else { old.narrow(incoming) };
        let descent = Descent {
            within_budget: counts.narrowings < self.options.narrow,
            lowers: !at_fixpoint && !old.leq(&narrowed),
            at_fixpoint,
        };
        self.system.descends(&descent).then(|| {
            counts.narrowings += 1;
            self.unsettled.push(unknown);
            (Operator::Narrow, narrowed)
        })
    }

    /// Stores a change, unless the limit on iterations is reached.
    pub fn apply(&mut self, change: Change<S::Value>) -> Progress {
        let (options, unknown) = (self.options, change.unknown);
        let is_counted = !self.system.is_auxiliary(unknown);
        let changes = self.counts[unknown].changes;
        let exhausted = match options.max_iterations {
            Some(most) if options.strategy.has_rounds() && is_counted => self.record.round >= most,
            Some(most) if is_counted => changes >= most,
            most => changes >= MAX_UPDATES.max(most.unwrap_or(0)),
        };
        if exhausted {
            return Err(Stop::IterationLimit);
        }
        self.counts[unknown].changes += 1;
        self.store(change);
        Ok(())
    }

    /// Sets an unknown, and puts those that read it on the worklist.
    pub fn store(&mut self, change: Change<S::Value>) {
        let (system, wto, unknown) = (self.system, self.wto, change.unknown);
        self.pending
            .extend(system.influences()[unknown].iter().map(|&reader| wto.position[reader]));
        let waiting = self.pending.iter().map(|&position| wto.order[position]);
        let waiting = waiting.filter(|&other| !system.is_auxiliary(other));
        self.record.update(&self.values[unknown], &change, system.is_auxiliary(unknown), waiting);
        self.values[unknown] = change.new;
        self.counts[unknown].versions += 1;
    }

    /// A number that grows whenever the unknown at `position` gets a new value.
    pub fn version_at(&self, position: usize) -> usize {
        self.counts[self.wto.order[position]].versions
    }

    /// Puts the unknowns at `positions` back to ⊥.
    pub fn reset(&mut self, positions: Range<usize>) {
        for position in positions {
            let unknown = self.wto.order[position];
            self.counts[unknown] =
                Counts { joins: 0, widenings: 0, narrowings: 0, ..self.counts[unknown] };
            self.pending.insert(position);
            if !self.values[unknown].is_bottom() {
                let new = self.system.bottom();
                self.store(Change { unknown, operator: Operator::Reset, incoming: None, new });
            }
        }
    }
}

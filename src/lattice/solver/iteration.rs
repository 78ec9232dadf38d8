//! The state of a solver at work, and the update of one unknown.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Descent, MAX_UPDATES, Operator, Options, Solution, Stop, System, Update, WidenAt};
use crate::lattice::Lattice;
use crate::lattice::wto::Wto;

/// How much of the worklist an [`Update`] keeps.
const WORKLIST_SHOWN: usize = 24;

pub(super) type Progress<T = ()> = Result<T, Stop>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// Ascending, on arrival at a loop: what grew, grew outside it, so a join is enough.
    Enter,
    Ascend,
    Descend,
}

/// A new value for an unknown, computed but not yet stored.
pub(super) struct Change<V> {
    unknown: usize,
    operator: Operator,
    incoming: Option<V>,
    new: V,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    changes: usize,
    joins: usize,
    widenings: usize,
    narrowings: usize,
}

pub(super) struct Iteration<'a, S: System> {
    pub system: &'a S,
    pub options: &'a Options,
    pub wto: &'a Wto,
    /// The positions of the unknowns whose equations may no longer hold.
    pub pending: BTreeSet<usize>,
    pub round: usize,
    /// How many changes there have been, and how many of them to unknowns that are not auxiliary.
    pub changes: usize,
    pub shown_changes: usize,
    values: Vec<S::Value>,
    counts: Vec<Counts>,
    is_widening_point: Vec<bool>,
    longest_widening: usize,
    /// During a descent, the overwritten values, so that it can be undone.
    journal: Option<Vec<(usize, S::Value)>>,
    /// The widening points that a descent has changed or found too low, to be looked at again.
    unsettled: Vec<usize>,
    updates: Vec<Update<S::Value>>,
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
            pending: (0..size).collect(),
            round: 0,
            changes: 0,
            shown_changes: 0,
            values: vec![system.bottom(); size],
            counts: vec![Counts::default(); size],
            is_widening_point: (0..size).map(widens).collect(),
            longest_widening: 0,
            journal: None,
            unsettled: Vec::new(),
            updates: Vec::with_capacity(if options.record { 2 * size } else { 0 }),
        }
    }

    pub fn finish(self, stop: Stop) -> Solution<S::Value> {
        let confirming = stop == Stop::Stable && self.options.strategy.has_rounds();
        Solution {
            values: self.values,
            stop,
            is_widening_point: self.is_widening_point,
            rounds: self.round + usize::from(confirming),
            longest_widening: self.longest_widening,
            updates: self.updates,
        }
    }

    pub fn first_pending(&self, positions: Range<usize>) -> Option<usize> {
        self.pending.range(positions).next().copied()
    }

    pub fn update(&mut self, position: usize, phase: Phase) -> Progress {
        self.propose(position, phase)?.map_or(Ok(()), |change| self.apply(change))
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
        let incoming = self.system.evaluate(unknown, &self.values);
        let old = &self.values[unknown];
        if !self.is_widening_point[unknown] || old.is_bottom() {
            let same = incoming.is_bottom() == old.is_bottom() && incoming.equivalent(old);
            let operator = Operator::Evaluate;
            return Ok((!same).then_some(Change {
                unknown,
                operator,
                incoming: None,
                new: incoming,
            }));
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

    pub fn apply(&mut self, change: Change<S::Value>) -> Progress {
        let (options, unknown) = (self.options, change.unknown);
        let shown = !self.system.is_auxiliary(unknown);
        let changes = self.counts[unknown].changes;
        let exhausted = match options.max_iterations {
            Some(most) if options.strategy.has_rounds() && shown => self.round >= most,
            Some(most) if shown => changes >= most,
            most => changes >= MAX_UPDATES.max(most.unwrap_or(0)),
        };
        if exhausted {
            return Err(Stop::IterationLimit);
        }
        self.counts[unknown].changes += 1;
        self.store(change);
        Ok(())
    }

    fn store(&mut self, Change { unknown, operator, incoming, new }: Change<S::Value>) {
        let old = std::mem::replace(&mut self.values[unknown], new);
        let readers = &self.system.influences()[unknown];
        self.pending.extend(readers.iter().map(|&reader| self.wto.position[reader]));
        if self.options.record {
            let new = self.values[unknown].clone();
            let waiting = self.pending.iter().map(|&position| self.wto.order[position]);
            self.updates.push(Update {
                unknown,
                operator,
                old: old.clone(),
                incoming: incoming.unwrap_or_else(|| new.clone()),
                new,
                round: self.round + 1,
                worklist: waiting
                    .filter(|&u| !self.system.is_auxiliary(u))
                    .take(WORKLIST_SHOWN)
                    .collect(),
            });
        }
        if let Some(journal) = self.journal.as_mut().filter(|_| operator != Operator::Undo) {
            journal.push((unknown, old));
        }
        let shown = usize::from(!self.system.is_auxiliary(unknown));
        self.changes += 1;
        self.shown_changes += shown;
        if !self.options.strategy.has_rounds() {
            self.round += shown;
        }
    }

    /// Puts the unknowns at `positions` back to ⊥.
    pub fn reset(&mut self, positions: Range<usize>) {
        for position in positions {
            let unknown = self.wto.order[position];
            self.counts[unknown] =
                Counts { changes: self.counts[unknown].changes, ..Counts::default() };
            self.pending.insert(position);
            if !self.values[unknown].is_bottom() {
                let new = self.system.bottom();
                self.store(Change { unknown, operator: Operator::Reset, incoming: None, new });
            }
        }
    }

    /// Repeats a descending `sweep` over `positions` until it changes nothing, and ends on the
    /// last iterate that is a post-fixpoint there.
    pub fn descend(
        &mut self,
        positions: Range<usize>,
        mut sweep: impl FnMut(&mut Self) -> Progress,
    ) -> Progress {
        if self.options.narrow == 0 || self.options.widening.is_none() {
            return Ok(());
        }
        let outermost = self.journal.is_none();
        let outer_unsettled = std::mem::take(&mut self.unsettled);
        let mut sound_until = self.journal.get_or_insert_default().len();
        let widening_points =
            positions.clone().filter(|&p| self.is_widening_point[self.wto.order[p]]);
        self.pending.extend(widening_points);
        loop {
            let before = self.changes;
            let swept = sweep(self);
            self.pending.extend(self.unsettled.drain(..).map(|unknown| self.wto.position[unknown]));
            if swept.is_err() || self.changes == before {
                self.undo(sound_until, positions);
                self.unsettled = outer_unsettled;
                self.journal.take_if(|_| outermost);
                return swept;
            }
            if self.pending.range(positions.clone()).all(|&position| self.holds(position)) {
                sound_until = self.journal.as_ref().map_or(0, Vec::len);
            }
        }
    }

    fn holds(&self, position: usize) -> bool {
        let unknown = self.wto.order[position];
        self.system.evaluate(unknown, &self.values).leq(&self.values[unknown])
    }

    fn undo(&mut self, length: usize, positions: Range<usize>) {
        let undone = self.journal.as_mut().map(|journal| journal.split_off(length));
        let before = self.shown_changes;
        for (unknown, new) in undone.into_iter().flatten().rev() {
            self.store(Change { unknown, operator: Operator::Undo, incoming: None, new });
        }
        self.end_round(before);
        while let Some(position) = self.first_pending(positions.clone()) {
            self.pending.remove(&position);
        }
    }

    /// Counts a round, if the strategy has them and something has visibly changed since `before`.
    pub fn end_round(&mut self, before: usize) {
        self.round +=
            usize::from(self.options.strategy.has_rounds() && self.shown_changes > before);
    }
}

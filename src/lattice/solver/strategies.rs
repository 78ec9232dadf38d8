//! The orders of iteration. Each skips the unknowns whose inputs have not changed.
//!
//! Source: Cousot, "Asynchronous iterative methods for solving a fixed point system of monotone
//! equations in a complete lattice", 1977; the recursive strategy is Bourdoncle's (see `wto`).

use std::ops::Range;

use super::iteration::{Iteration, Phase, Progress};
use super::options::Strategy;
use super::system::System;
use crate::lattice::wto::Component;

/// Solving a loop afresh on each turn of the one around it is exponential in the depth, so only
/// this many innermost levels are.
const RESTARTED_LEVELS: usize = 3;

impl<S: System> Iteration<'_, S> {
    /// The fixpoint loop: up until no equation is pending, and then down.
    pub(super) fn run(&mut self) -> Progress {
        let all = 0..self.wto.order.len();
        let sweep = match self.options.strategy {
            Strategy::Wto | Strategy::Structural => return self.sequence(all, Phase::Ascend, true),
            Strategy::Worklist => Self::worklist,
            Strategy::RoundRobin => Self::round_robin,
            Strategy::Kleene => Self::kleene,
        };
        while !self.pending.is_empty() {
            sweep(self, Phase::Ascend)?;
        }
        self.descend(all, |this| sweep(this, Phase::Descend))
    }

    /// Updates the first pending unknown, for as long as there is one.
    fn worklist(&mut self, phase: Phase) -> Progress {
        while let Some(&position) = self.pending.first() {
            self.update(position, phase)?;
        }
        Ok(())
    }

    /// One sweep in source order, in which each unknown sees the newest values.
    fn round_robin(&mut self, phase: Phase) -> Progress {
        self.settle_auxiliaries(phase)?;
        for (unknown, &position) in self.wto.position.iter().enumerate() {
            if self.pending.contains(&position) {
                self.update(position, phase)?;
                self.settle_readers_of(unknown, phase)?;
            }
        }
        self.record.end_sweep();
        Ok(())
    }

    /// One step of `X := F(X)`: every equation is evaluated before any value changes.
    fn kleene(&mut self, phase: Phase) -> Progress {
        self.settle_auxiliaries(phase)?;
        let mut changes = Vec::new();
        for position in Vec::from_iter(self.pending.iter().copied()) {
            changes.extend(self.propose(position, phase)?);
        }
        changes.into_iter().try_for_each(|change| self.apply(change))?;
        self.record.end_sweep();
        Ok(())
    }

    fn settle_auxiliaries(&mut self, phase: Phase) -> Progress {
        let waiting = self.pending.iter().map(|&position| self.wto.order[position]).collect();
        self.settle(waiting, phase)
    }

    fn settle_readers_of(&mut self, unknown: usize, phase: Phase) -> Progress {
        self.settle(self.system.influences()[unknown].to_vec(), phase)
    }

    /// Updates the auxiliary ones of `unknowns`, and the auxiliary ones that this changes.
    fn settle(&mut self, unknowns: Vec<usize>, phase: Phase) -> Progress {
        let (system, wto) = (self.system, self.wto);
        let auxiliary =
            |&unknown: &usize| system.is_auxiliary(unknown).then(|| wto.position[unknown]);
        let mut waiting: std::collections::BTreeSet<_> =
            unknowns.iter().filter_map(auxiliary).collect();
        while let Some(position) = waiting.pop_first() {
            if self.update(position, phase)? {
                waiting
                    .extend(system.influences()[wto.order[position]].iter().filter_map(auxiliary));
            }
        }
        Ok(())
    }

    /// One pass over some unknowns and whole components.
    fn sequence(&mut self, mut positions: Range<usize>, phase: Phase, outermost: bool) -> Progress {
        while positions.start < positions.end {
            let Some(component) = &self.wto.components[positions.start] else {
                self.update(positions.start, phase)?;
                positions.start += 1;
                continue;
            };
            if self.is_any_pending(&component.span) {
                self.component(component, phase, outermost)?;
            }
            positions.start = component.span.end;
        }
        Ok(())
    }

    fn component(&mut self, component: &Component, phase: Phase, outermost: bool) -> Progress {
        let span = &component.span;
        let afresh = outermost
            || self.options.strategy == Strategy::Structural
                && component.height <= RESTARTED_LEVELS;
        if afresh {
            self.reset(span.clone());
            self.stabilise(span)?;
            self.descend(span.clone(), |this| this.turn(span, Phase::Descend, Phase::Descend))
        } else if phase == Phase::Descend {
            self.turn(span, phase, phase)
        } else {
            self.stabilise(span)
        }
    }

    /// Goes round a loop until its equations hold.
    fn stabilise(&mut self, span: &Range<usize>) -> Progress {
        self.turn(span, Phase::Enter, Phase::Ascend)?;
        while self.is_any_pending(span) {
            self.turn(span, Phase::Ascend, Phase::Ascend)?;
        }
        Ok(())
    }

    /// One turn of a loop.
    fn turn(&mut self, span: &Range<usize>, at_head: Phase, in_body: Phase) -> Progress {
        self.update(span.start, at_head)?;
        self.sequence(span.start + 1..span.end, in_body, false)
    }
}

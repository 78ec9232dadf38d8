//! The descending phase. With functions that are not monotone, narrowing can go below every
//! post-fixpoint, so the last iterate that was one is kept to return to.

use std::ops::Range;

use super::iteration::{Iteration, Progress};
use super::record::{Change, Operator};
use super::system::System;
use crate::lattice::Lattice;

/// The values at some positions, each with its version.
type Checkpoint<V> = Vec<(V, usize)>;

impl<S: System> Iteration<'_, S> {
    /// Repeats a descending `sweep` over `positions` until it changes nothing, and ends on the
    /// last iterate that is a post-fixpoint there.
    pub(super) fn descend(
        &mut self,
        positions: Range<usize>,
        mut sweep: impl FnMut(&mut Self) -> Progress,
    ) -> Progress {
        if self.options.narrow == 0 || self.options.widening.is_none() {
            return Ok(());
        }
        let is_widening_point =
            |&position: &usize| self.is_widening_point[self.wto.order[position]];
        let widening_points = Vec::from_iter(positions.clone().filter(is_widening_point));
        let changes = |this: &Self| positions.clone().map(|it| this.version_at(it)).sum::<usize>();
        let mut post_fixpoint = self.checkpoint(&positions);
        self.pending.extend(widening_points);
        let of_outer_loop = std::mem::take(&mut self.unsettled);
        loop {
            let before = changes(self);
            let swept = sweep(self);
            // A widening point does not simply take its right-hand side, so it is looked at again.
            self.pending.extend(self.unsettled.drain(..).map(|unknown| self.wto.position[unknown]));
            if swept.is_err() || changes(self) == before {
                self.restore(&positions, post_fixpoint);
                self.unsettled = of_outer_loop;
                return swept;
            }
            if self.pending.range(positions.clone()).all(|&position| self.holds(position)) {
                post_fixpoint = self.checkpoint(&positions);
            }
        }
    }

    fn holds(&self, position: usize) -> bool {
        let unknown = self.wto.order[position];
        self.system.evaluate(unknown, &self.values).leq(&self.values[unknown])
    }

    fn checkpoint(&self, positions: &Range<usize>) -> Checkpoint<S::Value> {
        let save = |position: usize| {
            (self.values[self.wto.order[position]].clone(), self.version_at(position))
        };
        positions.clone().map(save).collect()
    }

    fn restore(&mut self, positions: &Range<usize>, checkpoint: Checkpoint<S::Value>) {
        for (position, (new, version)) in positions.clone().zip(checkpoint).rev() {
            if version != self.version_at(position) {
                let unknown = self.wto.order[position];
                self.store(Change { unknown, operator: Operator::Undo, incoming: None, new });
            }
        }
        self.record.end_sweep();
        self.pending.extract_if(positions.clone(), |_| true).for_each(drop);
    }
}

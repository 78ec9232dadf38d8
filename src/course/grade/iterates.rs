//! A student's own table of iterates, so that one slip costs one cell.
//!
//! A cell that is not the expected one is worked out again from the student's earlier cells. If it
//! agrees with that, the student did this step correctly, and it is not counted as wrong.

use std::collections::BTreeMap;

use super::mark::Mark;
use super::part::Part;
use super::question::{Question, Topic};
use super::runs::exactly;
use crate::analysis::Invariant;
use crate::lattice::solver::Strategy;
use crate::syntax::PointId;

/// Redoing one step takes the value of every point, and no table on paper has more.
const MAX_POINTS: usize = 100;

pub struct OwnTable<'a> {
    part: &'a Part,
    /// The cells so far, by point and round: `None` for one that is right.
    cells: BTreeMap<(PointId, usize), Option<Invariant>>,
    first_slip: Option<Question>,
}

impl<'a> OwnTable<'a> {
    pub fn new(part: &'a Part) -> OwnTable<'a> {
        OwnTable { part, cells: BTreeMap::new(), first_slip: None }
    }

    /// The mark of an answer in the light of the cells before it, which must have been given here.
    /// `value` gives the answer as a value of the analysis, if it is one.
    pub fn reconsider(
        &mut self,
        question: Question,
        mark: Mark,
        value: &dyn Fn() -> Option<Invariant>,
    ) -> Mark {
        let (point, cfg) = (question.point, self.part.outcome.cfg());
        let is_simple =
            cfg.program.points.len() <= MAX_POINTS && cfg.calls.is_empty() && !cfg.uses_memory();
        match (question.topic, self.first_slip) {
            (Topic::Round(round), _) if mark.is_right() => {
                self.cells.insert((point, round), None);
                mark
            }
            (Topic::Round(round), slip) if is_simple => {
                let (value, redone) = (value(), self.redone(round, point));
                let follows =
                    value.as_ref().is_some_and(|value| redone.iter().any(|it| is_same(it, value)));
                self.cells.extend(value.map(|value| ((point, round), Some(value))));
                self.first_slip.get_or_insert(question);
                let expected = self.part.iterate(round, point);
                let other = redone
                    .first()
                    .filter(|&it| expected.is_some_and(|expected| !is_same(it, expected)));
                match (slip, other) {
                    (Some(slip), _) if follows => Mark::Follows(slip),
                    (Some(_), Some(other)) => {
                        let other = self.part.expecting(other.clone());
                        Mark::Wrong { from_own_cells: Some(self.part.show(&other)) }
                    }
                    _ => mark,
                }
            }
            // A result that is copied from the last round has had its penalty there.
            (Topic::Invariant, Some(slip)) if !mark.is_right() => {
                let last = self.cells.range((point, 0)..=(point, usize::MAX)).next_back();
                let copied = last.and_then(|(_, cell)| cell.as_ref()).zip(value());
                if copied.is_some_and(|(last, value)| is_same(last, &value)) {
                    Mark::Follows(slip)
                } else {
                    mark
                }
            }
            _ => mark,
        }
    }

    /// What the student has for a cell. One that is left out stays as it was, if the true one does.
    fn value(&self, round: usize, point: PointId) -> Option<&Invariant> {
        let expected = self.part.iterate(round, point)?;
        Some(match self.cells.range((point, 0)..=(point, round)).next_back() {
            Some((&(_, since), Some(own)))
                if is_same(self.part.iterate(since, point)?, expected) =>
            {
                own
            }
            _ => expected,
        })
    }

    /// The values that a cell may take, given the student's earlier ones; the most usual first.
    fn redone(&self, round: usize, point: PointId) -> Vec<Invariant> {
        let Part { outcome, options, .. } = self.part;
        let Some(before) = round.checked_sub(1) else { return Vec::new() };
        let is_newer = |other: PointId| options.strategy == Strategy::RoundRobin && other < point;
        let values = self
            .part
            .program()
            .point_ids()
            .map(|it| self.value(if is_newer(it) { round } else { before }, it));
        let Some(values) = values.collect::<Option<Vec<_>>>() else { return Vec::new() };
        let (old, new) =
            (values[point.index()], outcome.evaluate(point, &|it| values[it.index()].clone()));
        let widening = options.solver_among(&outcome.cfg().constants).widening;
        let mut results = match widening {
            _ if !outcome.is_widening_point(point) || old.is_bottom() => vec![new],
            Some(_) if !self.part.has_conditions() => vec![new.clone(), old.join(&new)],
            Some(_) if new.leq(old) && options.narrow == 0 => vec![old.clone()],
            Some(_) if new.leq(old) => vec![old.narrow(&new)],
            Some(thresholds) if options.delay == 0 => vec![old.widen(&new, &thresholds)],
            Some(thresholds) => vec![old.widen(&new, &thresholds), old.join(&new)],
            None => vec![old.join(&new), new],
        };
        // A strategy with no rounds updates one point at a time, and the others keep their values.
        results.extend((!options.strategy.has_rounds()).then(|| old.clone()));
        results
    }
}

fn is_same(a: &Invariant, b: &Invariant) -> bool {
    a.facts() == b.facts() && exactly(&a.condition(), &b.condition()).is_right()
}

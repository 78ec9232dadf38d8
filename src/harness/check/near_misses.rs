//! A measure of precision that needs no α, and so compares analysers of any design.
//!
//! A near miss is a collected state with one variable pushed past the least or the greatest value
//! that was collected for it. The more of them an invariant excludes, the more it says.

use super::{Evidence, Findings};
use crate::expr::Var;
use crate::int::Int;
use crate::syntax::PointId;

/// How far past the collected values a variable is pushed.
const DISTANCES: [i64; 2] = [1, 1000];

type Values = Vec<(Var, Int)>;

impl Evidence {
    /// Counts the near misses, and those that the report's invariants exclude. An unsound
    /// report earns nothing, since it may exclude anything.
    pub fn score_near_misses(&self, report: &mut Findings) {
        self.score_near_misses_at(report, &|_| true);
    }

    /// The same, at only the points that count.
    pub fn score_near_misses_at(&self, report: &mut Findings, counts: &dyn Fn(PointId) -> bool) {
        if !report.violations.is_empty() {
            return;
        }
        for (point, said) in
            self.cfg.program.point_ids().zip(&report.points).filter(|it| counts(it.0))
        {
            let condition = said.condition();
            for values in self.near_misses(point) {
                let value_of =
                    |var| values.iter().find(|(other, _)| *other == var).map(|(_, v)| v.clone());
                let admitted =
                    condition.holds(&|var| value_of(var).unwrap_or_default()) == Ok(true);
                report.score.near_misses += 1;
                report.score.excluded += u64::from(!admitted);
            }
        }
    }

    fn near_misses(&self, point: PointId) -> Vec<Values> {
        let vars = self.cfg.program.visible_integers(point);
        let mut reader = self.collection.reader(&self.cfg);
        let values = |&id| {
            let state = reader.read(id);
            vars.iter()
                .filter_map(|&var| Some((var, state.integer(&self.cfg, var)?.clone())))
                .collect()
        };
        let states: Vec<Values> = self.collection.at(point).iter().map(values).collect();
        let mut misses = Vec::new();
        for &var in &vars {
            let place = |state: &Values| state.iter().position(|(other, _)| *other == var);
            // A variable that is arbitrary in some state has no value outside the collected ones.
            let Some(placed) =
                states.iter().map(|state| Some((state, place(state)?))).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let value = |(state, place): &&(&Values, usize)| state[*place].1.clone();
            let ends =
                [(placed.iter().min_by_key(value), -1), (placed.iter().max_by_key(value), 1)];
            for (&(state, place), direction) in
                ends.into_iter().filter_map(|(end, to)| Some((end?, to)))
            {
                misses.extend(DISTANCES.map(|distance| {
                    let mut miss = state.clone();
                    miss[place].1 = &miss[place].1 + Int::from(direction * distance);
                    miss
                }));
            }
        }
        misses
    }
}

//! Constraints as the solver's equations, and its record as iterates.

use std::cell::Cell;

use super::read::{Carrier, Constraints};
use super::solved::{Iterate, Solved};
use crate::course::calc::Term;
use crate::lattice::solver::{self, Operator, Options, Solution, Stop, System, Update};
use crate::lattice::wto::Graph;
use crate::lattice::{Lattice, Thresholds};
use crate::syntax::{Diagnostic, Span};

/// Of a longer iteration, only so many iterates are kept, and the last.
const KEPT: usize = 12;
/// The most values that a table of every iterate may have.
const MAX_CELLS: usize = 1_000_000;
/// How many bytes of constraints may be evaluated, unless `--max-iterations` is given. A few long
/// constraints could otherwise take minutes to reach the limit on iterations.
const MAX_WORK: usize = 12 << 20;

type Lookup<'a, V> = &'a dyn Fn(&str) -> Option<V>;
type Meaning<'a, V> = &'a dyn Fn(&Term, Lookup<V>) -> Result<V, Diagnostic>;

/// A lattice, and what terms mean in it.
pub struct Algebra<'a, V> {
    pub carrier: &'a Carrier,
    pub bottom: V,
    pub meaning: Meaning<'a, V>,
    pub spell: &'a dyn Fn(&V) -> String,
}

struct Inequalities<'a, V> {
    algebra: &'a Algebra<'a, V>,
    constraints: &'a Constraints<'a>,
    influences: Graph,
    /// Whether some ∇ went above the join.
    overshot: Cell<bool>,
    /// What is left of [`MAX_WORK`]. Once it is spent, no unknown changes any more.
    work_left: Cell<usize>,
}

impl<V: Lattice> Inequalities<'_, V> {
    fn lower_bound(&self, unknown: usize, values: &[V]) -> Result<V, Diagnostic> {
        let bounds = &self.constraints.bounds;
        let lookup = |name: &str| bounds.get_index_of(name).map(|index| values[index].clone());
        let add = |all: V, term| Ok(all.join(&(self.algebra.meaning)(term, &lookup)?));
        bounds[unknown].iter().try_fold(self.bottom(), add)
    }
}

impl<V: Lattice> System for Inequalities<'_, V> {
    type Value = V;

    fn influences(&self) -> &Graph {
        &self.influences
    }

    fn bottom(&self) -> V {
        self.algebra.bottom.clone()
    }

    fn evaluate(&self, unknown: usize, values: &[V]) -> V {
        let work = self.constraints.bounds[unknown].iter().map(|term| term.bytes.len()).sum();
        self.work_left.set(self.work_left.get().saturating_sub(work));
        if self.work_left.get() == 0 {
            return values[unknown].clone();
        }
        // Other errors do not depend on the values, and were ruled out, so this is the interrupt.
        self.lower_bound(unknown, values).unwrap_or_else(|_| values[unknown].clone())
    }

    fn widen(&self, _: usize, _: usize, old: &V, incoming: &V, thresholds: &Thresholds) -> V {
        let widened = old.widen(incoming, thresholds);
        self.overshot.set(self.overshot.get() || !widened.leq(&old.join(incoming)));
        widened
    }
}

impl<V: Lattice> Algebra<'_, V> {
    /// The result, and the last values themselves.
    pub fn solve(
        &self,
        constraints: &Constraints,
        options: &Options,
        every_iterate: bool,
    ) -> Result<(Solved, Vec<V>), Diagnostic> {
        let influences = constraints.influences(self.carrier);
        let start = vec![self.bottom.clone(); influences.len()];
        let work = if options.max_iterations.is_some() { usize::MAX } else { MAX_WORK };
        let (overshot, work_left) = (false.into(), work.into());
        let system = Inequalities { algebra: self, constraints, influences, overshot, work_left };
        (0..start.len()).try_for_each(|unknown| system.lower_bound(unknown, &start).map(drop))?;

        // The record of an endless iteration would fill the memory, so only what is shown is recorded.
        let Solution { values, stop, rounds, .. } = solver::solve(&system, options);
        let stop = match system.work_left.replace(work) {
            _ if options.interrupt.is_due() => Stop::Interrupted,
            0 => Stop::IterationLimit,
            _ => stop,
        };
        if every_iterate && rounds.saturating_mul(start.len()) > MAX_CELLS {
            let message =
                format!("{rounds} iterates of {} unknowns are too many to show", start.len());
            return Err(Diagnostic::error(Span::default(), message).help("leave out --iterates"));
        }
        let shown = if every_iterate || rounds <= KEPT { rounds + 1 } else { KEPT };
        let max_iterations = if shown > rounds { options.max_iterations } else { Some(KEPT) };
        let recorded =
            solver::solve(&system, &Options { record: true, max_iterations, ..options.clone() });
        let mut iterates = self.iterates(start, &recorded.updates, shown.min(recorded.rounds + 1));
        if iterates.len() <= rounds {
            iterates.push(self.iterate(rounds, &values));
        }
        let solved = Solved {
            lattice: self.carrier.name().to_owned(),
            unknowns: constraints.bounds.keys().cloned().collect(),
            constraints: constraints.written(),
            iterates,
            stop,
            least: !system.overshot.get() && constraints.is_monotone(self.carrier),
            invariants: Vec::new(),
        };
        Ok((solved, values))
    }

    fn iterate(&self, number: usize, values: &[V]) -> Iterate {
        Iterate { number, values: values.iter().map(|value| ((self.spell)(value), None)).collect() }
    }

    /// The first `count` iterates.
    fn iterates(
        &self,
        mut values: Vec<V>,
        mut updates: &[Update<V>],
        count: usize,
    ) -> Vec<Iterate> {
        let next = |number| {
            let changes;
            (changes, updates) =
                updates.split_at(updates.partition_point(|update| update.round <= number));
            changes.iter().for_each(|update| values[update.unknown] = update.new.clone());
            let mut iterate = self.iterate(number, &values);
            changes
                .iter()
                .for_each(|update| iterate.values[update.unknown].1 = Some(operator(update)));
            iterate
        };
        (0..count).map(next).collect()
    }
}

/// A ∇ that did no more than a join, as in any finite lattice, is shown as one.
fn operator<V: Lattice>(update: &Update<V>) -> Operator {
    match update.operator {
        Operator::Widen if update.new.leq(&update.old.join(&update.incoming)) => Operator::Join,
        operator => operator,
    }
}

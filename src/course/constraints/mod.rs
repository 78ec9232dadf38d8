//! Systems of inequalities `x ⊒ f(…)`, solved by the solver that analyses programs.

mod read;
mod subsets;

pub use read::{Carrier, Constraints};
use subsets::{Subset, Universe};

use super::calc::{Evaluator, Term};
use crate::analysis::Options;
use crate::domains::value::Scalar;
use crate::lattice::Lattice;
use crate::lattice::solver::{self, Operator, Solution, Stop, System};
use crate::lattice::wto::Graph;
use crate::syntax::Diagnostic;

/// Of a long iteration, so many iterates are kept at the start and at the end.
const KEPT: (usize, usize) = (12, 3);

pub struct Solved {
    pub lattice: String,
    pub unknowns: Vec<String>,
    /// Each unknown with the text of one of its lower bounds.
    pub constraints: Vec<(String, String)>,
    /// Ascending by number; the last holds the result.
    pub iterates: Vec<Iterate>,
    pub stop: Stop,
    /// Whether a stable result is known to be the least solution.
    pub least: bool,
    /// For a value domain, each unknown's last value as a condition on `v`.
    pub invariants: Vec<String>,
}

pub struct Iterate {
    pub number: usize,
    /// For each unknown, its value and what changed it since the iterate before.
    pub values: Vec<(String, Option<Operator>)>,
}

type Lookup<'a, V> = &'a dyn Fn(&str) -> Option<V>;
type Meaning<'a, V> = &'a dyn Fn(&Term, Lookup<V>) -> Result<V, Diagnostic>;

struct Inequalities<'a, V> {
    constraints: &'a Constraints<'a>,
    influences: Graph,
    bottom: V,
    meaning: Meaning<'a, V>,
}

impl<V: Lattice> Inequalities<'_, V> {
    fn lower_bound(&self, unknown: usize, values: &[V]) -> Result<V, Diagnostic> {
        let bounds = &self.constraints.bounds;
        let lookup = |name: &str| bounds.get_index_of(name).map(|index| values[index].clone());
        let add = |all: V, term| Ok(all.join(&(self.meaning)(term, &lookup)?));
        bounds[unknown].iter().try_fold(self.bottom.clone(), add)
    }
}

impl<V: Lattice> System for Inequalities<'_, V> {
    type Value = V;

    fn influences(&self) -> &Graph {
        &self.influences
    }

    fn bottom(&self) -> V {
        self.bottom.clone()
    }

    fn evaluate(&self, unknown: usize, values: &[V]) -> V {
        self.lower_bound(unknown, values)
            .expect("errors do not depend on values, and were ruled out")
    }
}

impl Constraints<'_> {
    /// Solves the system. Unless `every_iterate` is set, a long iteration is cut to its two ends.
    pub fn solve(
        &self,
        carrier: &Carrier,
        options: &Options,
        every_iterate: bool,
    ) -> Result<Solved, Diagnostic> {
        let options = &solver::Options { record: true, ..options.solver_among(&self.constants) };
        let universe = match carrier {
            Carrier::Booleans => Universe::booleans(self),
            Carrier::Sets => Universe::mentioned_in(self),
            Carrier::Values(domain) => {
                let (text, widening) = (self.text, options.widening.as_ref());
                let meaning: Meaning<Scalar> =
                    &|term, unknowns| Evaluator { text, domain, widening, unknowns }.value(term);
                let solution = self.iterate(Scalar::of(domain, []), meaning, true, options)?;
                let invariants = solution.values.iter().map(Scalar::invariant).collect();
                let solved = self.report(carrier, &solution, Scalar::to_string, every_iterate);
                return Ok(Solved {
                    invariants,
                    least: solved.least && domain.claims().monotone,
                    ..solved
                });
            }
        };
        let meaning: Meaning<Subset> = &|term, unknowns| universe.value(term, unknowns);
        let solution = self.iterate(Subset::default(), meaning, false, options)?;
        let solved =
            self.report(carrier, &solution, |subset| universe.spell(subset), every_iterate);
        Ok(Solved { least: !self.negates_an_unknown(), ..solved })
    }

    fn iterate<V: Lattice>(
        &self,
        bottom: V,
        meaning: Meaning<V>,
        in_braces: bool,
        options: &solver::Options,
    ) -> Result<Solution<V>, Diagnostic> {
        let size = self.bounds.len();
        let mut influences: Graph = vec![Default::default(); size];
        for (reader, bounds) in self.bounds.values().enumerate() {
            for read in bounds.iter().flat_map(|term| self.unknowns_in(term, in_braces)) {
                influences[read].push(reader);
            }
        }
        let start = vec![bottom.clone(); size];
        let system = Inequalities { constraints: self, influences, bottom, meaning };
        (0..size).try_for_each(|unknown| system.lower_bound(unknown, &start).map(drop))?;
        Ok(solver::solve(&system, options))
    }

    fn report<V: Lattice>(
        &self,
        carrier: &Carrier,
        solution: &Solution<V>,
        spell: impl Fn(&V) -> String,
        every_iterate: bool,
    ) -> Solved {
        // A ∇ that did no more than a join, as in any finite lattice, is shown as one.
        let operator = |update: &solver::Update<V>| match update.operator {
            Operator::Widen if update.new.leq(&update.old.join(&update.incoming)) => Operator::Join,
            operator => operator,
        };
        let mut current: Vec<&V> = solution.values.iter().collect();
        solution.updates.iter().rev().for_each(|update| current[update.unknown] = &update.old);
        let last = solution.updates.last().map_or(0, |update| update.round).max(solution.rounds);
        let (mut iterates, mut rest) = (Vec::new(), &solution.updates[..]);
        for number in 0..=last {
            let changes;
            (changes, rest) = rest.split_at(rest.partition_point(|update| update.round <= number));
            changes.iter().for_each(|update| current[update.unknown] = &update.new);
            if every_iterate || number < KEPT.0 || number + KEPT.1 > last {
                let mut values: Vec<_> = current.iter().map(|value| (spell(value), None)).collect();
                changes.iter().for_each(|update| values[update.unknown].1 = Some(operator(update)));
                iterates.push(Iterate { number, values });
            }
        }
        let written = |(name, term): (&String, &Term)| {
            (name.clone(), self.text[term.bytes.clone()].to_owned())
        };
        let constraints =
            self.bounds.iter().flat_map(|(name, terms)| terms.iter().map(move |term| (name, term)));
        Solved {
            lattice: carrier.name().to_owned(),
            unknowns: self.bounds.keys().cloned().collect(),
            constraints: constraints.map(written).collect(),
            iterates,
            stop: solution.stop,
            least: solution.updates.iter().all(|update| operator(update) != Operator::Widen),
            invariants: Vec::new(),
        }
    }
}

//! Which disjuncts to merge: those whose join is likely to lose least.

use crate::domains::numeric::union_of_variables;
use crate::domains::value::{Congruence, Interval};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::lattice::Lattice;

/// Disjuncts that are being merged.
pub struct Pool {
    pub states: Vec<Numeric>,
    profiles: Vec<Profile>,
    /// `distances[j][i]`, for `i < j`.
    distances: Vec<Vec<usize>>,
    vars: Vec<Var>,
}

impl Pool {
    pub fn new(states: Vec<Numeric>) -> Pool {
        let vars = union_of_variables(&states);
        let profiles: Vec<_> = states.iter().map(|state| Profile::new(state, &vars)).collect();
        let row = |j: usize| profiles[..j].iter().map(|p| p.distance(&profiles[j])).collect();
        Pool { distances: (0..states.len()).map(row).collect(), states, profiles, vars }
    }

    /// The closest `allowed` pair `i < j`. A tie goes to the latest, which a loop is still changing.
    pub fn closest(&self, allowed: impl Fn(usize, usize) -> bool) -> (usize, usize) {
        let pairs = (0..self.states.len()).flat_map(|j| (0..j).map(move |i| (i, j))).rev();
        let pairs = pairs.filter(|&(i, j)| allowed(i, j));
        pairs.min_by_key(|&(i, j)| self.distances[j][i]).expect("a pool past the limit has a pair")
    }

    /// Replaces state `i` by its combination with the later state `j`, which goes.
    pub fn merge(&mut self, i: usize, j: usize, combine: impl Fn(&Numeric, &Numeric) -> Numeric) {
        let other = self.states.remove(j);
        self.profiles.remove(j);
        self.distances.remove(j);
        for row in &mut self.distances[j..] {
            row.remove(j);
        }
        self.states[i] = combine(&self.states[i], &other);
        self.profiles[i] = Profile::new(&self.states[i], &self.vars);
        for k in (0..self.states.len()).filter(|&k| k != i) {
            self.distances[k.max(i)][k.min(i)] = self.profiles[i].distance(&self.profiles[k]);
        }
    }
}

/// What a state says of each variable, read once for all its comparisons.
struct Profile(Vec<Facts>);

struct Facts {
    range: Interval,
    class: Congruence,
    relations: Vec<Expr>,
}

impl Profile {
    fn new(state: &Numeric, vars: &[Var]) -> Profile {
        let facts = |&var: &Var| Facts {
            range: state.range(&var.into()),
            class: state.congruence(var),
            relations: state.relations(var),
        };
        Profile(vars.iter().map(facts).collect())
    }

    /// Grows with the number of variables on which the two differ, and with how sharply they do.
    fn distance(&self, other: &Profile) -> usize {
        self.0.iter().zip(&other.0).map(|(a, b)| a.distance(b)).sum()
    }
}

impl Facts {
    fn distance(&self, other: &Facts) -> usize {
        let (a, b) = (&self.range, &other.range);
        let gap = |a: &Interval, b: &Interval| a.high().zip(b.low()).map(|(high, low)| low - high);
        let gap = gap(a, b).max(gap(b, a));
        let constants = [a, b].map(|range| range.as_constant().is_some());
        let apart = match gap {
            _ if a == b => 0,
            Some(gap) if gap > Int::ONE => 6,
            Some(gap) if gap == Int::ONE => 4,
            _ => 2,
        };
        let differences = [
            a.low().is_some() != b.low().is_some(),
            a.high().is_some() != b.high().is_some(),
            constants[0] != constants[1],
            constants == [false; 2] && self.class.meet(&other.class).is_bottom(),
            self.relations.iter().any(|relation| !other.relations.contains(relation)),
            other.relations.iter().any(|relation| !self.relations.contains(relation)),
        ];
        apart + differences.into_iter().filter(|&differs| differs).count()
    }
}

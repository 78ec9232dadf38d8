//! The fewest constraints that say what a closed matrix says (the strong reduction of Bagnara,
//! Hill, Mazzi and Zaffanella, 2005).
//!
//! Variables at a fixed distance from one another form a class, and each is given by an equality
//! with the first. Among the firsts, no cycle has length 0, so every entry that a path through a
//! third node implies can go, all at once.

use super::Bounds;
use super::dbm::Edge;
use crate::expr::linear::Constraint;

impl<const SUMS: bool> Bounds<SUMS> {
    /// Whether the difference of two nodes is constant.
    pub(super) fn are_tied(&self, i: usize, j: usize) -> bool {
        self.dbm.get(i, j).zip(self.dbm.get(j, i)).is_some_and(|(up, down)| (up + down).is_zero())
    }

    pub(super) fn strong_reduction(&self) -> Vec<Constraint> {
        let (mut constraints, mut leaders) = (Vec::new(), Vec::new());
        for from in (0..self.nodes()).step_by(2) {
            let tie = std::iter::once(from ^ 1).chain(0..from).find(|&to| self.are_tied(from, to));
            match tie.and_then(|to| Some(Edge { from, to, bound: self.dbm.get(from, to)? })) {
                Some(edge) => constraints.push(Constraint::zero(self.form_of(&edge))),
                None => leaders.extend([from, from ^ 1]),
            }
        }
        let is_needed = |Edge { from, to, bound }: &Edge| {
            let by_way_of = |k: usize| Some(self.dbm.get(*from, k)? + self.dbm.get(k, *to)?);
            let mut others = leaders.iter().filter(|&k| k != from && k != to);
            leaders.contains(from)
                && leaders.contains(to)
                && others.all(|&k| by_way_of(k).is_none_or(|path| path > *bound))
        };
        let needed = self.edges().into_iter().filter(is_needed);
        constraints.extend(needed.map(|edge| Constraint::at_most_zero(self.form_of(&edge))));
        constraints
    }
}

//! Linear forms in a matrix: exactly where it has an entry for them, and otherwise bounded through
//! the entries that it has.

use smallvec::SmallVec;

use super::Bounds;
use super::dbm::Edge;
use crate::expr::linear::Linear;
use crate::expr::{MAX_BITS, Var};
use crate::int::Int;

/// In a form with more terms than this, pairs of terms are not looked at.
const PAIRED_TERMS: usize = 8;

impl<const SUMS: bool> Bounds<SUMS> {
    /// The node of `var`, which is in the frame, with the sign of `coefficient`.
    pub(super) fn node(&self, var: Var, coefficient: &Int) -> usize {
        2 * self.frame.partition_point(|&other| other < var)
            + usize::from(coefficient.is_negative())
    }

    fn term(&self, node: usize) -> (Var, Int) {
        (self.frame[node / 2], Int::small(if node & 1 == 0 { 1 } else { -1 }))
    }

    /// The form that `edge` says is at most 0.
    pub(super) fn form_of(&self, edge: &Edge) -> Linear {
        if edge.from == edge.to ^ 1 {
            return Linear::new([self.term(edge.from)], -edge.bound.shr(1));
        }
        Linear::new([self.term(edge.from), self.term(edge.to ^ 1)], -&edge.bound)
    }

    /// The edge that says `form ≤ 0`, if there is one.
    pub(super) fn edge_of(&self, form: &Linear) -> Option<Edge> {
        let node = |(var, a): &(Var, Int)| (a.bits() == 1).then(|| self.node(*var, a));
        match form.terms() {
            [only] => bounding(node(only)?, -&form.constant),
            [first, second] => Self::bounding_sum(node(first)?, node(second)?, -&form.constant),
            _ => None,
        }
    }

    /// `V_a + V_b ≤ bound`, if this kind of shape can say so.
    fn bounding_sum(a: usize, b: usize, bound: Int) -> Option<Edge> {
        let can_say = (SUMS || a & 1 != b & 1) && bound.bits() <= MAX_BITS;
        can_say.then_some(Edge { from: a, to: b ^ 1, bound })
    }

    /// Bounds `form` by pairing off its terms, the best pair first. It is exact for two terms of
    /// the same size.
    pub(super) fn upper_bound(&self, form: &Linear) -> Option<Int> {
        let mut terms = SmallVec::<[(usize, Int); 4]>::new();
        for (var, a) in form.terms() {
            terms.push((2 * self.frame.place(*var)? + usize::from(a.is_negative()), a.abs()));
        }
        let mut sum = form.constant.clone();
        while let Some((p, q, bound)) = self.best_pair(&terms) {
            let times = Ord::min(&terms[p].1, &terms[q].1).clone();
            sum = sum + &times * bound;
            [p, q].into_iter().for_each(|term| terms[term].1 = &terms[term].1 - &times);
            terms.retain(|(_, size)| !size.is_zero());
        }
        terms.iter().try_fold(sum, |sum, (node, size)| Some(sum + size * self.dbm.bound(*node)?))
    }

    /// The two terms whose joint bound gains most over their own bounds, and that bound.
    fn best_pair(&self, terms: &[(usize, Int)]) -> Option<(usize, usize, Int)> {
        if !(2..=PAIRED_TERMS).contains(&terms.len()) {
            return None;
        }
        let pairs = (0..terms.len()).flat_map(|q| (0..q).map(move |p| (p, q)));
        let related = pairs.filter(|&(p, q)| self.dbm.is_essential(terms[p].0, terms[q].0 ^ 1));
        let bounded =
            related.filter_map(|(p, q)| Some((p, q, self.dbm.get(terms[p].0, terms[q].0 ^ 1)?)));
        bounded.max_by_key(|(p, q, joint)| {
            let own = [p, q].map(|&term| self.dbm.bound(terms[term].0));
            let unbounded = own.iter().filter(|bound| bound.is_none()).count();
            (unbounded, own.into_iter().flatten().fold(-joint, |gain, bound| gain + bound))
        })
    }

    /// The edges that follow from `form ≤ 0`: each part of it is at most the opposite of the rest.
    pub(super) fn consequences(&self, form: &Linear) -> Vec<Edge> {
        let terms: Vec<(usize, Int)> =
            form.terms().iter().map(|(var, a)| (self.node(*var, a), a.abs())).collect();
        let bound_on = |nodes: &[usize], times: &Int| {
            let part = Linear::new(nodes.iter().map(|&node| self.term(node)), Int::ZERO);
            Some(self.upper_bound(&(-form).plus(times, &part))?.div_floor(times))
        };
        let mut edges = Vec::new();
        for (place, (a, size)) in terms.iter().enumerate() {
            edges.extend(bound_on(&[*a], size).and_then(|bound| bounding(*a, bound)));
            for (b, other) in terms[..place].iter().filter(|_| terms.len() <= PAIRED_TERMS) {
                let sizes = std::iter::once(size).chain((other != size).then_some(other));
                let bound = sizes.filter_map(|times| bound_on(&[*a, *b], times)).min();
                edges.extend(bound.and_then(|bound| Self::bounding_sum(*a, *b, bound)));
            }
        }
        edges
    }

    /// The edges of `target` once it has been given `value`.
    pub(super) fn edges_of_assignment(&self, target: usize, value: &Linear) -> Vec<Edge> {
        let mut edges = Vec::new();
        for (own, value) in [(target, value), (target ^ 1, &-value)] {
            edges.extend(self.upper_bound(value).and_then(|bound| bounding(own, bound)));
            for other in (0..self.nodes()).filter(|&other| other | 1 != target | 1) {
                let sum = value + &Linear::new([self.term(other)], Int::ZERO);
                edges.extend(
                    self.upper_bound(&sum).and_then(|bound| Self::bounding_sum(own, other, bound)),
                );
            }
        }
        edges
    }
}

/// `V_node ≤ bound`, unless the bound is past the limit on the size of integers.
fn bounding(node: usize, bound: Int) -> Option<Edge> {
    (bound.bits() <= MAX_BITS).then(|| Edge { from: node, to: node ^ 1, bound: bound.shl(1) })
}

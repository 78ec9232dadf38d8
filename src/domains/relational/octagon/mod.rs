//! Octagons, `±x ± y ≤ c` (Miné, 2006), and zones, which bound no sums (Miné, 2001).
//!
//! Both are kept tightly closed, so inclusion and join go entry by entry. Only the seed of a
//! widening is left unclosed.

mod dbm;
mod forms;
mod matrix;
mod minimal;
mod weight;

use std::borrow::Cow;

use smallvec::SmallVec;

use super::fraction::Fraction;
use super::frame::Frame;
use super::shape::{Dense, Empty, Points, Shape, Widened, next_threshold, range_by_maxima};
use crate::domains::value::Interval;
use crate::expr::Var;
use crate::expr::linear::{Constraint, Linear};
use crate::int::Int;
use crate::lattice::Thresholds;
use dbm::{Dbm, Edge};

pub type Octagon = Bounds<true>;
pub type Zone = Bounds<false>;

/// Bounds on variables and on their differences; with `SUMS`, on their sums too.
#[derive(Clone, Debug)]
pub struct Bounds<const SUMS: bool> {
    frame: Frame,
    dbm: Dbm,
}

impl<const SUMS: bool> Bounds<SUMS> {
    fn nodes(&self) -> usize {
        2 * self.frame.len()
    }

    /// The same over another frame: variables are projected away, or added as free.
    fn over(&self, frame: &Frame) -> Cow<'_, Self> {
        if *frame == self.frame {
            return Cow::Borrowed(self);
        }
        let nodes =
            |&var: &Var| [0, 1].map(|sign| self.frame.place(var).map(|place| 2 * place + sign));
        let sources: SmallVec<[_; 16]> = frame.iter().flat_map(nodes).collect();
        Cow::Owned(Bounds { frame: frame.clone(), dbm: self.dbm.gather(&sources) })
    }

    fn reframe(&mut self, frame: &Frame) {
        if let Cow::Owned(other) = self.over(frame) {
            *self = other;
        }
    }

    /// One of each pair of twin entries off the diagonal.
    fn entries(&self) -> impl Iterator<Item = (usize, usize)> + use<SUMS> {
        (0..self.nodes()).flat_map(|j| (0..=j | 1).filter(move |&i| i != j).map(move |i| (i, j)))
    }

    /// The entries from which all others follow by strengthening.
    fn edges(&self) -> impl Iterator<Item = Edge> {
        let needed = self.entries().filter(|&(i, j)| i == j ^ 1 || self.dbm.is_essential(i, j));
        needed.filter_map(|(from, to)| Some(Edge { from, to, bound: self.dbm.get(from, to)? }))
    }

    fn are_related(&self, a: usize, b: usize) -> bool {
        [(0, 0), (0, 1), (1, 0), (1, 1)]
            .iter()
            .any(|(i, j)| self.dbm.is_essential(2 * a + i, 2 * b + j))
    }

    /// The least shape of this kind around an octagon.
    fn around(frame: Frame, mut dbm: Dbm) -> Self {
        if !SUMS {
            dbm.forget_sums();
        }
        Bounds { frame, dbm }
    }

    /// An entry of `self ∇ joined`: kept if it is stable, and otherwise moved to a threshold.
    fn widened_entry(
        &self,
        joined: &Self,
        i: usize,
        j: usize,
        thresholds: &Thresholds,
    ) -> Option<Int> {
        let (old, new) = (self.dbm.get(i, j)?, joined.dbm.get(i, j)?);
        let is_lower = i & 1 == 1;
        if i == j ^ 1 {
            let grown = || Some(next_threshold(thresholds, &new.shr(1), is_lower)?.shl(1));
            return if new <= old { Some(old) } else { grown() };
        }
        // What only follows from the bounds on two variables must not come to relate them.
        match (new <= old, joined.dbm.is_essential(i, j)) {
            (true, essential) => (essential || self.dbm.is_essential(i, j)).then_some(old),
            (false, true) => next_threshold(thresholds, &new, is_lower),
            (false, false) => None,
        }
    }
}

fn node_values(coordinates: impl Iterator<Item = Int>) -> SmallVec<[Int; 16]> {
    let mut values = SmallVec::new();
    for value in coordinates {
        let opposite = -&value;
        values.push(value);
        values.push(opposite);
    }
    values
}

impl<const SUMS: bool> Shape for Bounds<SUMS> {
    fn top() -> Self {
        Bounds { frame: Frame::default(), dbm: Dbm::top(0) }
    }

    fn hull(points: &Points) -> Self {
        let values = points.scattered().map(|point| node_values(point.cloned()));
        Self::around(points.frame().clone(), Dbm::hull(2 * points.frame().len(), values))
    }

    fn vars(&self) -> Vec<Var> {
        self.frame.to_vec()
    }

    fn mentions(&self, var: Var) -> bool {
        self.frame.has(var)
    }

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool {
        self.dbm.holds_at(&node_values(self.frame.iter().map(|&var| state(var))))
    }

    fn constraints(&self) -> Vec<Constraint> {
        self.edges().map(|edge| Constraint::at_most_zero(self.form_of(&edge))).collect()
    }

    fn maximum(&self, form: &Linear) -> Option<Fraction> {
        self.upper_bound(form).map(Fraction::from)
    }

    fn constrain(&mut self, constraints: &[Constraint]) -> Result<(), Empty> {
        self.reframe(&self.frame.with(constraints.iter().flat_map(|c| c.form.vars())));
        let (mut edges, mut others) = (Vec::new(), Vec::new());
        for constraint in constraints {
            if let Some(edge) = self.edge_of(&constraint.form).filter(|_| !constraint.is_equality) {
                edges.push(edge);
                continue;
            }
            for form in constraint.clone().tightened().halves() {
                match (form.as_constant(), self.edge_of(&form)) {
                    (Some(value), _) if value.is_positive() => return Err(Empty),
                    (_, Some(edge)) => edges.push(edge),
                    _ => others.push(form),
                }
            }
        }
        self.dbm.close_with(&edges, self.nodes())?;
        others
            .iter()
            .try_for_each(|form| self.dbm.close_with(&self.consequences(form), self.nodes()))
    }

    fn assign(&mut self, var: Var, value: &Linear) {
        self.reframe(&self.frame.with(value.vars().chain([var])));
        let target = self.node(var, &Int::ONE);
        if let [(source, a)] = value.terms()
            && (*a == Int::ONE || SUMS && *a == Int::small(-1))
        {
            return self.dbm.assign(target, self.node(*source, a), &value.constant);
        }
        let edges = self.edges_of_assignment(target, value);
        let sources: SmallVec<[_; 16]> =
            (0..self.nodes()).map(|i| (i | 1 != target | 1).then_some(i)).collect();
        self.dbm = self.dbm.gather(&sources);
        self.dbm.close_around(&edges, target).expect("an assignment keeps some state");
    }

    fn retain(&mut self, keep: &dyn Fn(Var) -> bool) {
        self.reframe(&self.frame.filter(keep));
    }

    fn join(&self, other: &Self) -> Self {
        let frame = self.frame.filter(|var| other.frame.has(var));
        let dbm = self.over(&frame).dbm.join(&other.over(&frame).dbm);
        Self::around(frame, dbm)
    }

    fn widen(&self, joined: &Self, thresholds: &Thresholds) -> Widened<Self> {
        let joined = joined.over(&self.frame);
        let edge = |(from, to)| {
            Some(Edge { from, to, bound: self.widened_entry(&joined, from, to, thresholds)? })
        };
        let mut seed = Bounds { frame: self.frame.clone(), dbm: Dbm::top(self.nodes()) };
        seed.dbm.insert(&self.entries().filter_map(edge).collect::<Vec<_>>());
        let mut value = seed.clone();
        value.dbm.close().expect("a widening covers its arguments");
        Widened { value, seed }
    }

    fn is_coarse(&self) -> bool {
        false
    }

    fn leq(&self, other: &Self) -> bool {
        self.over(&other.frame).dbm.leq(&other.dbm)
    }

    fn minimal_constraints(&self) -> Vec<Constraint> {
        self.strong_reduction()
    }

    fn relations(&self, var: Var) -> Vec<Constraint> {
        let Some(place) = self.frame.place(var) else { return Vec::new() };
        let others = (0..self.nodes()).filter(|j| j / 2 != place);
        let entries = others.flat_map(|j| [(2 * place, j), (j, 2 * place)]);
        let relation = |(from, to): (usize, usize)| {
            let form = self.form_of(&Edge { from, to, bound: self.dbm.get(from, to)? });
            let is_equality = self.are_tied(from, to);
            (!is_equality || from == 2 * place).then_some(Constraint { form, is_equality })
        };
        entries.filter(|&(i, j)| self.dbm.is_essential(i, j)).filter_map(relation).collect()
    }

    fn range(&self, form: &Linear) -> Interval {
        match form.terms() {
            [(var, a)] if *a == Int::ONE && form.constant.is_zero() && self.frame.has(*var) => {
                let node = self.node(*var, a);
                Interval::new(self.dbm.bound(node ^ 1).map(|high| -high), self.dbm.bound(node))
            }
            _ => range_by_maxima(self, form),
        }
    }

    fn value(&self, var: Var) -> Option<Int> {
        let node = 2 * self.frame.place(var)?;
        self.dbm.bound(node).filter(|_| self.are_tied(node, node ^ 1))
    }
}

impl<const SUMS: bool> Dense for Bounds<SUMS> {
    const MAX_VARS: usize = 128;

    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn product(parts: &[&Self]) -> Self {
        let frame: Frame = parts.iter().flat_map(|part| part.frame.iter().copied()).collect();
        let Some(largest) = parts.iter().max_by_key(|part| part.frame.len()) else {
            return Self::top();
        };
        let mut all = largest.over(&frame).into_owned();
        let mut edges = Vec::new();
        for part in parts.iter().filter(|part| part.frame != largest.frame) {
            let moved = |node: usize| all.node(part.frame[node / 2], &Int::ONE) + node % 2;
            let edge =
                |(i, j)| Some(Edge { from: moved(i), to: moved(j), bound: part.dbm.get(i, j)? });
            edges.extend(part.entries().filter_map(edge));
        }
        all.dbm.insert(&edges);
        all
    }

    fn split(self) -> Vec<Self> {
        let is_bounded = |var: Var| {
            [1, -1].iter().any(|&sign| self.dbm.bound(self.node(var, &Int::small(sign))).is_some())
        };
        let mut parts = self.frame.components(|a, b| self.are_related(a, b));
        parts.retain(|part| part.len() > 1 || is_bounded(part[0]));
        if parts.first() == Some(&self.frame) {
            return vec![self];
        }
        parts.iter().map(|part| self.over(part).into_owned()).collect()
    }
}

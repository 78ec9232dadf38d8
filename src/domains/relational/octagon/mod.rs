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
        Cow::Owned(self.gathered(frame.clone(), |var| var))
    }

    /// The shape over `frame` in which each variable is what `source` of it is here.
    fn gathered(&self, frame: Frame, source: impl Fn(Var) -> Var) -> Self {
        let mut sources = Vec::with_capacity(2 * frame.len());
        for place in frame.iter().map(|&var| self.frame.place(source(var))) {
            sources.extend([place.map(|at| 2 * at), place.map(|at| 2 * at + 1)]);
        }
        Bounds { dbm: self.dbm.gather(&sources), frame }
    }

    fn reframe(&mut self, frame: &Frame) {
        if let Cow::Owned(other) = self.over(frame) {
            *self = other;
        }
    }

    /// The entries from which all others follow by strengthening.
    fn edges(&self) -> Vec<Edge> {
        self.dbm.edges_below(&Dbm::top(self.nodes()))
    }

    fn constraints_of(&self, edges: &[Edge]) -> Vec<Constraint> {
        edges.iter().map(|edge| Constraint::at_most_zero(self.form_of(edge))).collect()
    }

    /// The product of shapes that have no variable in common, over `frame`.
    fn product_over<'a>(frame: &Frame, parts: &[&'a Self]) -> Cow<'a, Self> {
        let Some(largest) = parts.iter().max_by_key(|part| part.frame.len()) else {
            return Cow::Owned(Self::top().over(frame).into_owned());
        };
        let mut all = largest.over(frame);
        if parts.len() > 1 {
            let dbm = &mut all.to_mut().dbm;
            for part in parts.iter().filter(|part| !std::ptr::eq(**part, *largest)) {
                let places = part
                    .frame
                    .iter()
                    .enumerate()
                    .filter_map(|(own, &var)| Some((own, frame.place(var)?)));
                let nodes =
                    places.flat_map(|(own, new)| [(2 * own, 2 * new), (2 * own + 1, 2 * new + 1)]);
                dbm.paste(&part.dbm, &Vec::from_iter(nodes));
            }
            dbm.insert(&[]);
        }
        all
    }

    /// The least shape of this kind around an octagon.
    fn around(frame: Frame, mut dbm: Dbm) -> Self {
        if !SUMS {
            dbm.forget_sums();
        }
        Bounds { frame, dbm }
    }

    /// The entries that have grown in `joined`, each moved on to a threshold.
    fn raised_edges(&self, joined: &Self, thresholds: &Thresholds) -> Vec<Edge> {
        let raised = |Edge { from, to, bound }| {
            self.dbm.get(from, to).filter(|old| *old < bound)?;
            // An entry between opposite nodes is twice the bound on their variable.
            let doubled = u32::from(from == to ^ 1);
            let bound =
                next_threshold(thresholds, &bound.shr(doubled), from & 1 == 1)?.shl(doubled);
            Some(Edge { from, to, bound })
        };
        if thresholds.values().is_empty() {
            Vec::new()
        } else {
            joined.edges().into_iter().filter_map(raised).collect()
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
        self.constraints_of(&self.edges())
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

    fn rename(&mut self, from: Var, to: Var) {
        let frame = self.frame.filter(|var| var != from).with([to]);
        if frame.place(to) == self.frame.place(from) {
            self.frame = frame;
            return;
        }
        *self = self.gathered(frame, |var| if var == to { from } else { var });
    }

    fn join(&self, other: &Self) -> Self {
        let frame = self.frame.filter(|var| other.frame.has(var));
        let dbm = self.over(&frame).dbm.join(&other.over(&frame).dbm);
        Self::around(frame, dbm)
    }

    fn widen(&self, joined: &Self, thresholds: &Thresholds) -> Widened<Self> {
        let joined = joined.over(&self.frame);
        let mut seed = Bounds { frame: self.frame.clone(), dbm: self.dbm.stable_in(&joined.dbm) };
        seed.dbm.insert(&self.raised_edges(&joined, thresholds));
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

    fn number_size(&self) -> u64 {
        self.dbm.number_size()
    }

    fn includes_product(&self, parts: &[&Self]) -> bool {
        // The bounds of the variables mostly settle it, in linear time.
        let has_bounds = |part: &&Self| {
            let is_within = |own: usize, other: usize| {
                self.dbm
                    .bound(own)
                    .is_none_or(|own| part.dbm.bound(other).is_some_and(|it| it <= own))
            };
            let mut places = part
                .frame
                .iter()
                .enumerate()
                .filter_map(|(at, &var)| Some((self.frame.place(var)?, at)));
            places.all(|(own, other)| {
                is_within(2 * own, 2 * other) && is_within(2 * own + 1, 2 * other + 1)
            })
        };
        parts.iter().all(has_bounds) && Self::product_over(&self.frame, parts).dbm.leq(&self.dbm)
    }

    fn constraints_beyond_product(&self, parts: &[&Self]) -> Vec<Constraint> {
        self.constraints_of(&self.dbm.edges_below(&Self::product_over(&self.frame, parts).dbm))
    }

    fn projected(&self, frame: &Frame) -> Self {
        self.over(frame).into_owned()
    }

    fn product(parts: &[&Self]) -> Self {
        let frame: Frame = parts.iter().flat_map(|part| part.frame.iter().copied()).collect();
        Self::product_over(&frame, parts).into_owned()
    }

    fn split(self) -> Vec<Self> {
        let is_bounded = |var: Var| {
            [1, -1].iter().any(|&sign| self.dbm.bound(self.node(var, &Int::small(sign))).is_some())
        };
        if let [only] = self.frame[..] {
            return if is_bounded(only) { vec![self] } else { Vec::new() };
        }
        let mut parts = self.dbm.components(&self.frame);
        parts.retain(|part| part.len() > 1 || is_bounded(part[0]));
        if parts.first() == Some(&self.frame) {
            return vec![self];
        }
        parts.iter().map(|part| self.over(part).into_owned()).collect()
    }
}

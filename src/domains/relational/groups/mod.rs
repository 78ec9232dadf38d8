//! Independent groups of variables, each in a dense shape of its own, so that the cost of an
//! operation follows the groups that it touches (Singh, Püschel and Vechev, 2015 and 2017).
//!
//! Groups are merged when an operation may relate them, and the result is split again at once.
//! Within the size budget this loses nothing against one dense shape over all the variables.

mod lattice;
mod table;

use std::rc::Rc;

use itertools::Itertools;

use super::fraction::Fraction;
use super::frame::{self, Frame};
use super::shape::{Dense, Empty, Points, Shape, Widened, maximum_over, range_by_maxima};
use crate::domains::value::{Congruence, Interval};
use crate::expr::Var;
use crate::expr::linear::{Constraint, Linear};
use crate::int::Int;
use crate::lattice::Thresholds;
use crate::persistent::Map;
pub use table::Groups;

impl<S: Dense> Groups<S> {
    /// Adds constraints over `frame`, which is made up of whole groups and free variables.
    fn constrain_within(&mut self, frame: &Frame, constraints: &[Constraint]) -> Result<(), Empty> {
        if self.is_out_of_work() && frame.len() > 1 {
            self.coarse = true;
            return Ok(());
        }
        let bits = constraints.iter().map(|constraint| constraint.form.bits()).max();
        if self.can_relate(frame, bits.unwrap_or(0)) {
            let mut shape = self.merged(frame);
            shape.constrain(constraints).inspect_err(|Empty| self.charge(&shape))?;
            self.store(frame, shape);
            return Ok(());
        }
        match constraints {
            [only] => self.constrain_apart(only),
            _ => constraints.chunks(1).try_for_each(|one| self.constrain(one)),
        }
    }

    /// Bounds each variable of a constraint that would relate too many, given the others' bounds.
    fn constrain_apart(&mut self, constraint: &Constraint) -> Result<(), Empty> {
        self.coarse = true;
        for form in
            constraint.halves().filter(|form| (2..=S::MAX_VARS).contains(&form.terms().len()))
        {
            for var in form.vars() {
                let own = form.part(|other| other == var);
                if let Some(room) = self.maximum(&(&own - &form)) {
                    self.constrain(&[
                        Constraint::at_most_zero(own.offset(&-room.floor())).tightened()
                    ])?;
                }
            }
        }
        Ok(())
    }

    /// The constraints that do not hold already, in sets that touch no group in common.
    fn clusters(&self, constraints: &[Constraint]) -> Vec<(Frame, Vec<Constraint>)> {
        let added = Vec::from_iter(constraints.iter().filter(|it| !self.entails(it)).cloned());
        let firsts = |it: &Constraint| {
            it.form.vars().map(|var| *self.firsts.get(&var).unwrap_or(&var)).collect()
        };
        let mut clusters = match &added[..] {
            [] => Vec::new(),
            [only] => vec![(firsts(only), added)],
            _ => frame::clusters(added, firsts),
        };
        clusters.iter_mut().for_each(|(frame, _)| *frame = self.closure(frame));
        clusters
    }
}

impl<S: Dense> Shape for Groups<S> {
    fn top() -> Self {
        Groups { groups: Map::new(), firsts: Map::new(), coarse: false, work: Rc::default() }
    }

    fn hull(points: &Points) -> Self {
        let (mut all, mut varying) = (Self::top(), Vec::new());
        for (place, &var) in points.frame().iter().enumerate() {
            match points.constant(place) {
                Some(value) => all.assign(var, &value.clone().into()),
                None => varying.push(place),
            }
        }
        all.coarse |= varying.len() > S::MAX_VARS;
        for places in varying.chunks(S::MAX_VARS) {
            all.store(&Frame::default(), S::hull(&points.select(places)));
        }
        all
    }

    fn begin_operation(&self) {
        self.work.set(0);
    }

    fn vars(&self) -> Vec<Var> {
        let firsts = self.groups.iter().map(|(var, _)| *var);
        firsts.merge(self.firsts.iter().map(|(var, _)| *var)).collect()
    }

    fn mentions(&self, var: Var) -> bool {
        self.group(var).is_some()
    }

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool {
        self.all().all(|shape| shape.contains(state))
    }

    fn constraints(&self) -> Vec<Constraint> {
        self.all().flat_map(S::constraints).collect()
    }

    fn maximum(&self, form: &Linear) -> Option<Fraction> {
        let Some(first) = form.vars().next() else { return Some(form.constant.clone().into()) };
        let first = self.group(first)?;
        if form.vars().all(|var| first.mentions(var)) {
            return first.maximum(form);
        }
        maximum_over(&self.touched(form.vars()), form)
    }

    fn constrain(&mut self, constraints: &[Constraint]) -> Result<(), Empty> {
        if constraints.iter().any(|c| c.form.as_constant().is_some() && !self.entails(c)) {
            return Err(Empty);
        }
        let clusters = self.clusters(constraints);
        clusters.iter().try_for_each(|(frame, members)| self.constrain_within(frame, members))
    }

    fn assign(&mut self, var: Var, value: &Linear) {
        let read = self.closure(&value.vars().collect());
        let frame = read.with([var]);
        if self.is_out_of_work() || !self.can_relate(&frame, value.bits()) {
            let range = self.range(value);
            self.forget(var);
            self.coarse = true;
            // An empty range leaves the variable free, which covers it.
            self.constrain(&Constraint::within(&var.into(), &range)).unwrap_or_default();
            return;
        }
        if !read.has(var) && self.group(var).is_some_and(|shape| shape.frame().len() > 1) {
            self.forget(var);
        }
        let mut shape = self.merged(&read);
        shape.assign(var, value);
        // `x = x + c` relates and separates nothing.
        if value.terms() == [(var, Int::ONE)] && self.mentions(var) {
            return self.store_alike(&frame, shape);
        }
        self.store(&frame, shape);
    }

    fn rename(&mut self, from: Var, to: Var) {
        let Some(mut shape) = self.group(from).cloned() else { return };
        let frame = shape.frame().clone();
        shape.rename(from, to);
        self.store_alike(&frame, shape);
    }

    fn retain(&mut self, keep: &dyn Fn(Var) -> bool) {
        self.clone().all().for_each(|shape| self.project(shape, keep));
    }

    fn join(&self, other: &Self) -> Self {
        lattice::join(self, other)
    }

    fn widen(&self, joined: &Self, thresholds: &Thresholds) -> Widened<Self> {
        lattice::widen(self, joined, thresholds)
    }

    fn is_coarse(&self) -> bool {
        self.coarse
    }

    fn leq(&self, other: &Self) -> bool {
        lattice::unshared(other, self).all(|shape| lattice::implies(self, shape))
    }

    fn forget(&mut self, var: Var) {
        let first = self.firsts.get(&var).unwrap_or(&var);
        if let Some(group) = self.groups.get(first).cloned() {
            self.project(&group.0, &|other| other != var);
        }
    }

    fn minimal_constraints(&self) -> Vec<Constraint> {
        self.all().flat_map(S::minimal_constraints).collect()
    }

    fn meet(&mut self, other: &Self) -> Result<(), Empty> {
        let (mut both, mut constraints) = (self.clone(), Vec::new());
        for (_, group, _) in other.groups.diff(&self.groups) {
            let Some(group) = group else { continue };
            let (shape, parts) = (&*group.0, self.touched(group.0.frame().iter().copied()));
            let is_covered = |part: &&S| part.frame().iter().all(|&var| shape.mentions(var));
            // As at a return, where the callee knows all that the caller does of some variables.
            if parts.iter().all(is_covered)
                && parts.iter().all(|part| part.includes_product(&[shape]))
            {
                both.adopt(group);
            } else {
                constraints.extend(shape.constraints_beyond_product(&parts));
            }
        }
        both.coarse |= other.coarse;
        *self = both;
        self.constrain(&constraints)
    }

    fn relations(&self, var: Var) -> Vec<Constraint> {
        let related = self.group(var).filter(|shape| shape.frame().len() > 1);
        related.map_or_else(Vec::new, |shape| shape.relations(var))
    }

    fn range(&self, form: &Linear) -> Interval {
        match form.terms() {
            [(var, _)] => self.group(*var).map_or(Interval::TOP, |shape| shape.range(form)),
            _ => range_by_maxima(self, form),
        }
    }

    fn cuts(&self, vars: &Frame) -> Vec<Constraint> {
        self.touched(vars.iter().copied()).iter().flat_map(|shape| shape.cuts(vars)).collect()
    }

    fn class(&self, var: Var) -> Congruence {
        self.group(var).map_or(Congruence::TOP, |shape| shape.class(var))
    }

    fn value(&self, var: Var) -> Option<Int> {
        // A constant is related to nothing.
        self.group(var).filter(|shape| shape.frame().len() == 1)?.value(var)
    }
}

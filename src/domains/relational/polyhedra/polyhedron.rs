//! A polyhedron's two systems, and what takes no conversion between them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::chernikova::System;
use crate::domains::relational::fraction::Fraction;
use crate::domains::relational::frame::Frame;
use crate::domains::relational::row::{self, Row, Sparse};
use crate::expr::Var;
use crate::int::Int;

/// For a variable and a sign, the bound that a widening has reached; `None` if it has given up.
pub type Limits = BTreeMap<(Var, i64), Option<Int>>;

/// Both systems are minimal and canonical. The constraints imply that the height is not negative.
#[derive(Clone, Debug)]
pub struct Polyhedron {
    pub(super) frame: Frame,
    pub(super) constraints: System,
    pub(super) generators: System,
    /// Empty but in the seed of a widening.
    pub(super) limits: Limits,
    pub(super) coarse: bool,
}

pub(super) fn is_vertex(generator: &Row) -> bool {
    !generator[0].is_zero()
}

impl Polyhedron {
    pub(super) fn new(frame: Frame, constraints: System, generators: System) -> Polyhedron {
        Polyhedron { frame, constraints, generators, limits: Limits::new(), coarse: false }
    }

    pub(super) fn width(&self) -> usize {
        self.frame.len() + 1
    }

    pub(super) fn has_vertex(&self) -> bool {
        self.generators.rays.iter().any(is_vertex)
    }

    pub(super) fn point(frame: Frame, point: Row) -> Polyhedron {
        let equality = |column: usize| {
            let mut equality = row::unit(point.len(), column, 1);
            equality[0] = -&point[column];
            equality
        };
        let lines = (1..point.len()).map(equality).collect();
        let constraints = System { lines, rays: vec![row::unit(point.len(), 0, -1)] };
        Polyhedron::new(frame, constraints, System { lines: Vec::new(), rays: vec![point] })
    }

    /// The same over a larger frame, whose other variables are free.
    pub(super) fn over(&self, frame: &Frame) -> Cow<'_, Polyhedron> {
        if *frame == self.frame {
            return Cow::Borrowed(self);
        }
        let mut larger = self.reframed(frame);
        let free = (0..frame.len()).filter(|&place| !self.frame.has(frame[place]));
        larger.generators.lines.extend(free.map(|place| row::unit(frame.len() + 1, place + 1, 1)));
        Cow::Owned(larger)
    }

    pub(super) fn reframed(&self, frame: &Frame) -> Polyhedron {
        let moved = row::reframer(&self.frame, frame);
        let [constraints, generators] = [&self.constraints, &self.generators]
            .map(|system| system.filter_map(|row| Some(moved(row))));
        Polyhedron {
            coarse: self.coarse,
            ..Polyhedron::new(frame.clone(), constraints, generators)
        }
    }

    pub(super) fn extend(&mut self, vars: impl IntoIterator<Item = Var>) {
        if let Cow::Owned(larger) = self.over(&self.frame.with(vars)) {
            *self = larger;
        }
    }

    pub(super) fn normalize(&mut self) {
        self.constraints.normalize();
        self.generators.normalize();
    }
}

/// The greatest value of a row over some generators; `None` for +∞.
pub(super) fn maximum(generators: &System, form: &[Int]) -> Option<Fraction> {
    let form = Sparse::new(form);
    if generators.lines.iter().any(|line| form.side(line).is_ne()) {
        return None;
    }
    let mut best: Option<Fraction> = None;
    for generator in &generators.rays {
        let numerator = form.dot(generator);
        if !is_vertex(generator) {
            if numerator.is_positive() {
                return None;
            }
        } else if best.as_ref().is_none_or(|best| best.is_below(&numerator, &generator[0])) {
            best = Some(Fraction { numerator, denominator: generator[0].clone() });
        }
    }
    best
}

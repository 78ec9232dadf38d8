//! Products of polyhedra, and their factors. Neither takes a conversion: the constraints and the
//! directions of a product are those of its factors, and its vertices are all their combinations.

use super::budget::MAX_PRODUCT;
use super::chernikova::System;
use super::polyhedron::{Polyhedron, is_vertex};
use crate::domains::relational::frame::Frame;
use crate::domains::relational::row::{self, Row};
use crate::domains::relational::shape::Dense;
use crate::int::Int;

impl Dense for Polyhedron {
    const MAX_VARS: usize = 64;

    fn frame(&self) -> &Frame {
        &self.frame
    }

    /// A coarse one may come from a conversion that ran into its own limit.
    fn work(&self) -> usize {
        let (generators, constraints) = (self.generators.rays.len(), self.constraints.rays.len());
        let rows = generators + constraints;
        4 * rows * rows
            + generators * constraints * self.width()
            + usize::from(self.coarse) * 25_000_000
    }

    fn fits(parts: &[&Polyhedron]) -> bool {
        let vertices = parts
            .iter()
            .map(|part| part.generators.rays.iter().filter(|ray| is_vertex(ray)).count());
        parts.len() <= 1 || vertices.fold(1, usize::saturating_mul) <= MAX_PRODUCT
    }

    fn product(parts: &[&Polyhedron]) -> Polyhedron {
        let frame: Frame = parts.iter().flat_map(|part| part.frame.iter().copied()).collect();
        let moved = |part: &Polyhedron, system: &System| {
            let moved = row::reframer(&part.frame, &frame);
            system.filter_map(|row| Some(moved(row))).into_rows()
        };
        let constraints = parts.iter().flat_map(|part| moved(part, &part.constraints));
        if !Polyhedron::fits(parts) {
            return Polyhedron::most_useful(&frame, constraints);
        }
        let mut all = Polyhedron::new(frame.clone(), System::default(), System::default());
        for (row, is_equality) in constraints.filter(|(row, _)| row::pivot(row) != Some(0)) {
            all.constraints.push(row, is_equality);
        }
        let mut vertices = vec![row::unit(all.width(), 0, 1)];
        for part in parts {
            let (own, directions): (Vec<_>, Vec<_>) =
                moved(part, &part.generators).partition(|(row, _)| is_vertex(row));
            directions.into_iter().for_each(|(row, is_line)| all.generators.push(row, is_line));
            vertices = vertices.iter().flat_map(|a| own.iter().map(|(b, _)| sum(a, b))).collect();
            all.limits.extend(part.limits.clone());
            all.coarse |= part.coarse;
        }
        all.generators.rays.extend(vertices);
        all.bound_height();
        all
    }

    fn split(self) -> Vec<Polyhedron> {
        let parts = row::components(&self.frame, self.constraints.rows());
        if parts.first() == Some(&self.frame) {
            return vec![Polyhedron { coarse: false, ..self }];
        }
        parts.into_iter().map(|frame| self.factor(frame)).collect()
    }
}

impl Polyhedron {
    /// The projection on variables that no constraint relates to the others.
    fn factor(&self, frame: Frame) -> Polyhedron {
        let reframed = row::reframer(&self.frame, &frame);
        let moved = |row: &Row| {
            let mut row = reframed(row);
            row::normalize(&mut row);
            row
        };
        let constraints = self
            .constraints
            .filter_map(|row| row::touches(row, &self.frame, &frame).then(|| moved(row)));
        let mut generators = self.generators.filter_map(|row| Some(moved(row)));
        generators.normalize();
        generators.rays.retain(|ray| row::pivot(ray).is_some());
        generators.rays.sort_unstable();
        generators.rays.dedup();
        let mut factor = Polyhedron::new(frame, constraints, generators);
        factor.bound_height();
        factor
    }

    /// Adds the constraint that the height is not negative, unless it is redundant. It is
    /// when another inequality is saturated by every direction too.
    fn bound_height(&mut self) {
        let directions = || self.generators.rays.iter().filter(|ray| !is_vertex(ray));
        let replaces =
            |inequality: &Row| directions().all(|ray| row::side(ray, inequality).is_eq());
        if !self.constraints.rays.iter().any(replaces) {
            self.constraints.rays.push(row::unit(self.width(), 0, -1));
        }
    }
}

/// The sum of two points.
fn sum(a: &[Int], b: &[Int]) -> Row {
    let mut sum: Row = row::combination(&b[0], a, &a[0], b);
    sum[0] = &a[0] * &b[0];
    if sum[0] != Int::ONE {
        row::normalize(&mut sum);
    }
    sum
}

//! What happens when a polyhedron would grow too large: a box in `n` variables already has `2ⁿ`
//! vertices. The result is then built from the constraints that are most likely to matter, and
//! without those that no longer fit. It is marked as coarse.

use itertools::iproduct;

use super::chernikova::{Conversion, System};
use super::polyhedron::{Polyhedron, maximum};
use crate::domains::relational::frame::Frame;
use crate::domains::relational::row::{self, Row};
use crate::domains::relational::shape::Shape;
use crate::int::Int;

/// The most generators, or constraints, that a conversion may make.
const MAX_ROWS: usize = 2000;

/// The most entries in those, which is the lower limit past 15 variables.
const MAX_ENTRIES: usize = 32_000;

/// The most vertices that merging independent groups may make.
pub const MAX_PRODUCT: usize = 256;

/// The most generators of a coarse result, which leaves room for the operations after it.
const COARSE_ROWS: usize = 128;

/// The most constraints that are tried for a coarse result.
const CANDIDATES: usize = 256;

/// A polyhedron with more inequalities than this keeps none with a slope of more than `STEEP_BITS`.
const FEW_FACETS: usize = 10;
const STEEP_BITS: u64 = 24;

impl Polyhedron {
    pub(super) fn max_rows(&self) -> usize {
        MAX_ROWS.min(MAX_ENTRIES / self.width())
    }

    /// Trades steep facets for the bounds and the order of the variables, once there are many
    /// facets. A hull makes them between small values and the ends of a machine type. They seldom
    /// prove anything, and each hull after them makes more, and steeper.
    pub(super) fn prune(&mut self) {
        let is_steep =
            |row: &Row| matches!(drop_priority(row), (.., 2.., slope) if slope > STEEP_BITS);
        if self.constraints.rays.len() <= FEW_FACETS || !self.constraints.rays.iter().any(is_steep)
        {
            return;
        }
        let mut kept = self.constraints.clone();
        kept.rays.retain(|row| !is_steep(row));
        kept.rays.extend(axes(self.width()).filter_map(|mut bound| {
            bound[0] = -maximum(&self.generators, &bound)?.ceil();
            Some(bound)
        }));
        let mut pruned = Polyhedron::within(&self.frame, kept.into_rows(), MAX_PRODUCT);
        pruned.keep_orderings_of(self, MAX_PRODUCT);
        *self = Polyhedron { coarse: true, ..pruned };
    }

    /// Adds each `x < y`, or else `x ≤ y`, that holds of `smaller` and says more than its bounds do.
    pub(super) fn keep_orderings_of(&mut self, smaller: &Polyhedron, max_rows: usize) {
        let reach = |form: &Row| Some(maximum(&smaller.generators, form)?.ceil());
        let reaches = Vec::from_iter(axes(self.width()).map(|axis| reach(&axis)));
        let ordering = |(x, y): (usize, usize)| {
            let mut row = row::unit(smaller.width(), x + 1, 1);
            row[y + 1] = Int::small(-1);
            smaller.generators.satisfies(&row, false).then_some(())?;
            let most = reach(&row)?.max(Int::small(-1));
            let by_bounds = reaches[2 * x].as_ref().zip(reaches[2 * y + 1].as_ref());
            row[0] = -&most;
            by_bounds.is_none_or(|(a, b)| a + b > most).then_some(row)
        };
        let pairs = iproduct!(0..self.frame.len(), 0..self.frame.len()).filter(|(x, y)| x != y);
        let added = pairs.filter_map(ordering).filter(|row| !self.generators.satisfies(row, false));
        let added = Vec::from_iter(added);
        if !added.is_empty() {
            let mut conversion =
                Conversion::new(self.constraints.clone(), self.generators.clone(), max_rows);
            added.into_iter().for_each(|row| self.coarse |= conversion.add(row, false).is_err());
            (self.constraints, self.generators) = conversion.finish();
        }
    }

    /// The polyhedron of some constraints, less those that would take it past `max_rows`.
    pub(super) fn within(
        frame: &Frame,
        constraints: impl Iterator<Item = (Row, bool)>,
        max_rows: usize,
    ) -> Polyhedron {
        let top = Polyhedron::top().over(frame).into_owned();
        let mut conversion = Conversion::new(top.constraints, top.generators, max_rows);
        let mut constraints: Vec<_> = constraints.collect();
        constraints.sort_by_cached_key(|(row, is_equality)| (!is_equality, drop_priority(row)));
        let mut coarse = false;
        for (row, is_equality) in constraints {
            coarse |= conversion.add(row, is_equality).is_err();
        }
        let (constraints, generators) = conversion.finish();
        Polyhedron { coarse, ..Polyhedron::new(frame.clone(), constraints, generators) }
    }

    pub(super) fn most_useful(
        frame: &Frame,
        constraints: impl Iterator<Item = (Row, bool)>,
    ) -> Polyhedron {
        Polyhedron { coarse: true, ..Polyhedron::within(frame, constraints, COARSE_ROWS) }
    }

    /// A polyhedron around this one and `more`: their affine hull, cut by the slopes of the
    /// variables, of this one's constraints and of `hints`, each moved out until it touches.
    pub(super) fn enclosing(&self, more: &System, hints: &System) -> Polyhedron {
        let width = self.width();
        let mut all = self.generators.clone();
        more.clone().into_rows().for_each(|(row, is_line)| all.push(row, is_line));
        let mut slopes: Vec<Row> = axes(width).collect();
        for system in [&self.constraints, hints] {
            slopes.extend(
                system.rows().cloned().chain(system.lines.iter().map(|row| row::negated(row))),
            );
        }
        for slope in &mut slopes {
            slope[0] = Int::ZERO;
            row::normalize(slope);
        }
        slopes.sort_by_cached_key(|slope| (drop_priority(slope), slope.clone()));
        slopes.dedup();
        // A large set of points leaves time for little more than the bounds of the variables.
        slopes.truncate((CANDIDATES * MAX_ROWS / all.rays.len().max(MAX_ROWS)).max(2 * width));
        let touching = slopes.into_iter().filter_map(|mut slope| {
            let max = maximum(&all, &slope)?;
            slope.iter_mut().for_each(|a| *a = &*a * &max.denominator);
            slope[0] = -max.numerator;
            Some((slope, false))
        });
        let equalities = row::orthogonal(all.rows().cloned(), width);
        Polyhedron::most_useful(
            &self.frame,
            equalities.into_iter().map(|row| (row, true)).chain(touching),
        )
    }
}

/// Each variable and its opposite.
fn axes(width: usize) -> impl Iterator<Item = Row> {
    (1..width).flat_map(move |column| [1, -1].map(|sign| row::unit(width, column, sign)))
}

/// Higher for a constraint that a proof is less likely to need. Steep slopes come last, and
/// before them huge constants, which mostly come from the range of a machine type.
fn drop_priority(constraint: &[Int]) -> (bool, bool, usize, u64) {
    let slope = row::bits(&constraint[1..]);
    let variables = constraint[1..].iter().filter(|a| !a.is_zero()).count();
    (slope > 8, constraint[0].bits() > slope + 24, variables, slope)
}

//! A polyhedron as a lecture shows it: its constraints beside its generators.

use super::polyhedron::{Polyhedron, is_vertex};
use crate::domains::relational::fraction::Fraction;
use crate::domains::relational::frame::Frame;
use crate::domains::relational::row::Row;
use crate::domains::relational::shape::{Dense, Shape};
use crate::expr::Var;
use crate::expr::linear::Constraint;
use crate::int::Int;

/// The rational points that meet the constraints. They are also the convex combinations of the
/// vertices, plus any positive multiples of the rays and any multiples of the lines.
#[derive(Clone, Debug)]
pub struct DoubleDescription {
    /// The variable of each coordinate.
    pub vars: Vec<Var>,
    pub constraints: Vec<Constraint>,
    /// ⊥ has none.
    pub vertices: Vec<Vec<Fraction>>,
    pub rays: Vec<Vec<Int>>,
    pub lines: Vec<Vec<Int>>,
}

impl DoubleDescription {
    pub(in crate::domains::relational) fn empty(vars: &[Var]) -> DoubleDescription {
        DoubleDescription {
            vars: vars.to_vec(),
            constraints: vec![Constraint::never()],
            vertices: Vec::new(),
            rays: Vec::new(),
            lines: Vec::new(),
        }
    }

    /// One description over all of `vars`; or one for each group, if that has too many vertices.
    pub(in crate::domains::relational) fn of_groups(
        groups: &[&Polyhedron],
        vars: &[Var],
    ) -> Vec<DoubleDescription> {
        if Polyhedron::fits(groups) {
            return vec![DoubleDescription::of(&Polyhedron::product(groups), vars)];
        }
        let own = |group: &Polyhedron| {
            Vec::from_iter(vars.iter().copied().filter(|&var| group.mentions(var)))
        };
        groups.iter().map(|group| DoubleDescription::of(group, &own(group))).collect()
    }

    fn of(polyhedron: &Polyhedron, vars: &[Var]) -> DoubleDescription {
        let frame = Frame::from_iter(vars.iter().copied());
        let mut generators = polyhedron.over(&frame).generators.clone();
        generators.normalize();
        let coordinates = |row: &Row| -> Vec<Int> {
            vars.iter().filter_map(|&var| Some(row[frame.place(var)? + 1].clone())).collect()
        };
        let vertex = |row: &Row| -> Vec<Fraction> {
            let fraction = |numerator| Fraction { numerator, denominator: row[0].clone() };
            coordinates(row).into_iter().map(fraction).collect()
        };
        generators.rays.sort_by_cached_key(coordinates);
        let (vertices, rays): (Vec<_>, Vec<_>) = generators.rays.into_iter().partition(is_vertex);
        DoubleDescription {
            vars: vars.to_vec(),
            constraints: polyhedron.constraints(),
            vertices: vertices.iter().map(vertex).collect(),
            rays: rays.iter().map(coordinates).collect(),
            lines: generators.lines.iter().map(coordinates).collect(),
        }
    }
}

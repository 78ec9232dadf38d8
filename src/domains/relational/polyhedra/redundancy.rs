//! Linear constraints from several domains, without those that the others imply.

use super::budget::MAX_PRODUCT;
use super::polyhedron::Polyhedron;
use crate::domains::relational::frame::Frame;
use crate::domains::relational::row;
use crate::domains::relational::shape::Shape;
use crate::expr::linear::Constraint;

/// The constraints of more related variables than this stay as they are.
const MAX_RELATED: usize = 24;

/// A minimal system with the same solutions, if it is shorter. An equality counts twice.
pub fn fewer_constraints(constraints: Vec<Constraint>) -> Option<Vec<Constraint>> {
    let size =
        |all: &[Constraint]| all.iter().map(|it| 1 + usize::from(it.is_equality)).sum::<usize>();
    let frame: Frame = constraints.iter().flat_map(|it| it.form.vars()).collect();
    let places =
        |it: &Constraint| Vec::from_iter(it.form.vars().filter_map(|var| frame.place(var)));
    let parts = frame.linked_by(constraints.iter().map(places));
    let mut clusters = vec![Vec::new(); parts.len()];
    let mut part_at = vec![0; frame.len()];
    for (number, part) in parts.iter().enumerate() {
        part.iter().filter_map(|&var| frame.place(var)).for_each(|place| part_at[place] = number);
    }
    for constraint in &constraints {
        clusters[part_at[*places(constraint).first()?]].push(constraint.clone());
    }
    let mut is_shorter = false;
    for (part, cluster) in parts.iter().zip(&mut clusters) {
        if let Some(minimal) = minimal_system(part, cluster).filter(|it| size(it) < size(cluster)) {
            (*cluster, is_shorter) = (minimal, true);
        }
    }
    is_shorter.then(|| clusters.concat())
}

/// `None` if it is past the budget, or has no solution.
fn minimal_system(frame: &Frame, constraints: &[Constraint]) -> Option<Vec<Constraint>> {
    if constraints.len() < 2 || frame.len() > MAX_RELATED {
        return None;
    }
    let rows =
        constraints.iter().filter_map(|it| Some((row::of_form(frame, &it.form)?, it.is_equality)));
    let polyhedron = Polyhedron::within(frame, rows, MAX_PRODUCT);
    (!polyhedron.is_coarse() && polyhedron.has_vertex()).then(|| polyhedron.constraints())
}

//! Linear constraints from several domains, without those that the others imply.

use super::budget::MAX_PRODUCT;
use super::polyhedron::Polyhedron;
use crate::domains::relational::frame::{Frame, clusters};
use crate::domains::relational::row;
use crate::domains::relational::shape::Shape;
use crate::expr::linear::Constraint;

/// The constraints of more related variables than this stay as they are.
const MAX_RELATED: usize = 24;

/// A minimal system with the same solutions, if it is shorter. An equality counts twice.
pub fn fewer_constraints(constraints: Vec<Constraint>) -> Option<Vec<Constraint>> {
    let size =
        |all: &[Constraint]| all.iter().map(|it| 1 + usize::from(it.is_equality)).sum::<usize>();
    if constraints.iter().any(|it| it.form.as_constant().is_some()) {
        return None;
    }
    let (mut all, mut is_shorter) = (Vec::new(), false);
    for (frame, cluster) in clusters(constraints, |it| it.form.vars().collect()) {
        let minimal = minimal_system(&frame, &cluster).filter(|it| size(it) < size(&cluster));
        is_shorter |= minimal.is_some();
        all.extend(minimal.unwrap_or(cluster));
    }
    is_shorter.then_some(all)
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

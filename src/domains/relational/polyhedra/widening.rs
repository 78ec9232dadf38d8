//! The standard widening (Halbwachs, 1979), up to bounds on the variables and their differences.
//!
//! It keeps each constraint of the larger polyhedron that could replace one of the smaller without
//! changing it, which makes it independent of how either is written. Comparing the generators that
//! two constraints saturate decides that (Bagnara, Hill, Ricci and Zaffanella, 2003).
//!
//! That alone would lose a stable bound that is no facet, so the bounds of the variables are
//! widened beside it, as intervals are, and a bound on `x - y` is kept for as long as it is stable.
//! These settle after finitely many steps, and from then on this is a widening up to a fixed set of
//! constraints (Halbwachs, Proy and Roumanoff, 1997).

use itertools::Itertools;

use super::budget::MAX_PRODUCT;
use super::chernikova::Conversion;
use super::polyhedron::{Limits, Polyhedron, is_vertex, maximum};
use crate::domains::relational::row::{self, Row, Sparse};
use crate::domains::relational::shape::{Widened, next_threshold};
use crate::int::Int;
use crate::lattice::Thresholds;

pub fn widen(
    start: &Polyhedron,
    joined: &Polyhedron,
    thresholds: &Thresholds,
) -> Widened<Polyhedron> {
    let frame = start.frame.union(&joined.frame);
    let (old, new) = (start.over(&frame), joined.over(&frame));
    let mut kept = stable_constraints(&old, &new);
    let (mut limits, mut differences) = (Limits::new(), Vec::new());
    let places = || (0..frame.len()).map(Some).chain([None]);
    for (plus, minus) in places().cartesian_product(places()).filter(|(plus, minus)| plus != minus)
    {
        let key = [plus, minus].map(|place| place.map(|place| frame[place]));
        let is_difference = plus.is_some() && minus.is_some();
        let mut bound = row::zero(old.width());
        plus.into_iter().for_each(|place| bound[place + 1] = Int::ONE);
        minus.into_iter().for_each(|place| bound[place + 1] = Int::small(-1));
        let reach = |shape: &Polyhedron| maximum(&shape.generators, &bound).map(|max| max.ceil());
        let before = start.limits.get(&key).map_or_else(|| reach(&old), Clone::clone);
        let limit = before.and_then(|before| match reach(&new)? {
            now if now <= before => Some(before),
            now => next_threshold(thresholds, &now, plus.is_none()).filter(|_| !is_difference),
        });
        if let Some(limit) = &limit {
            bound[0] = -limit;
            if is_difference { differences.push((key, bound)) } else { kept.push((bound, false)) }
        }
        limits.insert(key, limit);
    }
    let mut value = Polyhedron::within(&frame, kept.into_iter(), old.max_rows());
    // Most differences follow from the rest, so they come last.
    differences.retain(|(_, bound)| !value.generators.satisfies(bound, false));
    if !differences.is_empty() {
        let mut conversion = Conversion::new(value.constraints, value.generators, MAX_PRODUCT);
        for (key, bound) in differences {
            if conversion.add(bound, false).is_err() {
                limits.insert(key, None);
            }
        }
        (value.constraints, value.generators) = conversion.finish();
    }
    value.coarse |= joined.coarse;
    Widened { seed: Polyhedron { limits, ..value.clone() }, value }
}

/// The constraints of `new` that touch `old` in a facet, or hold it within their boundary.
fn stable_constraints(old: &Polyhedron, new: &Polyhedron) -> Vec<(Row, bool)> {
    let generators = &old.generators.rays;
    let face = |constraint: &Row| -> Vec<bool> {
        let constraint = Sparse::new(constraint);
        generators.iter().map(|ray| constraint.side(ray).is_eq()).collect()
    };
    let mut facets: Vec<Vec<bool>> = old.constraints.rays.iter().map(face).collect();
    // The face at infinity is a facet of the cone, but not of the polyhedron.
    facets.retain(|facet| facet.iter().zip(generators).any(|(&on, ray)| on && is_vertex(ray)));
    facets.push(vec![true; generators.len()]);
    facets.sort_unstable();
    new.constraints
        .clone()
        .into_rows()
        .filter(|(row, _)| facets.binary_search(&face(row)).is_ok())
        .collect()
}

//! The standard widening (Halbwachs, 1979), up to bounds on the variables and their order.
//!
//! It keeps each constraint of the larger polyhedron that could replace one of the smaller without
//! changing it, which makes it independent of how either is written. Comparing the generators that
//! two constraints saturate decides that (Bagnara, Hill, Ricci and Zaffanella, 2003).
//!
//! That alone would lose a stable bound that is no facet, so the bounds of the variables are
//! widened beside it, as intervals are, and `x < y` or `x ≤ y` is kept for as long as it holds.
//! These settle after finitely many steps, and from then on this is a widening up to a fixed set of
//! constraints (Halbwachs, Proy and Roumanoff, 1997).

use itertools::Itertools;

use super::polyhedron::{Limits, Polyhedron, is_vertex, maximum};
use crate::domains::relational::row::{self, Row, Sparse};
use crate::domains::relational::shape::{Widened, next_threshold};
use crate::lattice::Thresholds;

pub fn widen(
    start: &Polyhedron,
    joined: &Polyhedron,
    thresholds: &Thresholds,
) -> Widened<Polyhedron> {
    let frame = start.frame.union(&joined.frame);
    let (old, new) = (start.over(&frame), joined.over(&frame));
    let mut kept = stable_constraints(&old, &new);
    let mut limits = Limits::new();
    for (place, sign) in (0..frame.len()).cartesian_product([1, -1]) {
        let mut bound = row::unit(old.width(), place + 1, sign);
        let reach = |shape: &Polyhedron| maximum(&shape.generators, &bound).map(|max| max.ceil());
        let (key, now) = ((frame[place], sign), reach(&new));
        let before = start.limits.get(&key).map_or_else(|| reach(&old), Clone::clone);
        let limit = before.zip(now.as_ref()).and_then(|(before, now)| {
            if *now <= before { Some(before) } else { next_threshold(thresholds, now, sign < 0) }
        });
        if let Some(limit) = &limit {
            bound[0] = -limit;
            kept.push((bound, false));
        }
        limits.insert(key, limit);
    }
    let mut value = Polyhedron::within(&frame, kept.into_iter(), old.max_rows());
    value.keep_orderings_of(&new, old.max_rows());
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

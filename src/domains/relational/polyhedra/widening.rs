//! The standard widening (Halbwachs, 1979), up to bounds on the variables.
//!
//! It keeps each constraint of the larger polyhedron that could replace one of the smaller without
//! changing it, which makes it independent of how either is written. Comparing the generators that
//! two constraints saturate decides that (Bagnara, Hill, Ricci and Zaffanella, 2003).
//!
//! That alone would lose a stable bound that is no facet, so the bounds of the variables are
//! widened beside it, as intervals are. They settle after finitely many steps, and from then on
//! this is a widening up to a fixed set of constraints (Halbwachs, Proy and Roumanoff, 1997).

use super::budget::MAX_ROWS;
use super::polyhedron::{Limits, Polyhedron, is_vertex, maximum};
use crate::domains::relational::row::{self, Row};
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
    for (place, sign) in (0..frame.len()).flat_map(|place| [(place, 1), (place, -1)]) {
        let mut bound = row::unit(old.width(), place + 1, sign);
        let reach = |shape: &Polyhedron| maximum(&shape.generators, &bound).map(|max| max.ceil());
        let known = start.limits.iter().find(|(key, _)| *key == (frame[place], sign));
        let before = known.map_or_else(|| reach(&old), |(_, limit)| limit.clone());
        let limit = before.zip(reach(&new)).and_then(|(before, now)| {
            if now <= before { Some(before) } else { next_threshold(thresholds, &now, sign < 0) }
        });
        if let Some(limit) = &limit {
            bound[0] = -limit;
            kept.push((bound, false));
        }
        limits.push(((frame[place], sign), limit));
    }
    let mut value = Polyhedron::within(&frame, kept.into_iter(), MAX_ROWS);
    value.coarse |= joined.coarse;
    Widened { seed: Polyhedron { limits, ..value.clone() }, value }
}

/// The constraints of `new` that touch `old` in a facet, or hold it within their boundary.
fn stable_constraints(old: &Polyhedron, new: &Polyhedron) -> Vec<(Row, bool)> {
    let generators = &old.generators.rays;
    let face = |constraint: &Row| -> Vec<bool> {
        generators.iter().map(|ray| row::side(ray, constraint).is_eq()).collect()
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

//! Domains that relate variables to one another.
//!
//! Each is a [`Shape`](shape::Shape), which knows only linear forms. [`Groups`] keeps its unrelated
//! variables apart, and [`Relational`] lifts it to whole expressions.

mod affine;
mod describe;
mod fraction;
mod frame;
mod groups;
mod linearize;
mod octagon;
mod polyhedra;
mod row;
mod shape;
mod state;
#[cfg(test)]
mod tests;
mod transfer;

use super::{Claims, Domain};
use affine::Affine;
use groups::Groups;
use octagon::{Octagon, Zone};
use polyhedra::Polyhedron;
use shape::Dense;
use state::Relational;

pub fn domains() -> Vec<Domain> {
    vec![
        domain::<Affine>("affine", "linear equalities, such as j = 2i + 1"),
        domain::<Zone>("zone", "bounds on variables and their differences, such as i - n ≤ 0"),
        domain::<Octagon>("octagon", "bounds on sums and differences of two, such as x + y ≤ 5"),
        domain::<Polyhedron>("polyhedra", "any linear inequalities, such as 2x + 3y ≤ z"),
    ]
}

fn domain<S: Dense>(name: &str, summary: &str) -> Domain {
    // A smaller state can be linearised in another way, with a result that is not smaller.
    let claims = Claims { monotone: false, ..Claims::ALL };
    Domain::new(name, claims, Relational::<Groups<S>>::top).with_summary(summary)
}

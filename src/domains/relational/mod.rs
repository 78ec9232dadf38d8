//! Domains that relate variables to one another.
//!
//! Each is a [`Shape`](shape::Shape), which knows only linear forms. [`Groups`] keeps its unrelated
//! variables apart, and [`Relational`] lifts it to whole expressions.

mod affine;
pub mod describe;
mod fraction;
mod frame;
mod groups;
mod integers;
mod linearize;
mod octagon;
mod polyhedra;
mod row;
mod shape;
mod state;
#[cfg(test)]
mod tests;
mod transfer;

use super::{Claims, Domain, Settings};
use crate::expr::Var;
use affine::Affine;
use groups::Groups;
use octagon::{Octagon, Zone};
use polyhedra::Polyhedron;
pub use polyhedra::{DoubleDescription, fewer_constraints};
use shape::Dense;
use state::Relational;

pub type ZoneState = Relational<Groups<Zone>>;
pub type OctagonState = Relational<Groups<Octagon>>;
pub type PolyhedronState = Relational<Groups<Polyhedron>>;

pub fn domains() -> Vec<Domain> {
    let all: [fn(&Settings) -> Domain; 4] = [
        |settings| domain::<Affine>(settings, "affine", "linear equalities, such as j = 2i + 1"),
        |settings| {
            let summary = "bounds on variables and their differences, such as i - n ≤ 0";
            domain::<Zone>(settings, "zone", summary)
        },
        |settings| {
            let summary = "bounds on sums and differences of two, such as x + y ≤ 5";
            domain::<Octagon>(settings, "octagon", summary)
        },
        |settings| {
            let summary = "any linear inequalities, such as 2x + 3y ≤ z";
            domain::<Polyhedron>(settings, "polyhedra", summary)
        },
    ];
    all.map(Domain::configurable).into()
}

fn domain<S: Dense>(settings: &Settings, name: &str, summary: &str) -> Domain {
    // A smaller state can be linearised in another way, with a result that is not smaller.
    let claims = Claims { monotone: false, ..Claims::ALL };
    let narrowings = settings.narrowings;
    Domain::new(name, claims, move || Relational::<Groups<S>>::top(narrowings))
        .with_summary(summary)
}

impl PolyhedronState {
    /// The constraints and generators of this state, which mentions no variable outside `vars`.
    pub fn double_descriptions(&self, vars: &[Var]) -> Vec<DoubleDescription> {
        match self.shape() {
            Some(groups) => DoubleDescription::of_groups(&Vec::from_iter(groups.all()), vars),
            None => vec![DoubleDescription::empty(vars)],
        }
    }
}

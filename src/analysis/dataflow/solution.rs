//! Solving a dataflow analysis over any lattice.

use super::equations::Equations;
use super::event_graph::EventGraph;
use super::framework::Dataflow;
use crate::analysis::options::Options;
use crate::analysis::semantics::{Semantics, Subject};
use crate::domains::value::reachability;
use crate::lattice::Lattice;
use crate::lattice::solver::{self, Stop};
use crate::program::{Error, Program};

/// The value of a dataflow analysis just before each point.
#[derive(Clone, Debug)]
pub struct Solution<V> {
    program: Program,
    values: Vec<V>,
}

impl<V> Solution<V> {
    /// The value at the point of this name.
    pub fn at(&self, point: &str) -> Option<&V> {
        self.values.get(self.program.0.program.point_named(point)?.index())
    }

    /// The name and the value of each point, in source order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &V)> {
        self.program.points().zip(&self.values)
    }
}

/// A solution of the equations of `analysis`: the least one, if its lattice needs no widening.
pub fn solve<A: Dataflow>(
    analysis: &A,
    program: &Program,
    options: &Options,
) -> Result<Solution<A::Value>, Error> {
    let cfg = &program.0;
    let semantics = &Semantics::new(cfg, Subject::Facts, &reachability(), options);
    let pointers = solver::solve(semantics, &options.for_pointers());
    let events = &EventGraph::new(semantics, analysis.uses_points_to().then_some(&pointers.values));
    let solved = solver::solve(
        &Equations { semantics, events, analysis },
        &options.solver_among(&cfg.constants),
    );
    if pointers.stop != Stop::Stable || solved.stop != Stop::Stable {
        return Err(Error("the analysis did not stabilise".into()));
    }
    let mut values = vec![analysis.bottom(); cfg.program.points.len()];
    for (location, value) in solved.values.iter().enumerate() {
        if let Some(point) = semantics.node_at(location).point {
            values[point.index()] = values[point.index()].join(value);
        }
    }
    Ok(Solution { program: program.clone(), values })
}

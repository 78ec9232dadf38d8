//! A value of the solver that stands by itself: it can be combined, tested and shown with no
//! equations at hand, as the laws need.

use std::fmt;
use std::rc::Rc;

use super::dataflow::FactSet;
use super::instance::{Fact, Instance};
use super::invariant::Invariant;
use super::meaning::membership::covers_innermost;
use super::trail::Trail;
use crate::cfg::NodeId;
use crate::lattice::{Lattice, Thresholds};
use crate::syntax::PointId;

#[derive(Clone)]
pub struct Value {
    instance: Rc<Instance>,
    /// The point in whose terms it is shown.
    point: PointId,
    fact: Fact,
}

impl Value {
    /// The value at each point along a run's path, with no join. A backward analysis carries it
    /// from the end.
    pub(super) fn along(instance: &Rc<Instance>, path: &[NodeId]) -> Vec<Value> {
        let semantics = &instance.semantics;
        let mut trail = Trail::new(instance, semantics.start_from(&[]));
        let mut visits = vec![trail.visit()];
        for &node in path {
            trail.advance(node);
            visits.push(trail.visit());
        }
        let (locations, mut facts): (Vec<usize>, Vec<Fact>) = visits.into_iter().unzip();
        if let Some(table) = instance.facts.as_ref().filter(|_| instance.is_backward()) {
            facts =
                table.equations(semantics).along(&locations).into_iter().map(Fact::Set).collect();
        }
        let value = |(location, fact)| {
            Some(Value {
                instance: instance.clone(),
                point: semantics.node_at(location).point?,
                fact,
            })
        };
        locations.into_iter().zip(facts).filter_map(value).collect()
    }

    /// The least value of the same lattice.
    pub fn bottom(&self) -> Value {
        self.with(self.instance.bottom())
    }

    /// Whether γ has the state of a run at `point`, with the facts that were `seen` to hold there.
    pub fn covers(
        &self,
        point: PointId,
        state: &crate::state::State,
        seen: Option<&FactSet>,
    ) -> bool {
        match (&self.fact, &self.instance.facts) {
            (Fact::Set(set), Some(table)) => {
                let contradiction = seen.and_then(|seen| table.contradiction(point, set, seen));
                contradiction.or_else(|| table.missing(set, state)).is_none()
            }
            (fact, _) => fact
                .state()
                .is_some_and(|own| covers_innermost(&self.instance.semantics, own, state)),
        }
    }

    /// The right side of each equation, where every unknown has this value.
    pub fn images(&self) -> Vec<Value> {
        let semantics = &self.instance.semantics;
        let image = |location| Value {
            point: semantics.node_at(location).statement,
            ..self.with(self.instance.right_side(location, |_| &self.fact))
        };
        (0..semantics.graph.locations.len()).map(image).collect()
    }

    pub fn point(&self) -> PointId {
        self.point
    }

    fn with(&self, fact: Fact) -> Value {
        Value { instance: self.instance.clone(), point: self.point, fact }
    }
}

impl Lattice for Value {
    fn is_bottom(&self) -> bool {
        self.fact.is_bottom()
    }

    fn leq(&self, other: &Value) -> bool {
        self.fact.leq(&other.fact)
    }

    fn join(&self, other: &Value) -> Value {
        self.with(self.fact.join(&other.fact))
    }

    fn meet(&self, other: &Value) -> Value {
        self.with(self.fact.meet(&other.fact))
    }

    fn widen(&self, next: &Value, thresholds: &Thresholds) -> Value {
        self.with(self.fact.widen(&next.fact, thresholds))
    }

    fn narrow(&self, next: &Value) -> Value {
        self.with(self.fact.narrow(&next.fact))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = super::state::State::new(self.instance.semantics.top.clone());
        match &self.fact {
            Fact::Set(set) => Invariant::of(&self.instance, self.point, state, Some(set.clone())),
            Fact::State(_) => Invariant::new(&self.instance, self.point, &[], [&self.fact]),
        }
        .fmt(f)
    }
}

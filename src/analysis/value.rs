//! A value of the solver that stands by itself: it can be combined, tested and shown with no
//! equations at hand, as the laws need.

use std::fmt;
use std::rc::Rc;

use super::Kind;
use super::forward::Semantics;
use super::invariant::{Fact, Invariant};
use super::live::{Live, Liveness};
use super::membership::covers_innermost;
use super::state::State;
use super::trail::Trail;
use crate::cfg::NodeId;
use crate::expr::Var;
use crate::lattice::solver::System;
use crate::lattice::{Lattice, Thresholds};
use crate::syntax::PointId;

#[derive(Clone)]
pub struct Value {
    semantics: Rc<Semantics>,
    /// The point in whose terms it is shown.
    point: PointId,
    fact: Fact,
}

impl Value {
    /// The value at each point along a run's path, with no join. For `live` it is carried backward
    /// from the end.
    pub(super) fn along(semantics: &Rc<Semantics>, path: &[NodeId]) -> Vec<Value> {
        let mut trail = Trail::new(semantics, semantics.start_from(&[]));
        let mut places = vec![trail.place()];
        for &node in path {
            trail.advance(node);
            places.push(trail.place());
        }
        let (locations, states): (Vec<usize>, Vec<State>) = places.into_iter().unzip();
        let facts: Vec<Fact> = match semantics.kind {
            Kind::Live => {
                Liveness::new(semantics).along(&locations).into_iter().map(Fact::Live).collect()
            }
            _ => states.into_iter().map(Fact::State).collect(),
        };
        let value = |(location, fact): (usize, Fact)| {
            let point = semantics.cfg.node(semantics.graph.locations[location].node).point?;
            Some(Value { semantics: semantics.clone(), point, fact })
        };
        locations.into_iter().zip(facts).filter_map(value).collect()
    }

    /// The least value of the same lattice.
    pub fn bottom(&self) -> Value {
        self.with(match self.fact {
            Fact::State(_) => Fact::State(self.semantics.bottom.clone()),
            Fact::Live(_) => Fact::Live(Live::default()),
        })
    }

    /// Whether γ has the state of a run that goes on to read the variables `read`.
    pub fn covers(&self, state: &crate::state::State, read: &[Var]) -> bool {
        match &self.fact {
            Fact::State(own) => covers_innermost(&self.semantics, own, state),
            Fact::Live(live) => read.iter().all(|&var| live.has(var)),
        }
    }

    /// The right side of each equation, where every unknown has this value.
    pub fn images(&self) -> Vec<Value> {
        fn images<S: System>(system: &S, value: &S::Value) -> impl Iterator<Item = S::Value> {
            let values = vec![value.clone(); system.influences().len()];
            (0..values.len()).map(move |unknown| system.evaluate(unknown, &values))
        }
        let semantics = &self.semantics;
        let facts: Vec<Fact> = match &self.fact {
            Fact::State(state) => images(&**semantics, state).map(Fact::State).collect(),
            Fact::Live(live) => images(&Liveness::new(semantics), live).map(Fact::Live).collect(),
        };
        let points =
            semantics.graph.locations.iter().map(|it| semantics.cfg.node(it.node).statement);
        points.zip(facts).map(|(point, fact)| Value { point, ..self.with(fact) }).collect()
    }

    pub fn point(&self) -> PointId {
        self.point
    }

    fn with(&self, fact: Fact) -> Value {
        Value { semantics: self.semantics.clone(), point: self.point, fact }
    }

    fn combine(
        &self,
        other: &Value,
        on_states: impl Fn(&State, &State) -> State,
        on_live: impl Fn(&Live, &Live) -> Live,
    ) -> Value {
        self.with(match (&self.fact, &other.fact) {
            (Fact::State(a), Fact::State(b)) => Fact::State(on_states(a, b)),
            (Fact::Live(a), Fact::Live(b)) => Fact::Live(on_live(a, b)),
            _ => unreachable!("the values of one analysis are of one kind"),
        })
    }
}

impl Lattice for Value {
    fn is_bottom(&self) -> bool {
        match &self.fact {
            Fact::State(state) => state.is_bottom(),
            Fact::Live(live) => live.is_bottom(),
        }
    }

    fn leq(&self, other: &Value) -> bool {
        self.fact.leq(&other.fact)
    }

    fn join(&self, other: &Value) -> Value {
        self.combine(other, State::join, Live::join)
    }

    fn meet(&self, other: &Value) -> Value {
        self.combine(other, State::meet, Live::meet)
    }

    fn widen(&self, next: &Value, stops: &Thresholds) -> Value {
        self.combine(next, |a, b| a.widen(b, stops), |a, b| a.widen(b, stops))
    }

    fn narrow(&self, next: &Value) -> Value {
        self.combine(next, State::narrow, Live::narrow)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Invariant::new(&self.semantics, self.point, [&self.fact]).fmt(f)
    }
}

//! One analysis of one program, whatever its values are: states, or sets of facts.

use std::collections::BTreeMap;

use super::calls::supergraph::Flow;
use super::dataflow::{Dataflow, Direction, FactSet, FactTable, flow_forward};
use super::semantics::Semantics;
use super::state::State;
use crate::lattice::{Lattice, Thresholds};
use crate::syntax::PointId;

/// A value of the solver. All the values of one analysis are of one kind.
#[derive(Clone, Debug)]
pub enum Fact {
    State(State),
    Set(FactSet),
}

pub struct Instance {
    pub semantics: Semantics,
    /// For a dataflow analysis.
    pub facts: Option<FactTable>,
    /// For a dataflow analysis, the state of the points-to analysis at each location.
    pub pointers: Vec<Fact>,
}

impl Fact {
    pub(super) fn state(&self) -> Option<&State> {
        if let Fact::State(state) = self { Some(state) } else { None }
    }

    pub(super) fn set(&self) -> Option<&FactSet> {
        if let Fact::Set(set) = self { Some(set) } else { None }
    }

    fn combine(
        &self,
        other: &Fact,
        on_states: impl Fn(&State, &State) -> State,
        on_sets: impl Fn(&FactSet, &FactSet) -> FactSet,
    ) -> Fact {
        match (self, other) {
            (Fact::State(a), Fact::State(b)) => Fact::State(on_states(a, b)),
            (Fact::Set(a), Fact::Set(b)) => Fact::Set(on_sets(a, b)),
            _ => unreachable!("the values of one analysis are of one kind"),
        }
    }
}

impl Lattice for Fact {
    fn is_bottom(&self) -> bool {
        self.state().is_some_and(State::is_bottom) || self.set().is_some_and(FactSet::is_bottom)
    }

    fn leq(&self, other: &Fact) -> bool {
        self.state().zip(other.state()).is_some_and(|(a, b)| a.leq(b))
            || self.set().zip(other.set()).is_some_and(|(a, b)| a.leq(b))
    }

    fn join(&self, other: &Fact) -> Fact {
        self.combine(other, State::join, FactSet::join)
    }

    fn meet(&self, other: &Fact) -> Fact {
        self.combine(other, State::meet, FactSet::meet)
    }

    fn widen(&self, next: &Fact, thresholds: &Thresholds) -> Fact {
        self.combine(next, |old, next| old.widen(next, thresholds), FactSet::join)
    }

    fn narrow(&self, next: &Fact) -> Fact {
        self.combine(next, State::narrow, FactSet::meet)
    }
}

/// How often [`Instance::after`] comes to one helper before it takes it to lie in a loop.
const MAX_VISITS: usize = 16;

const ONE_KIND: &str = "the values of one analysis are of one kind";

impl Instance {
    pub fn is_backward(&self) -> bool {
        self.facts.as_ref().is_some_and(|table| table.direction() == Direction::Backward)
    }

    pub fn bottom(&self) -> Fact {
        match &self.facts {
            Some(table) => Fact::Set(table.bottom()),
            None => Fact::State(self.semantics.bottom.clone()),
        }
    }

    /// The right-hand side of the equation of `location`, where `at` gives the other values.
    pub fn right_side<'v>(&self, location: usize, at: impl Fn(usize) -> &'v Fact) -> Fact {
        let semantics = &self.semantics;
        match &self.facts {
            Some(table) => Fact::Set(
                table.equations(semantics).right_side(location, |it| at(it).set().expect(ONE_KIND)),
            ),
            None => {
                Fact::State(semantics.right_side(location, |it| at(it).state().expect(ONE_KIND)))
            }
        }
    }

    /// What a forward analysis sends along the flow into `to` that has this `index`.
    fn along<'v>(&self, to: usize, index: usize, at: impl Fn(usize) -> &'v Fact) -> Fact {
        let (semantics, flow) = (&self.semantics, self.semantics.graph.incoming[to][index]);
        let is_set = flow.sources().all(|source| at(source).set().is_some());
        match self.facts.as_ref().filter(|_| is_set) {
            Some(table) => {
                let flow = (flow, &table.equations(semantics).events.incoming[to][index]);
                Fact::Set(flow_forward(semantics, table, flow, |it| at(it).set().expect(ONE_KIND)))
            }
            None => Fact::State(semantics.along(flow, |it| at(it).state().expect(ONE_KIND))),
        }
    }

    /// For each point that can come next after the locations `from`, what flows there from them
    /// alone. A call is stepped over. For a backward analysis, that is the value at the next point.
    pub fn after(&self, values: &[Fact], from: &[usize]) -> BTreeMap<PointId, Fact> {
        let graph = &self.semantics.graph;
        let mut arrivals = BTreeMap::new();
        let mut pending = BTreeMap::from_iter(from.iter().map(|&it| (it, values[it].clone())));
        let mut visits = BTreeMap::<usize, usize>::new();
        while let Some((here, value)) = pending.pop_first() {
            // A translation can make a loop of helpers. There the solved value covers every turn.
            let value = match *visits.entry(here).and_modify(|count| *count += 1).or_insert(1) {
                ..MAX_VISITS => value,
                MAX_VISITS => values[here].clone(),
                _ => continue,
            };
            let steps_over = |flow: Flow| matches!(flow, Flow::Local { from, .. } | Flow::Return { from, .. } if from == here);
            for &to in &graph.successors[here] {
                let flows = graph.incoming[to].iter().enumerate();
                for (index, _) in flows.filter(|(_, flow)| steps_over(**flow)) {
                    let next = match self.is_backward() {
                        true => values[to].clone(),
                        false => self
                            .along(to, index, |it| if it == here { &value } else { &values[it] }),
                    };
                    match self.semantics.node_at(to).point {
                        Some(point) => join_into(&mut arrivals, point, next),
                        None => join_into(&mut pending, to, next),
                    }
                }
            }
        }
        arrivals
    }
}

fn join_into<K: Ord>(values: &mut BTreeMap<K, Fact>, key: K, value: Fact) {
    values.entry(key).and_modify(|all| *all = all.join(&value)).or_insert(value);
}

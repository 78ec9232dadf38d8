//! The laws for an analysis whose facts are about one program: its pointers, or the facts of a
//! dataflow analysis.
//!
//! A case is a random program. Its values are built by sequences of operations, too: they are what
//! the transformers make of the first state along a few runs. The states of those runs are the
//! points on which γ is tested.

use std::fmt;

use super::sample::{Sample, Spelled, Verdict, below, spell};
use crate::analysis::Value;
use crate::analysis::dataflow::FactSet;
use crate::cfg::Cfg;
use crate::lattice::{Lattice, Thresholds};
use crate::state::State;
use crate::syntax::Name;

/// One step of a run, with the value that the transformers have carried there.
pub struct Visit {
    pub run: u64,
    pub step: usize,
    pub point: Name,
    pub state: State,
    /// The facts that the rest of the run shows to hold here.
    pub seen: Option<FactSet>,
    pub value: Value,
}

pub struct Facts<'a> {
    pub cfg: &'a Cfg,
    pub visits: &'a [Visit],
    pub values: [Value; 3],
}

/// Each state of a run is in the value that the same statements lead to.
pub fn transformers_are_sound(facts: &Facts) -> Verdict {
    let escaped = facts.visits.iter().find(|visit| !Facts::contains(&visit.value, visit));
    escaped.map_or(Ok(()), |visit| {
        Err(format!("{visit} is not in {}", spell(("the value along its path", &visit.value))))
    })
}

pub fn monotone(facts: &Facts) -> Verdict {
    let [a, b, _] = &facts.values;
    let join = a.join(b);
    a.images().iter().zip(&join.images()).try_for_each(|(lower, upper)| {
        below(("f(a)", lower), ("f(a ⊔ b)", upper)).map_err(|why| {
            let point = &facts.cfg.program.point(lower.point()).name;
            let [a, b] = [("a", a), ("b", b)].map(spell);
            format!("for {a}, {b} and an equation f of point {point}, {why}")
        })
    })
}

impl Sample for Facts<'_> {
    type Value = Value;
    type Point = Visit;

    fn values(&self) -> &[Value; 3] {
        &self.values
    }

    fn bottom(&self) -> Value {
        self.values[0].bottom()
    }

    fn top(&self) -> Option<Value> {
        None
    }

    fn thresholds(&self) -> &Thresholds {
        const { &Thresholds::NONE }
    }

    fn points(&self) -> &[Visit] {
        self.visits
    }

    fn contains(value: &Value, visit: &Visit) -> bool {
        value.covers(visit.value.point(), &visit.state, visit.seen.as_ref())
    }
}

impl Spelled for Value {
    fn spelled(&self) -> String {
        format!("⟨{self}⟩")
    }
}

impl fmt::Display for Visit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Visit { run, step, point, .. } = self;
        write!(f, "the state at point {point} (step {step} of `run --seed {run}`)")
    }
}

//! What else a kill/gen analysis tells: each statement's two sets, and reads of unassigned variables.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::event::Event;
use super::fact_set::{FactId, FactSet};
use super::fact_table::FactTable;
use super::framework::{Dataflow, Direction};
use crate::analysis::calls::supergraph::Flow;
use crate::analysis::semantics::Semantics;
use crate::expr::Var;
use crate::lattice::{Lattice, Powerset};
use crate::syntax::PointId;

/// A read of a variable that may never have been assigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnassignedRead {
    pub point: PointId,
    pub var: Var,
    /// Whether it has been assigned on no path to here.
    pub always: bool,
}

/// A transfer function: it kills the facts of some variables, and then adds some facts.
#[derive(Clone)]
struct Effect {
    killed: Powerset<Var>,
    generated: FactSet,
}

impl FactTable {
    /// The kill and gen sets of the way from `locations` to the next points. A call counts for its
    /// arguments alone, since the callee's statements have sets of their own.
    pub fn kill_and_gen(&self, semantics: &Semantics, locations: &[usize]) -> [FactSet; 2] {
        let known = &mut FxHashMap::default();
        let effects =
            locations.iter().filter_map(|&location| self.effect_from(semantics, location, known));
        let Effect { killed, generated } = effects.reduce(either).unwrap_or(self.effect_of([]));
        [self.set_of(killed.iter().flat_map(|&var| self.facts_of(var)).copied()), generated]
    }

    /// `None` if every way leads back into a loop that has no point. Only a translation makes such
    /// a loop, over hidden variables, so its turns are left out.
    fn effect_from(
        &self,
        semantics: &Semantics,
        location: usize,
        known: &mut FxHashMap<usize, Option<Effect>>,
    ) -> Option<Effect> {
        if let Some(effect) = known.get(&location) {
            return effect.clone();
        }
        known.insert(location, None);
        let ways = self.events.outgoing(semantics, location).filter(|(flow, ..)| {
            matches!(*flow, Flow::Local { from, .. } | Flow::Return { from, .. } if from == location)
        });
        let effects = ways.map(|(_, events, to)| {
            let first = self.effect_of(events.own.iter().chain(&events.on_return));
            match semantics.node_at(to).point {
                Some(_) => Some(first),
                None => Some(self.then(first, self.effect_from(semantics, to, known)?)),
            }
        });
        let effect = match Vec::from_iter(effects) {
            effects if effects.is_empty() => Some(self.effect_of([])),
            effects => effects.into_iter().flatten().reduce(either),
        };
        known.insert(location, effect.clone());
        effect
    }

    /// To leave a scope is left out: it kills only facts that are not shown outside.
    fn effect_of<'a>(&self, events: impl IntoIterator<Item = &'a Event>) -> Effect {
        let shown = events.into_iter().filter(|event| !matches!(event, Event::Discard { .. }));
        let effects = shown.map(|event| Effect {
            killed: (self.definition.kills)(event).into_iter().collect(),
            generated: self.set_of(self.rules.generates(event)),
        });
        let nothing = Effect { killed: Powerset::new(), generated: self.set_of([]) };
        effects.fold(nothing, |all, next| self.then(all, next))
    }

    /// The effect of two pieces of code, where a run takes `first` and then `second`.
    fn then(&self, first: Effect, second: Effect) -> Effect {
        let is_forward = self.direction() == Direction::Forward;
        let (mut earlier, later) = if is_forward { (first, second) } else { (second, first) };
        let survives = |fact| !self.variables_of(fact).iter().any(|var| later.killed.contains(var));
        earlier.generated.retain(survives);
        later.generated.iter().for_each(|fact| earlier.generated.insert(fact));
        Effect { killed: earlier.killed.join(&later.killed), ..earlier }
    }

    /// The reads, by name or through a pointer, that may find a variable unassigned; in source order.
    pub fn unassigned_reads(&self, semantics: &Semantics, sets: &[FactSet]) -> Vec<UnassignedRead> {
        // For each read, whether it may find the variable unassigned, and whether assigned.
        let mut reads = BTreeMap::<(PointId, Var), [bool; 2]>::new();
        for (location, set) in
            sets.iter().enumerate().filter(|_| self.definition.tracks_definitions)
        {
            let leaving = self.events.outgoing(semantics, location);
            for (_, events, _) in leaving.filter(|it| it.0.sources().next() == Some(location)) {
                let mut set = set.clone();
                for event in &events.own[..events.reached.min(events.own.len())] {
                    if let Event::Read { var, .. } = *event {
                        let never: Option<FactId> = self.rules.of_last_assignment(var, None);
                        let seen = reads.entry((semantics.node_at(location).statement, var));
                        let seen = seen.or_default();
                        for fact in self.about(var, &set) {
                            seen[usize::from(Some(fact) != never)] = true;
                        }
                    }
                    self.transfer(event, &mut set);
                }
            }
        }
        let risky = reads.into_iter().filter(|(_, [unassigned, _])| *unassigned);
        risky
            .map(|((point, var), [_, assigned])| UnassignedRead { point, var, always: !assigned })
            .collect()
    }
}

/// The effect of code that takes one of two ways.
fn either(a: Effect, b: Effect) -> Effect {
    Effect { killed: a.killed.join(&b.killed), generated: a.generated.join(&b.generated) }
}

//! Whether a concrete state is in γ of an abstract one: every variable, cell, edge and frame.
//!
//! This uses each domain's own membership test, and neither α nor ⊑.

use std::cell::Cell as Flag;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

use super::snapshot::Snapshot;
use crate::analysis::dataflow::{FactSet, FactTable};
use crate::analysis::semantics::Semantics;
use crate::analysis::state::{Contents, State};
use crate::cfg::NodeId;
use crate::domains::{Numeric, StateDomain};
use crate::expr::Var;
use crate::int::Int;
use crate::lattice::Lattice;
use crate::state::{Cell, Frame};
use crate::syntax::Sort;

/// The part of a concrete state that an invariant leaves out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Escape(String);

impl fmt::Display for Escape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A frame does not change while it waits, so those further out were checked in earlier states.
const FRAMES_CHECKED: usize = 16;

/// Why one location does not cover a state. Another may, so the message is not built yet.
enum Miss {
    Integers(Numeric),
    Other(String),
}

type Covered = Result<(), Miss>;

/// Tests concrete states against the invariants at all locations, remembering its projections.
pub struct Membership<'a> {
    semantics: &'a Semantics,
    invariants: Vec<&'a State>,
    /// For a dataflow analysis, its facts at each location.
    facts: Option<(&'a FactTable, Vec<&'a FactSet>)>,
    /// For each location, the dimensions that it constrains and that a state may have no number for.
    doubtful: Vec<Option<Vec<Var>>>,
    /// Numeric states without the dimensions that a concrete state has no value for.
    projections: rustc_hash::FxHashMap<(usize, Vec<Var>), Numeric>,
    /// For each location in a caller, its state once the node's actions are done.
    at_calls: BTreeMap<usize, State>,
}

impl<'a> Membership<'a> {
    pub(in crate::analysis) fn new(
        semantics: &'a Semantics,
        invariants: Vec<&'a State>,
    ) -> Membership<'a> {
        let doubtful = vec![None; invariants.len()];
        let (projections, at_calls) = Default::default();
        Membership { semantics, invariants, facts: None, doubtful, projections, at_calls }
    }

    /// Also tests what a state shows of the facts of a dataflow analysis.
    pub(in crate::analysis) fn with_facts(
        self,
        table: &'a FactTable,
        sets: Vec<&'a FactSet>,
    ) -> Self {
        Membership { facts: Some((table, sets)), ..self }
    }

    /// `Ok` if some location of the state's node covers it, and each caller's frame is covered too.
    pub fn covers(&mut self, memory: &Snapshot) -> Result<(), Escape> {
        let Snapshot { semantics, state, .. } = *memory;
        if !memory.is_named {
            return Err(Escape("an object has no abstract name".into()));
        }
        self.at_some_location(state.node, |this, location| this.innermost(location, memory))?;
        for (callee, caller) in state.frames().zip(state.frames().skip(1)).take(FRAMES_CHECKED) {
            let Some(call) = callee.call else { continue };
            let node = semantics.cfg.call(call).node;
            self.at_some_location(node, |this, location| this.caller(location, memory, caller))
                .map_err(|Escape(what)| Escape(format!("in a caller, {what}")))?;
        }
        Ok(())
    }

    fn at_some_location(
        &mut self,
        node: NodeId,
        mut test: impl FnMut(&mut Self, usize) -> Covered,
    ) -> Result<(), Escape> {
        let mut miss = None;
        for location in self.semantics.graph.locations_of(node) {
            if !self.invariants[location].is_bottom() {
                let Err(this) = test(self, location) else { return Ok(()) };
                miss.get_or_insert(this);
            }
        }
        let Semantics { cfg, layout, .. } = self.semantics;
        Err(Escape(match miss {
            Some(Miss::Integers(numbers)) if !numbers.is_bottom() => {
                let facts = numbers.describe(&|dimension| layout.describe_number(cfg, dimension));
                format!("the integers are outside {}", facts.join(", "))
            }
            Some(Miss::Other(what)) => what,
            _ => "the point is called unreachable".into(),
        }))
    }

    fn innermost(&mut self, location: usize, memory: &Snapshot) -> Covered {
        let invariant = self.invariants[location];
        let value = |dimension| memory.dimension(invariant, dimension);
        let doubtful = self.doubtful[location].get_or_insert_with(|| {
            let mut dimensions = invariant.numbers.variables();
            dimensions.retain(|&dimension| !memory.always_has(dimension));
            dimensions
        });
        let unknown: Vec<Var> = doubtful.iter().copied().filter(|&d| value(d).is_none()).collect();
        let numbers = match unknown.is_empty() {
            true => &invariant.numbers,
            false => {
                self.projections.entry((location, unknown)).or_insert_with_key(|(_, unknown)| {
                    let mut numbers = invariant.numbers.clone();
                    numbers.retain(&|dimension| unknown.binary_search(&dimension).is_err());
                    numbers
                })
            }
        };
        integers(numbers, &|dimension| value(dimension).flatten())?;
        if self.semantics.uses_memory {
            let (cfg, frame) = (&self.semantics.cfg, &memory.state.stack.top);
            let vars =
                cfg.program.globals().chain(cfg.routine(frame.routine).frame.iter().copied());
            memory.variables(invariant, frame, vars)?;
            memory.heap(invariant)?;
        }
        let missing =
            |(table, sets): &(&FactTable, Vec<_>)| table.missing(sets[location], memory.state);
        self.facts.as_ref().and_then(missing).map_or(Ok(()), |fact| Err(Miss::Other(fact)))
    }

    /// The locals of a caller that no pointer can reach are still as they were at the call.
    fn caller(&mut self, location: usize, memory: &Snapshot, frame: &Frame) -> Covered {
        let semantics = self.semantics;
        let cfg = &semantics.cfg;
        let is_private = |var: Var| semantics.layout.is_variable(var) && !cfg.is_shared(var);
        let invariant = self.at_calls.entry(location).or_insert_with(|| {
            let mut state = semantics.act(location, self.invariants[location]).state;
            state.numbers.retain(&is_private);
            state
        });
        integers(&invariant.numbers, &|var| memory.variable(frame, var).flatten())?;
        let vars = cfg.routine(frame.routine).frame.iter().copied().filter(|&var| is_private(var));
        memory.variables(invariant, frame, vars)
    }
}

/// Whether the innermost frame and the heap of `concrete` are in γ of one state.
pub(in crate::analysis) fn covers_innermost(
    semantics: &Semantics,
    state: &State,
    concrete: &crate::state::State,
) -> bool {
    let memory = Snapshot::new(semantics, concrete);
    memory.is_named && Membership::new(semantics, vec![state]).innermost(0, &memory).is_ok()
}

impl Snapshot<'_> {
    fn variables(
        &self,
        invariant: &State,
        frame: &Frame,
        vars: impl Iterator<Item = Var>,
    ) -> Covered {
        let cfg = &self.semantics.cfg;
        vars.filter_map(|var| Some((var, self.state.cell_in(cfg, frame, var)?)))
            .try_for_each(|(var, cell)| self.edge(invariant, var, cell))
    }

    fn edge(&self, invariant: &State, place: Var, cell: &Cell) -> Covered {
        let Semantics { cfg, layout, .. } = self.semantics;
        if let Some(target) = self.target(&cell.value)
            && !invariant.targets.get(&place).is_some_and(|targets| targets.contains(&target))
        {
            let name = target.name().map_or("null".into(), |name| layout.describe(cfg, name));
            let place = layout.describe_cell(cfg, place);
            return Err(Miss::Other(format!("{place} points to {name}")));
        }
        Ok(())
    }

    fn heap(&self, invariant: &State) -> Covered {
        let Semantics { cfg, layout, .. } = self.semantics;
        for &(name, count) in &self.counts {
            if invariant.counts.get(&name).is_none() || count > 1 && !invariant.is_many(name) {
                return Err(Miss::Other(format!(
                    "{} stands for {count} object(s)",
                    layout.describe(cfg, name)
                )));
            }
        }
        for &(place, ref cell) in &self.cells {
            self.edge(invariant, place, cell)?;
            let value = cell.value.as_int();
            let covered = |contents: &Contents| contains(&contents.0, &|_| value.cloned());
            if layout.sort(cfg, place) == Sort::Int
                && !invariant.contents.get(&place).is_some_and(covered)
            {
                let value = value.map_or("an arbitrary value".into(), Int::to_string);
                return Err(Miss::Other(format!(
                    "{} holds {value}",
                    layout.describe_cell(cfg, place)
                )));
            }
        }
        Ok(())
    }
}

fn integers(numbers: &Numeric, value: &dyn Fn(Var) -> Option<Int>) -> Covered {
    if contains(numbers, value) { Ok(()) } else { Err(Miss::Integers(numbers.clone())) }
}

/// Whether `numbers` contains the state `value`, in which each arbitrary integer is tried on small
/// and huge values, alike and unlike those of the others.
fn contains(numbers: &Numeric, value: &dyn Fn(Var) -> Option<Int>) -> bool {
    static SAMPLES: LazyLock<[Int; 7]> = LazyLock::new(|| {
        let ([a, b, c, d, e], huge) = ([0, 1, -1, 2, -7].map(Int::small), Int::power_of_two(130));
        [a, b, c, d, e, &huge + Int::ONE, -huge]
    });
    let met_arbitrary = Flag::new(false);
    let trial = |round: usize| {
        numbers.contains(&|var| {
            value(var).unwrap_or_else(|| {
                met_arbitrary.set(true);
                SAMPLES[(round + round / 7 * var.index()) % 7].clone()
            })
        })
    };
    trial(0) && (!met_arbitrary.get() || (1..21).all(trial))
}

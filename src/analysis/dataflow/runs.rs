//! The facts that hold in a concrete state, or along a run: what an analysis is checked against.

use super::event::Event;
use super::fact_set::{FactId, FactSet};
use super::fact_table::FactTable;
use super::framework::Direction;
use super::kill_gen::Paths;
use crate::expr::Var;
use crate::lattice::Lattice;
use crate::state::State;
use crate::syntax::PointId;

/// A run's visit to a point, and what it does on its way to the next.
pub struct RunStep {
    /// The depth of the call stack at the point.
    pub depth: usize,
    /// Each event, with the depth of the frame whose variables it is about.
    pub events: Vec<(Event, usize)>,
}

impl FactTable {
    /// For each variable of the innermost frame and each global, the fact on its last assignment;
    /// `None` if the analysis knows no such fact. The state must track definitions.
    pub fn shown_by(&self, state: &State) -> impl Iterator<Item = (Var, Option<FactId>)> {
        let cfg = &self.cfg;
        let frame = cfg.routine(state.stack.top.routine).frame.iter().copied();
        let vars = cfg.program.globals().chain(frame.filter(|&var| !cfg.is_temporary(var)));
        vars.filter(|_| self.definition.tracks_definitions).filter_map(|var| {
            Some((var, self.rules.of_last_assignment(var, state.cell(cfg, var)?.assigned)))
        })
    }

    /// In words, an assignment that `state` shows and `set` leaves out.
    pub fn missing(&self, set: &FactSet, state: &State) -> Option<String> {
        let (var, _) =
            self.shown_by(state).find(|it| it.1.is_none_or(|fact| !set.contains(fact)))?;
        let name = self.cfg.name(var);
        Some(match state.cell(&self.cfg, var)?.assigned {
            Some(point) => {
                format!("{name} was last assigned at {}", self.cfg.program.point(point).name)
            }
            None => format!("{name} was never assigned"),
        })
    }

    /// For each step, the facts that hold there on this run. Where a run was cut short, a fact that
    /// it has not decided counts in favour of the analysis.
    pub fn on_run(&self, steps: &[RunStep], is_finished: bool) -> Vec<FactSet> {
        let is_forward = self.definition.direction == Direction::Forward;
        let is_open = !is_forward && !is_finished && self.definition.paths == Paths::All;
        let depths =
            steps.iter().flat_map(|step| step.events.iter().map(|it| it.1).chain([step.depth]));
        // Each frame has its own instances of the locals, and so its own set.
        let mut frames =
            vec![self.set_of(self.all().filter(|_| is_open)); depths.max().unwrap_or(0) + 1];
        let mut seen = Vec::with_capacity(steps.len());
        if is_forward {
            for &var in &self.cfg.inputs {
                self.decide(&Event::Declare { var, is_certain: true }, 1, &mut frames);
            }
            for step in steps {
                seen.push(frames[step.depth].clone());
                step.events
                    .iter()
                    .for_each(|(event, depth)| self.decide(event, *depth, &mut frames));
            }
        } else {
            for step in steps.iter().rev() {
                step.events
                    .iter()
                    .rev()
                    .for_each(|(event, depth)| self.decide(event, *depth, &mut frames));
                seen.push(frames[step.depth].clone());
            }
            seen.reverse();
        }
        seen
    }

    fn decide(&self, event: &Event, depth: usize, frames: &mut [FactSet]) {
        let vars = match event {
            Event::Evaluate(expr) => expr.vars(),
            Event::Read { var, .. } => vec![*var],
            _ => Vec::from_iter(event.changes()),
        };
        let related = vars.first().map_or(&[][..], |&var| self.facts_of(var)).iter().copied();
        let is_global = vars.iter().all(|&var| self.cfg.is_global(var));
        for fact in related.chain(self.rules.generates(event)) {
            let Some(holds) = self.rules.decides(event, fact) else { continue };
            let concerned =
                frames.iter_mut().enumerate().filter(|(at, _)| is_global || *at == depth);
            for members in concerned.filter_map(|(_, frame)| frame.members_mut()) {
                if holds { members.insert(fact) } else { members.remove(&fact) }
            }
        }
    }

    /// In words, how the facts `seen` on a run at `point` contradict those that are `claimed` there.
    pub fn contradiction(
        &self,
        point: PointId,
        claimed: &FactSet,
        seen: &FactSet,
    ) -> Option<String> {
        if seen.leq(claimed) {
            return None;
        }
        if claimed.members().is_none() {
            return Some("the point is called unreachable".into());
        }
        let (more, fewer, words) = match self.definition.paths {
            Paths::Some => (seen, claimed, "the analysis rules out that"),
            Paths::All => (claimed, seen, "the analysis claims that"),
        };
        let is_visible = |var: &Var| self.cfg.visible(point).binary_search(var).is_ok();
        let is_shown = |&fact: &FactId| self.variables_of(fact).iter().all(is_visible);
        let fact = more.iter().filter(is_shown).find(|&fact| !fewer.contains(fact))?;
        Some(format!("{words} {}, and this run shows otherwise", self.rules.sentence(fact)))
    }
}

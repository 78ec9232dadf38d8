//! Live variables: those that some path reads before it assigns them. The equations run backward.
//!
//! Source: Nielson, Nielson and Hankin, "Principles of Program Analysis", 1999, section 2.1.4.

use super::forward::Semantics;
use super::state::{below, union};
use super::supergraph::{Flow, Reversed, local_edge};
use crate::cfg::{Action, Place};
use crate::expr::Var;
use crate::lattice::Lattice;
use crate::lattice::solver::System;
use crate::lattice::wto::Graph;
use crate::persistent::Map;

#[derive(Clone, Debug, Default)]
pub struct Live(Map<Var, ()>);

impl Live {
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.0.iter().map(|(var, ())| *var)
    }

    pub fn filtered(&self, keep: impl Fn(Var) -> bool) -> Live {
        let mut live = self.clone();
        live.0.retain(|&var, ()| keep(var));
        live
    }

    pub fn has(&self, var: Var) -> bool {
        self.0.get(&var).is_some()
    }

    fn add(&mut self, var: Var) {
        if !self.has(var) {
            self.0.insert(var, ());
        }
    }
}

impl FromIterator<Var> for Live {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Live {
        Live(vars.into_iter().map(|var| (var, ())).collect())
    }
}

impl Lattice for Live {
    fn is_bottom(&self) -> bool {
        self.0.is_empty()
    }

    fn leq(&self, other: &Live) -> bool {
        below(&self.0, &other.0, |(), ()| true)
    }

    fn join(&self, other: &Live) -> Live {
        Live(union(&self.0, &other.0, |(), ()| ()))
    }

    fn meet(&self, other: &Live) -> Live {
        Live(self.0.merge(&other.0, |_, _, _| None))
    }
}

pub struct Liveness<'a> {
    semantics: &'a Semantics,
    reversed: Reversed,
}

impl<'a> Liveness<'a> {
    pub fn new(semantics: &'a Semantics) -> Liveness<'a> {
        Liveness { semantics, reversed: semantics.graph.reversed() }
    }

    /// What is live at each location of one path, at whose end nothing is.
    pub fn along(&self, path: &[usize]) -> Vec<Live> {
        // For each call that is being retraced, the caller's locals that pass it by.
        let (mut all, mut passing) = (vec![Live::default(); path.len()], Vec::new());
        for step in (1..path.len()).rev() {
            let (here, after) = (path[step - 1], &all[step]);
            let flows = self.reversed.outgoing[here].iter().filter(|(_, to)| *to == path[step]);
            let (mut live, mut locals) = (Live::default(), None::<Live>);
            for &(flow, _) in flows {
                live = live.join(&self.before_flow(here, flow, after));
                match flow {
                    Flow::Return { from, .. } => {
                        locals = Some(
                            self.before_flow(from, flow, after).join(&locals.unwrap_or_default()),
                        );
                    }
                    Flow::Call { .. } => live = live.join(&passing.pop().unwrap_or_default()),
                    Flow::Start | Flow::Local { .. } => {}
                }
            }
            passing.extend(locals);
            self.before_actions(self.semantics.actions(here), &mut live);
            all[step - 1] = live;
        }
        all
    }

    /// What is live after the actions of `location`, for the sake of one flow out of it.
    fn before_flow(&self, location: usize, flow: Flow, after: &Live) -> Live {
        let Semantics { cfg, graph, .. } = self.semantics;
        let mut live = after.clone();
        match flow {
            Flow::Start => {}
            Flow::Local { holds, .. } => {
                if let Some((test, edge)) =
                    local_edge(&cfg.node(graph.locations[location].node).exit, holds)
                {
                    self.before_actions(&edge.actions, &mut live);
                    test.into_iter().for_each(|test| test.for_each_read(&mut |var| live.add(var)));
                }
            }
            Flow::Call { call, .. } => {
                live = live.filtered(|var| cfg.is_shared(var));
                cfg.call(call)
                    .args
                    .iter()
                    .for_each(|arg| arg.for_each_read(&mut |var| live.add(var)));
            }
            // The caller's locals pass the callee by, and what is shared goes through it.
            Flow::Return { from, call, .. } => {
                self.before_actions(&cfg.call(call).next.actions, &mut live);
                live = live.filtered(|var| cfg.is_shared(var) != (location == from));
            }
        }
        live
    }

    fn before_actions(&self, actions: &[Action], live: &mut Live) {
        let Semantics { cfg, layout, .. } = self.semantics;
        for action in actions.iter().rev() {
            let ended = match action {
                Action::Declare(var) | Action::Discard(var) => Some(*var),
                _ => action.target(),
            };
            // Another instance of a local may still be read through a pointer.
            if let Some(var) =
                ended.filter(|&var| cfg.is_global(var) || !cfg.var(var).address_taken)
            {
                live.0.remove(&var);
            }
            action.for_each_read(&mut |var| live.add(var));
            if let Action::Load(target, Place::Deref(_)) = action {
                let vars = layout.addressed().map(|(_, var)| var);
                vars.filter(|&v| cfg.var(v).sort == cfg.var(*target).sort)
                    .for_each(|var| live.add(var));
            }
        }
    }
}

impl System for Liveness<'_> {
    type Value = Live;

    fn influences(&self) -> &Graph {
        &self.reversed.predecessors
    }

    fn bottom(&self) -> Live {
        Live::default()
    }

    fn evaluate(&self, location: usize, values: &[Live]) -> Live {
        let flows = self.reversed.outgoing[location].iter();
        let each = flows.map(|&(flow, to)| self.before_flow(location, flow, &values[to]));
        let mut live = each.reduce(|all, one| all.join(&one)).unwrap_or_default();
        self.before_actions(self.semantics.actions(location), &mut live);
        live
    }

    fn is_auxiliary(&self, location: usize) -> bool {
        self.semantics.is_auxiliary(location)
    }
}

//! A program, prepared for one analysis.

use std::sync::Arc;

use super::calls::effects::Effects;
use super::calls::supergraph::Supergraph;
use super::memory::layout::Layout;
use super::numeric::guards::Guards;
use super::policy::Policy;
use super::state::{State, Targets};
use crate::cfg::{Action, Cfg, Init, Node, RoutineId};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{Expr, Var};
use crate::persistent::Map;
use crate::syntax::Owner;

/// What an analysis is about. Each also follows pointers and calls, in order to be sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Numbers,
    Reachability,
    Pointers,
    /// The facts of a dataflow analysis, which is solved after the pointers.
    Facts,
}

/// Everything that the abstract transformers need to know of a program.
pub struct Semantics {
    pub cfg: Arc<Cfg>,
    pub subject: Subject,
    pub graph: Supergraph,
    pub layout: Layout,
    /// For each routine.
    pub effects: Vec<Effects>,
    pub top: Numeric,
    pub bottom: State,
    /// The one points-to graph of a flow-insensitive analysis.
    pub fixed_targets: Option<Map<Var, Targets>>,
    pub policy: Arc<dyn Policy>,
    pub uses_memory: bool,
    /// Whether the states of the main routine hold nothing that a point hides.
    pub plain: bool,
    pub guards: Guards,
    pub initial: State,
}

impl Semantics {
    pub fn node_at(&self, location: usize) -> &Node {
        self.cfg.node(self.graph.locations[location].node)
    }

    pub fn actions(&self, location: usize) -> &[Action] {
        &self.node_at(location).actions
    }

    /// The numeric state in which only `var` is known, and is called the scratch dimension.
    pub fn project(&self, numbers: &Numeric, var: Var) -> Numeric {
        let mut value = numbers.clone();
        value.retain(&|other| other == var);
        if var != self.layout.scratch() {
            value.rename(var, self.layout.scratch());
        }
        value
    }

    /// What an integer that was never assigned may be, as a state of the scratch dimension.
    pub fn unassigned(&self) -> Numeric {
        let mut value = self.top.clone();
        if self.cfg.init == Init::Zero {
            value.assign(self.layout.scratch(), &Expr::from(0));
        }
        value
    }
}

/// Whether the states of the main routine hold only integers that are in scope and not shadowed.
pub fn is_plain(cfg: &Cfg, subject: Subject, has_starts: bool) -> bool {
    let variables = &cfg.program.variables;
    let mut names = rustc_hash::FxHashSet::default();
    let all_global = variables.iter().all(|variable| variable.owner == Owner::Global);
    // The entry function's locals exist before they are in scope, so nothing may be known of them.
    let blank = cfg.init == Init::Any && !has_starts && subject == Subject::Numbers;
    let entered_once =
        cfg.routines[1..].iter().all(|r| r.function != cfg.routine(RoutineId::MAIN).function);
    !cfg.uses_memory()
        && entered_once
        && (all_global || blank && variables.iter().all(|variable| names.insert(&variable.name)))
}

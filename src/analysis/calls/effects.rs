//! What a call may change.

use std::collections::BTreeSet;

use crate::analysis::policy::Policy;
use crate::cfg::{Action, Cfg};
use crate::expr::Var;

/// What a routine may change, itself or through the routines that it calls.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    pub globals: BTreeSet<Var>,
    /// Whether it stores, allocates, or makes or assigns a variable whose address is taken.
    pub memory: bool,
    /// Its own parameters that may not keep their first value.
    pub params: Vec<Var>,
}

impl Effects {
    pub fn of_routines(cfg: &Cfg, policy: &dyn Policy) -> Vec<Effects> {
        if cfg.calls.is_empty() {
            return Vec::new();
        }
        let mut all = Effects::direct(cfg);
        inherit(cfg, &mut all, Effects::absorb);
        let addressed = Vec::from_iter(cfg.program.globals().filter(|&g| cfg.var(g).address_taken));
        for effects in &mut all {
            effects.globals.extend(addressed.iter().filter(|_| effects.memory));
            effects.globals.retain(|_| !policy.survives_call(true));
        }
        all
    }

    fn direct(cfg: &Cfg) -> Vec<Effects> {
        let own = |routine: &crate::cfg::Routine| Effects {
            globals: BTreeSet::new(),
            memory: routine.frame.iter().any(|&var| cfg.var(var).address_taken),
            params: routine.params.iter().copied().filter(|&p| cfg.var(p).address_taken).collect(),
        };
        let mut all: Vec<Effects> = cfg.routines.iter().map(own).collect();
        for (routine, action) in
            cfg.nodes.iter().flat_map(|n| n.actions.iter().map(|a| (n.routine, a)))
        {
            let effects = &mut all[routine.index()];
            effects.memory |=
                matches!(action, Action::Store(..) | Action::NewRecord(..) | Action::NewArray(..));
            let Some(var) = action.target() else { continue };
            effects.memory |= cfg.var(var).address_taken;
            if cfg.is_global(var) {
                effects.globals.insert(var);
            } else if cfg.routine(routine).params.contains(&var) {
                effects.params.push(var);
            }
        }
        all
    }

    /// Adds a callee's effects; true if that added anything.
    fn absorb(&mut self, callee: &Effects) -> bool {
        let before = (self.globals.len(), self.memory);
        self.globals.extend(&callee.globals);
        self.memory |= callee.memory;
        before != (self.globals.len(), self.memory)
    }
}

/// Passes what is known of each routine on to its callers, until `absorb` adds nothing more.
pub fn inherit<T: Clone>(cfg: &Cfg, routines: &mut [T], absorb: impl Fn(&mut T, &T) -> bool) {
    let mut callers = vec![Vec::new(); routines.len()];
    for call in &cfg.calls {
        callers[call.callee.index()].push(cfg.node(call.node).routine.index());
    }
    let mut pending: Vec<usize> = (0..routines.len()).collect();
    while let Some(callee) = pending.pop() {
        let inherited = routines[callee].clone();
        let grows = |caller: &&usize| absorb(&mut routines[**caller], &inherited);
        pending.extend(callers[callee].iter().filter(grows));
    }
}

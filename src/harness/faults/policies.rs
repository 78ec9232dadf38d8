//! Wrong decisions in the solver, memory and call layers.

use crate::analysis::policy::{Access, Policy, Sound};
use crate::cfg::{Call, Cfg, NodeId};
use crate::lattice::solver::Descent;
use crate::syntax::tree::{Stmt, StmtKind};

/// A policy that is sound but for the one decision that it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrong {
    WidensOnlyAtLoops,
    NeverWidensAtDo,
    NeverWidensAtCalls,
    NarrowsToFixpoint,
    ReplacesElements,
    ReplacesSummaries,
    ReplacesEachTarget,
    EquatesReads,
    EquatesPointers,
    SkipsRecursion,
    KeepsGlobals,
}

/// Whether `node` is the point of a statement that passes `test`.
fn heads(cfg: &Cfg, node: NodeId, test: fn(&StmtKind) -> bool) -> bool {
    let tree = &cfg.program.tree;
    let mut outermost =
        tree.body.iter().chain(tree.functions.iter().flat_map(|function| &function.body));
    let mut is_it = |stmt: &Stmt| {
        stmt.point.is_some() && stmt.point == cfg.node(node).point && test(&stmt.kind)
    };
    outermost.any(|stmt| stmt.any(&mut is_it))
}

/// Whether a call enters or leaves by `node`.
fn is_on_a_call(cfg: &Cfg, node: NodeId) -> bool {
    let ends = |call: &Call| {
        let callee = cfg.routine(call.callee);
        [call.node, callee.entry, callee.exit, call.next.target]
    };
    cfg.calls.iter().flat_map(ends).any(|end| end == node)
}

impl Policy for Wrong {
    fn widens_at(&self, cfg: &Cfg, head: NodeId) -> bool {
        let is_loop = |kind: &StmtKind| {
            matches!(kind, StmtKind::While { .. } | StmtKind::DoWhile { .. } | StmtKind::For { .. })
        };
        match self {
            Wrong::WidensOnlyAtLoops => heads(cfg, head, is_loop) || is_on_a_call(cfg, head),
            Wrong::NeverWidensAtDo => {
                !heads(cfg, head, |kind| matches!(kind, StmtKind::DoWhile { .. }))
            }
            Wrong::NeverWidensAtCalls => heads(cfg, head, is_loop) || !is_on_a_call(cfg, head),
            _ => Sound.widens_at(cfg, head),
        }
    }

    fn descends(&self, step: &Descent) -> bool {
        if *self == Wrong::NarrowsToFixpoint { !step.at_fixpoint } else { Sound.descends(step) }
    }

    fn updates_strongly(&self, access: &Access) -> bool {
        Sound.updates_strongly(&match self {
            Wrong::ReplacesElements => Access { to_element: false, ..*access },
            Wrong::ReplacesSummaries => Access { one_object: true, ..*access },
            Wrong::ReplacesEachTarget => Access { one_target: true, ..*access },
            _ => *access,
        })
    }

    fn is_dimension(&self, access: &Access) -> bool {
        *self == Wrong::EquatesReads || Sound.is_dimension(access)
    }

    fn must_alias(&self, one_object: bool) -> bool {
        *self == Wrong::EquatesPointers || Sound.must_alias(one_object)
    }

    fn enters(&self, recursive: bool) -> bool {
        if *self == Wrong::SkipsRecursion { !recursive } else { Sound.enters(recursive) }
    }

    fn survives_call(&self, may_be_assigned: bool) -> bool {
        *self == Wrong::KeepsGlobals || Sound.survives_call(may_be_assigned)
    }
}

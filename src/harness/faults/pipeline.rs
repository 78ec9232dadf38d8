//! Mistakes outside the analysis: in lowering, which the machine shares, and in `verify`.

use std::sync::Arc;

use crate::cfg::{Cfg, Exit};
use crate::syntax::tree::{Stmt, StmtKind};
use crate::syntax::{PointId, walk};
use crate::verify::portfolio::Stage;
use crate::verify::{Answer, Proof, Search, Task, verify_by};

pub fn continue_skips_test(cfg: &mut Cfg) {
    let mut jumps = Vec::new();
    walk::statements(&cfg.program.tree, &mut |stmt| {
        if let (StmtKind::DoWhile { body, .. }, Some(head)) = (&stmt.kind, stmt.point) {
            jumps.extend(body.iter().flat_map(own_continues).map(|point| (point, head)));
        }
    });
    for (point, head) in jumps {
        let node_of = |point| cfg.node_ids().find(|&node| cfg.node(node).point == Some(point));
        if let Some((node, head)) = node_of(point).zip(node_of(head))
            && let Exit::Jump(edge) = &mut cfg.nodes[node.index()].exit
        {
            edge.target = head;
        }
    }
}

/// The `continue` statements in `stmt` that are in no loop of its own.
fn own_continues(stmt: &Stmt) -> Vec<PointId> {
    match stmt.kind {
        StmtKind::Continue => Vec::from_iter(stmt.point),
        StmtKind::If { .. } | StmtKind::Block(_) => {
            stmt.blocks().flatten().flat_map(own_continues).collect()
        }
        _ => Vec::new(),
    }
}

pub fn cut_search_proves(cfg: &Arc<Cfg>, task: &Task, stages: Vec<Stage>) -> Answer {
    let tries_every_run =
        matches!(stages[..], [Stage::Search(Search::EveryRun { steps: 1_000.. })]);
    match verify_by(cfg, task, stages) {
        Answer::Unknown(_) if tries_every_run => {
            Answer::Safe(vec![Proof::Runs { count: 1, focused: false }])
        }
        answer => answer,
    }
}

//! Removes the helper nodes that only pass control on, and those that nothing leads to.

use crate::cfg::{Action, Cfg, Edge, Exit, Node, NodeId};

pub(super) fn tidy(mut cfg: Cfg) -> Cfg {
    let mut nodes = std::mem::take(&mut cfg.nodes);
    // Later nodes first, so that a long chain of helpers is walked once.
    for index in (0..nodes.len()).rev() {
        let mut exit = std::mem::replace(&mut nodes[index].exit, Exit::Return);
        edges(&mut exit).for_each(|edge| shorten(edge, &nodes));
        nodes[index].exit = exit;
    }
    cfg.calls.iter_mut().for_each(|call| shorten(&mut call.next, &nodes));
    for routine in &mut cfg.routines {
        let mut edge = Edge::to(routine.entry);
        shorten(&mut edge, &nodes);
        if edge.actions.is_empty() {
            routine.entry = edge.target;
        }
    }
    cfg.nodes = nodes;
    compact(cfg)
}

fn edges(exit: &mut Exit) -> impl Iterator<Item = &mut Edge> {
    let edges = match exit {
        Exit::Jump(edge) => [Some(edge), None],
        Exit::Branch { then, otherwise, .. } => [Some(then), Some(otherwise)],
        Exit::Call(_) | Exit::Return => [None, None],
    };
    edges.into_iter().flatten()
}

/// Leads an edge past helpers that only change what is in scope. Every cycle passes a point, so
/// this ends.
fn shorten(edge: &mut Edge, nodes: &[Node]) {
    while let Node { point: None, actions, exit: Exit::Jump(next), .. } =
        &nodes[edge.target.index()]
        && actions.iter().all(|action| matches!(action, Action::Declare(_) | Action::Discard(_)))
    {
        edge.actions.extend(actions.iter().chain(&next.actions).cloned());
        edge.target = next.target;
    }
}

/// Keeps the points, the ends of routines and what they lead to, with each routine's exit last.
fn compact(mut cfg: Cfg) -> Cfg {
    let mut pending: Vec<NodeId> =
        cfg.node_ids().filter(|&n| cfg.node(n).point.is_some()).collect();
    pending.extend(cfg.routines.iter().flat_map(|routine| [routine.entry, routine.exit]));
    pending.extend(cfg.calls.iter().map(|call| call.node));
    let mut kept = vec![false; cfg.nodes.len()];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut kept[node.index()], true) {
            pending.extend(cfg.edges(node).map(|edge| edge.target));
        }
    }
    let mut nodes: Vec<(usize, Node)> = cfg.nodes.drain(..).enumerate().collect();
    nodes.retain(|(old, _)| kept[*old]);
    nodes.sort_by_key(|(_, node)| (node.routine, matches!(node.exit, Exit::Return)));
    let mut renamed = vec![NodeId::default(); kept.len()];
    for (new, (old, _)) in (0..).zip(&nodes) {
        renamed[*old] = NodeId::new(new);
    }
    let rename = |node: &mut NodeId| *node = renamed[node.index()];
    cfg.nodes = nodes.into_iter().map(|(_, node)| node).collect();
    let edges = cfg.nodes.iter_mut().flat_map(|node| edges(&mut node.exit));
    edges.map(|edge| &mut edge.target).for_each(rename);
    cfg.calls.iter_mut().flat_map(|call| [&mut call.node, &mut call.next.target]).for_each(rename);
    cfg.routines.iter_mut().flat_map(|r| [&mut r.entry, &mut r.exit]).for_each(rename);
    cfg
}

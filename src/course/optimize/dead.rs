//! Dead assignments: those whose value nothing that matters goes on to read.
//!
//! Each read that stays is followed backward to the assignments that can feed it, and their reads
//! in turn. So a counter that feeds only itself is dead too, which plain liveness would not see.
//!
//! Source: Giegerich, Möncke and Wilhelm, "Invariance of approximative semantics with respect to
//! program transformations", 1981 (faint variables).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cfg::{Cfg, Exit, NodeId};
use crate::expr::Var;
use crate::syntax::tree::StmtKind;
use crate::syntax::{PointId, Tree, walk};

/// The statements that do nothing but assign a silent value to a variable, each with its variable.
pub type SilentAssignments = FxHashMap<PointId, Var>;

/// Removes the dead ones among the `silent` assignments from the tree of `cfg`, and counts them.
pub fn remove(cfg: &Cfg, silent: &SilentAssignments, tree: &mut Tree) -> usize {
    let dead = find(cfg, silent);
    walk::edit_blocks(tree, &mut |block| {
        for stmt in block.iter_mut().filter(|it| it.point.is_some_and(|p| dead.contains(&p))) {
            match &mut stmt.kind {
                StmtKind::Declare(names) => names[0].value = None,
                assignment => *assignment = StmtKind::Skip,
            }
        }
    });
    dead.len()
}

/// Those of some assignments that feed nothing but one another.
pub fn find(cfg: &Cfg, silent: &SilentAssignments) -> FxHashSet<PointId> {
    let by_name_only = silent.iter().filter(|&(_, &var)| !cfg.var(var).address_taken);
    let mut dead: FxHashSet<PointId> = by_name_only.map(|(&point, _)| point).collect();
    // The reads of each statement that is still taken for dead, and the reads to be followed.
    let mut waiting: FxHashMap<PointId, Vec<(NodeId, Var)>> = FxHashMap::default();
    let mut wanted = Vec::new();
    for node in cfg.node_ids() {
        let statement = cfg.node(node).statement;
        let list = if dead.contains(&statement) {
            waiting.entry(statement).or_default()
        } else {
            &mut wanted
        };
        for_each_read(cfg, node, &mut |var| list.push((node, var)));
    }
    let [of_locals, of_globals] = [false, true].map(|global| predecessors(cfg, global));
    // One bit for each variable that is live after a node, since there can be very many.
    let mut live = FxHashMap::<(Var, usize), u64>::default();
    while let Some((node, var)) = wanted.pop() {
        let graph = if cfg.is_global(var) { &of_globals } else { &of_locals };
        for &before in graph[node.index()].iter().filter(|_| !cfg.is_temporary(var)) {
            let (word, bit) = (before.index() / 64, 1 << (before.index() % 64));
            let bits = live.entry((var, word)).or_default();
            if std::mem::replace(bits, *bits | bit) & bit != 0 {
                continue;
            }
            let source = cfg.node(before);
            if !source.actions.iter().any(|action| action.target() == Some(var)) {
                wanted.push((before, var));
            } else if dead.remove(&source.statement) {
                wanted.extend(waiting.remove(&source.statement).unwrap_or_default());
            }
        }
    }
    dead
}

fn for_each_read(cfg: &Cfg, node: NodeId, visit: &mut dyn FnMut(Var)) {
    let node = cfg.node(node);
    node.actions.iter().for_each(|action| action.for_each_read(visit));
    match &node.exit {
        Exit::Branch { test, .. } => test.for_each_read(visit),
        Exit::Call(call) => cfg.call(*call).args.iter().for_each(|arg| arg.for_each_read(visit)),
        Exit::Jump(_) | Exit::Return => {}
    }
}

/// Where a variable's value comes from: a global's goes through a callee, and a local's past it.
fn predecessors(cfg: &Cfg, of_global: bool) -> Vec<Vec<NodeId>> {
    let mut graph = vec![Vec::new(); cfg.nodes.len()];
    for node in cfg.node_ids() {
        match cfg.node(node).exit {
            Exit::Call(call) if of_global => {
                let callee = cfg.routine(cfg.call(call).callee);
                graph[callee.entry.index()].push(node);
                graph[cfg.call(call).next.target.index()].push(callee.exit);
            }
            _ => cfg.edges(node).for_each(|edge| graph[edge.target.index()].push(node)),
        }
    }
    graph
}

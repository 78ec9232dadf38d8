//! Loop unrolling: the first turns of a loop are told apart by a counter, not by copying code.
//!
//! Source: Mauborgne and Rival, "Trace partitioning in abstract interpretation based static
//! analyzers", 2005.

use smallvec::SmallVec;

use crate::cfg::{Cfg, NodeId};
use crate::lattice::wto::Wto;

/// For each unrolled loop around a node, its head and how many turns are done, up to the limit.
pub type Turns = SmallVec<[(NodeId, u32); 2]>;

pub struct Unrolling {
    limit: u32,
    /// For each node, the heads of the unrolled loops around it, outermost first.
    loops: Vec<SmallVec<[NodeId; 4]>>,
}

impl Unrolling {
    /// Unrolls `limit` turns of the `levels` innermost levels of loops.
    pub fn new(cfg: &Cfg, limit: usize, levels: usize) -> Unrolling {
        let mut loops = Vec::new();
        if limit > 0 {
            let targets = |node| cfg.edges(node).map(|edge| edge.target.index()).collect();
            let wto = Wto::new(&cfg.node_ids().map(targets).collect());
            loops.resize(cfg.nodes.len(), SmallVec::new());
            for component in wto.components.iter().flatten().filter(|c| c.height <= levels) {
                let members = &wto.order[component.span.clone()];
                members.iter().for_each(|&node| loops[node].push(NodeId::new(members[0] as u32)));
            }
        }
        Unrolling { limit: limit as u32, loops }
    }

    /// The turns on reaching `node` from a node at which they were `before`.
    pub fn turns_at(&self, node: NodeId, before: &Turns) -> Turns {
        let turn = |&head: &NodeId| {
            let done = before.iter().find(|(other, _)| *other == head).map(|(_, done)| *done);
            (head, done.map_or(0, |done| self.limit.min(done + u32::from(head == node))))
        };
        self.loops.get(node.index()).into_iter().flatten().map(turn).collect()
    }
}

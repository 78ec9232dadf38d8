//! What one statement makes of the invariant before it, without what other paths bring in.

use std::collections::BTreeMap;

use super::forward::Semantics;
use super::invariant::Fact;
use super::state::State;
use super::supergraph::Flow;
use crate::lattice::Lattice;
use crate::syntax::PointId;

/// For each point that can come next after the locations `from`, what flows there. A call is
/// stepped over. For a backward analysis, that is the value at the next point.
pub fn after(semantics: &Semantics, values: &[Fact], from: &[usize]) -> Vec<(PointId, Fact)> {
    let Semantics { cfg, graph, .. } = semantics;
    let solved = |location: usize| values[location].state().unwrap_or(&semantics.bottom);
    let mut arrivals = BTreeMap::<PointId, Fact>::new();

    let mut pending: BTreeMap<usize, State> =
        from.iter().map(|&l| (l, solved(l).clone())).collect();
    while let Some((here, state)) = pending.pop_first() {
        for &to in &graph.successors[here] {
            let steps_over = |flow: &&Flow| matches!(flow, Flow::Local { from, .. } | Flow::Return { from, .. } if *from == here);
            for &flow in graph.incoming[to].iter().filter(steps_over) {
                let next = semantics.along(flow, |l| if l == here { &state } else { solved(l) });
                let Some(point) = cfg.node(graph.locations[to].node).point else {
                    pending.entry(to).and_modify(|all| *all = all.join(&next)).or_insert(next);
                    continue;
                };
                let fact = match (arrivals.remove(&point), &values[to]) {
                    (Some(Fact::Live(all)), Fact::Live(live)) => Fact::Live(all.join(live)),
                    (_, Fact::Live(_)) => values[to].clone(),
                    (Some(Fact::State(all)), _) => Fact::State(all.join(&next)),
                    _ => Fact::State(next),
                };
                arrivals.insert(point, fact);
            }
        }
    }
    arrivals.into_iter().collect()
}

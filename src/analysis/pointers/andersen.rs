//! Points-to analysis by inclusion: `p = q` says that `p` may point to all that `q` may. The least
//! solution serves the whole program.
//!
//! Source: Andersen, "Program analysis and specialization for the C programming language", 1994.

use std::collections::BTreeMap;

use super::constraints::{Constraint, Pointer, constraints, graph_of};
use crate::analysis::calls::supergraph::Supergraph;
use crate::analysis::memory::layout::Layout;
use crate::analysis::state::Targets;
use crate::cfg::Cfg;
use crate::expr::Var;
use crate::persistent::Map;

pub fn points_to(cfg: &Cfg, graph: &Supergraph, layout: &Layout) -> Map<Var, Targets> {
    let constraints = constraints(cfg, graph, layout);
    let mut sets = BTreeMap::<Pointer, Targets>::new();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for constraint in &constraints {
            let targets = |pointer| sets.get(&pointer).cloned().unwrap_or_default();
            let cells = |base, member| {
                let objects = targets(base).into_iter().filter_map(|target| target.name());
                objects.filter_map(move |name| Pointer::within(layout, name, member))
            };
            // Each pair says that the set of the pointer includes the targets.
            let inclusions: Vec<(Pointer, Targets)> = match *constraint {
                Constraint::Address(p, target) => vec![(p, [target].into())],
                Constraint::Copy(p, q) => vec![(p, targets(q))],
                Constraint::Load(p, q, field) => cells(q, field).map(|c| (p, targets(c))).collect(),
                Constraint::Store(p, field, q) => {
                    cells(p, field).map(|c| (c, targets(q))).collect()
                }
            };
            for (pointer, included) in inclusions {
                let set = sets.entry(pointer).or_default();
                included.into_iter().for_each(|target| has_grown |= set.insert(target));
            }
        }
    }
    graph_of(sets)
}

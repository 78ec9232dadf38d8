//! Whether one points-to graph for the whole program meets the inclusion of every assignment.
//!
//! It reads the actions afresh and not the constraints, so that it also tests how those are made.

use std::collections::BTreeMap;

use crate::analysis::semantics::Semantics;
use crate::analysis::state::{Target, Targets};
use crate::cfg::{Action, Exit, Operand, Place};
use crate::expr::Var;
use crate::syntax::Sort;

/// A location with an assignment whose right side has a target that its left side lacks.
pub fn unmet(semantics: &Semantics) -> Option<usize> {
    let Semantics { cfg, layout, graph, .. } = semantics;
    let fixed = semantics.fixed_targets.as_ref()?;
    let in_graph = |cell: Var| fixed.get(&cell).cloned().unwrap_or_default();
    (0..graph.locations.len()).find(|&location| {
        // Statements share temporaries, so each stands for what this node has put into it.
        let mut temporaries = BTreeMap::<Var, Targets>::new();
        let read = |temporaries: &BTreeMap<Var, Targets>, source: Option<Var>| match source {
            Some(var) if cfg.is_temporary(var) => {
                temporaries.get(&var).cloned().unwrap_or_default()
            }
            Some(var) => in_graph(var),
            None => [Target::Null].into_iter().collect(),
        };
        let cells = |base: Targets, place: &Place| {
            Vec::from_iter(base.iter().filter_map(|it| layout.cell_at(place, it.name()?)))
        };
        let (node, context) = (semantics.node_at(location), graph.context_of(location));
        let mut inclusions: Vec<(Targets, Var)> = Vec::new();
        for action in &node.actions {
            let source = |var| read(&temporaries, var);
            let targets: Targets = match action {
                Action::Assign(_, Operand::Reference(from)) => source(*from),
                Action::AddressOf(_, of) => {
                    layout.name_of(*of).map(Target::Object).into_iter().collect()
                }
                Action::NewRecord(_, site) | Action::NewArray(_, site, _) => {
                    [Target::Object(layout.name_at(cfg, *site, context))].into_iter().collect()
                }
                Action::Load(var, place) if cfg.var(*var).sort != Sort::Int => {
                    cells(source(Some(place.base())), place)
                        .into_iter()
                        .flat_map(in_graph)
                        .collect()
                }
                Action::Store(place, Operand::Reference(from @ Some(_))) => {
                    let cells = cells(source(Some(place.base())), place).into_iter();
                    inclusions.extend(cells.map(|cell| (source(*from), cell)));
                    continue;
                }
                _ => continue,
            };
            let Some(var) = action.target() else { continue };
            inclusions.push((targets.clone(), var));
            temporaries.insert(var, targets);
        }
        if let Exit::Call(call) = node.exit {
            for (param, arg) in semantics.bindings(cfg.call(call)) {
                if let Operand::Reference(from) = arg {
                    inclusions.push((read(&temporaries, *from), param));
                }
            }
        }
        inclusions.iter().any(|(targets, cell)| !targets.is_subset(&in_graph(*cell)))
    })
}

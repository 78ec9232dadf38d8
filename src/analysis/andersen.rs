//! Flow-insensitive points-to analysis: every assignment is an inclusion between sets of targets,
//! and the least solution serves the whole program.
//!
//! Source: Andersen, "Program analysis and specialization for the C programming language", 1994.

use std::collections::BTreeMap;

use super::layout::{Layout, Member};
use super::memory::cell_at;
use super::state::{Target, Targets};
use super::supergraph::{Context, Supergraph};
use crate::cfg::{Action, Call, Cfg, Exit, Operand, Place};
use crate::expr::Var;
use crate::persistent::Map;
use crate::syntax::{FieldId, Sort};

pub fn points_to(cfg: &Cfg, graph: &Supergraph, layout: &Layout) -> Map<Var, Targets> {
    // Any variable is null before it is first assigned.
    let vars = (0..cfg.program.variables.len() as u32).map(Var::new);
    let references = vars.filter(|&var| cfg.var(var).sort != Sort::Int);
    let sets = references.map(|var| (var, [Target::Null].into())).collect();
    let mut inclusions = Inclusions { cfg, layout, sets, grown: cfg.uses_memory() };
    while std::mem::take(&mut inclusions.grown) {
        for location in &graph.locations {
            let (node, context) = (cfg.node(location.node), &graph.contexts[location.context]);
            let on_edges = cfg.edges(location.node).flat_map(|edge| &edge.actions);
            node.actions
                .iter()
                .chain(on_edges)
                .for_each(|action| inclusions.action(action, context));
            if let Exit::Call(call) = node.exit {
                inclusions.call(cfg.call(call));
            }
        }
    }
    inclusions.sets.into_iter().collect()
}

struct Inclusions<'a> {
    cfg: &'a Cfg,
    layout: &'a Layout,
    sets: BTreeMap<Var, Targets>,
    grown: bool,
}

impl Inclusions<'_> {
    fn action(&mut self, action: &Action, context: &Context) {
        let (cfg, layout) = (self.cfg, self.layout);
        match action {
            Action::Declare(var) => self.copy(*var, None),
            Action::Assign(var, Operand::Reference(source)) => self.copy(*var, *source),
            Action::AddressOf(pointer, var) => {
                self.add(*pointer, layout.name_of(*var).map(Target::Object))
            }
            Action::NewRecord(var, site) | Action::NewArray(var, site, _) => {
                let name = layout.name_at(cfg, *site, context);
                self.add(*var, [Target::Object(name)]);
                for field in (0..cfg.program.fields.len() as u32).map(FieldId::new) {
                    self.copy(layout.cell(name, Member::Field(field)), None);
                }
            }
            Action::Load(var, place) => {
                self.cells(place).into_iter().for_each(|c| self.copy(*var, Some(c)))
            }
            Action::Store(place, Operand::Reference(source)) => {
                self.cells(place).into_iter().for_each(|cell| self.copy(cell, *source));
            }
            _ => {}
        }
    }

    fn call(&mut self, call: &Call) {
        let callee = self.cfg.routine(call.callee);
        for (&param, arg) in callee.params.iter().zip(&call.args) {
            if let Operand::Reference(source) = arg {
                self.copy(param, *source);
            }
        }
        if let Some(target) = call.result {
            self.copy(target, callee.result);
        }
    }

    fn cells(&self, place: &Place) -> Vec<Var> {
        let targets = self.sets.get(&place.base()).into_iter().flatten();
        targets.filter_map(|target| cell_at(self.layout, place, target.name()?)).collect()
    }

    fn copy(&mut self, to: Var, from: Option<Var>) {
        match from {
            Some(from) => self.add(to, self.sets.get(&from).cloned().unwrap_or_default()),
            None => self.add(to, [Target::Null]),
        }
    }

    fn add(&mut self, to: Var, targets: impl IntoIterator<Item = Target>) {
        if self.layout.sort(self.cfg, to) != Sort::Int {
            let set = self.sets.entry(to).or_default();
            targets.into_iter().for_each(|target| self.grown |= set.insert(target));
        }
    }
}

//! A program's assignments of pointers, in the four forms of the textbook and in no order.

use indexmap::IndexSet;

use crate::analysis::calls::supergraph::Supergraph;
use crate::analysis::memory::layout::{Layout, Member, NameId};
use crate::analysis::state::{Target, Targets};
use crate::cfg::{Action, Cfg, Exit, Operand, Place};
use crate::expr::Var;
use crate::persistent::Map;
use crate::syntax::{FieldId, PointId, Sort};

/// A variable or a field that holds a pointer. Statements reuse temporaries, so a temporary counts
/// once for each statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pointer(Var, Option<PointId>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constraint {
    /// `p = &x`, `p = new T` or `p = null`
    Address(Pointer, Target),
    /// `p = q`
    Copy(Pointer, Pointer),
    /// `p = *q` or `p = q->f`
    Load(Pointer, Pointer, Option<Member>),
    /// `*p = q` or `p->f = q`
    Store(Pointer, Option<Member>, Pointer),
}

impl Pointer {
    /// The field `member` of an object, or with `None` the variable that the object is.
    pub fn within(layout: &Layout, name: NameId, member: Option<Member>) -> Option<Pointer> {
        let cell = member.map_or(layout.variable(name), |member| Some(layout.cell(name, member)));
        cell.map(|cell| Pointer(cell, None))
    }
}

/// The parts of an object that can hold a pointer.
pub fn pointer_members(cfg: &Cfg, layout: &Layout, name: NameId) -> Vec<Option<Member>> {
    if let Some(var) = layout.variable(name) {
        return Vec::from_iter((cfg.var(var).sort != Sort::Int).then_some(None));
    }
    let fields = (0..).map(FieldId::new).zip(&cfg.program.fields);
    fields.filter(|(_, it)| it.sort != Sort::Int).map(|(id, _)| Some(Member::Field(id))).collect()
}

pub fn constraints(cfg: &Cfg, graph: &Supergraph, layout: &Layout) -> IndexSet<Constraint> {
    let is_pointer = |var: Var| cfg.var(var).sort != Sort::Int;
    let null = |pointer| Constraint::Address(pointer, Target::Null);
    // Any variable is null before it is first assigned.
    let vars = (0..cfg.program.variables.len() as u32).map(Var::new).filter(|&var| is_pointer(var));
    let mut all = IndexSet::from_iter(vars.map(|var| null(Pointer(var, None))));
    for location in graph.locations.iter().filter(|_| cfg.uses_memory()) {
        let (node, context) = (cfg.node(location.node), &graph.contexts[location.context]);
        let is_scratch =
            |var| cfg.is_temporary(var) && cfg.routine(node.routine).result != Some(var);
        let pointer = |var| Pointer(var, is_scratch(var).then_some(node.statement));
        let copy =
            |to, from: Option<Var>| from.map_or(null(to), |it| Constraint::Copy(to, pointer(it)));
        let address = |var, name| Constraint::Address(pointer(var), Target::Object(name));
        let through = |place: &Place| (pointer(place.base()), Member::at(place));
        let on_edges = cfg.edges(location.node).flat_map(|edge| &edge.actions);
        for action in node.actions.iter().chain(on_edges) {
            match *action {
                Action::Declare(var) if is_pointer(var) => all.extend([null(pointer(var))]),
                Action::Assign(var, Operand::Reference(from)) => {
                    all.extend([copy(pointer(var), from)])
                }
                Action::AddressOf(var, of) => {
                    all.extend(layout.name_of(of).map(|it| address(var, it)))
                }
                Action::NewRecord(var, site) | Action::NewArray(var, site, _) => {
                    let name = layout.name_at(cfg, site, context);
                    let fields = pointer_members(cfg, layout, name).into_iter();
                    all.extend(fields.filter_map(|it| Pointer::within(layout, name, it)).map(null));
                    all.insert(address(var, name));
                }
                Action::Load(var, ref place) if is_pointer(var) => {
                    let (base, member) = through(place);
                    all.insert(Constraint::Load(pointer(var), base, member));
                }
                // Every cell starts as null, so to store null adds nothing.
                Action::Store(ref place, Operand::Reference(Some(from))) => {
                    let (base, member) = through(place);
                    all.insert(Constraint::Store(base, member, pointer(from)));
                }
                _ => {}
            }
        }
        let Exit::Call(call) = node.exit else { continue };
        let (call, callee) = (cfg.call(call), cfg.routine(cfg.call(call).callee));
        for (&param, arg) in callee.params.iter().zip(&call.args) {
            if let Operand::Reference(from) = *arg {
                all.insert(copy(Pointer(param, None), from));
            }
        }
        if let Some(to) = call.result.filter(|&var| is_pointer(var)).map(pointer) {
            all.insert(
                callee.result.map_or(null(to), |it| Constraint::Copy(to, Pointer(it, None))),
            );
        }
    }
    all
}

/// A solution as one points-to graph.
pub fn graph_of(sets: impl IntoIterator<Item = (Pointer, Targets)>) -> Map<Var, Targets> {
    let mut graph = std::collections::BTreeMap::<Var, Targets>::new();
    for (Pointer(cell, _), targets) in sets {
        graph.entry(cell).or_default().extend(targets);
    }
    graph.into_iter().collect()
}

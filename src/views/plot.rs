//! What a plot takes from a collection and from an analysis.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::flow::Flow;
use crate::analysis::Invariant;
use crate::cfg::Cfg;
use crate::concrete::Collection;
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::state::State;
use crate::syntax::{PointId, Program, Sort};

/// The integer variables, those that most statements touch first.
pub fn busiest_variables(program: &Program) -> Vec<Var> {
    let mut uses = vec![0_usize; program.variables.len()];
    Flow::of(program).touched().iter().flatten().for_each(|var| uses[var.index()] += 1);
    let all = (0..uses.len() as u32).map(Var::new);
    let mut vars: Vec<Var> = all.filter(|&var| program.variable(var).sort == Sort::Int).collect();
    vars.sort_by_key(|var| Reverse(uses[var.index()]));
    vars
}

pub fn named(cfg: &Cfg, axes: &[Var]) -> Vec<(Var, String)> {
    axes.iter().map(|&var| (var, cfg.name(var))).collect()
}

/// Whether a point shows every one of the axes.
pub fn in_scope(program: &Program, point: PointId, axes: &[Var]) -> bool {
    let visible = program.visible(point);
    axes.iter().all(|var| visible.contains(var))
}

/// The values of the axes in a state, unless one is still arbitrary.
pub fn dot(cfg: &Cfg, state: &State, axes: &[Var]) -> Option<Vec<Int>> {
    axes.iter().map(|&var| state.integer(cfg, var).cloned()).collect()
}

/// The different dots of the states at a point, which must have the axes in scope.
pub fn dots(cfg: &Cfg, collection: &Collection, point: PointId, axes: &[Var]) -> Vec<Vec<Int>> {
    let mut reader = collection.reader(cfg);
    let dots = collection.at(point).iter().filter_map(|&id| dot(cfg, reader.read(id), axes));
    Vec::from_iter(BTreeSet::from_iter(dots))
}

/// The shadow of an invariant on the axes.
pub fn region(invariant: &Invariant, axes: &[Var]) -> Expr {
    invariant.only(axes).condition()
}

//! The graph that the run follows: the program, with each typed statement as a detour.
//!
//! A statement is put into the tree at its point, where it is checked and lowered like any other.
//! The graph is then rewired so that control passes it by, and so that its end leads back to the
//! point. The invariants stay those of the program, while the run and the abstract states along it
//! can be sent round the detour, through calls and allocations too.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::results::Results;
use crate::cfg::{Action, Cfg, Edge, Exit, Node, NodeId, Slot, Test, VarInfo};
use crate::expr::Var;
use crate::lattice::solver::Strategy;
use crate::repl::setup::Setup;
use crate::syntax::tree::{Block, Stmt, StmtKind};
use crate::syntax::{PointId, Program, Sort, Tree};

/// Statements that were typed at a point of the program, after so many moves of the run.
#[derive(Clone)]
pub struct TypedStatement {
    pub after: u64,
    pub point: PointId,
    pub tree: Tree,
}

pub struct RunGraph {
    /// What the run goes through. Its points and variables are numbered anew.
    pub results: Rc<Results>,
    /// The same graph with a way into each detour, which the abstract states along the run follow.
    pub branching: Rc<Results>,
    pub detours: Vec<Detour>,
    /// For each point, the program's own; `None` inside a typed statement.
    origins: Vec<Option<PointId>>,
}

pub struct Detour {
    pub after: u64,
    /// The point's node, where the detour starts and ends.
    pub node: NodeId,
    pub first: NodeId,
    pub last: NodeId,
    /// In the branching graph, where control goes from `node` if it does not take this detour.
    pub past: NodeId,
}

/// The three `skip`s around a typed statement: where control passes by, its first and its last.
fn markers(index: usize) -> [PointId; 3] {
    [0, 1, 2].map(|which| PointId::new(u32::MAX - 3 * index as u32 - which))
}

impl RunGraph {
    pub fn new(
        base: &Rc<Results>,
        typed: &[TypedStatement],
        setup: &Setup,
    ) -> Result<RunGraph, String> {
        if typed.is_empty() {
            let origins = base.cfg.program.point_ids().map(Some).collect();
            return Ok(RunGraph {
                results: base.clone(),
                branching: base.clone(),
                detours: Vec::new(),
                origins,
            });
        }
        let (program, renumbered) = with_statements(&base.cfg.program, typed)?;
        let mut origins = vec![None; program.points.len()];
        base.cfg.program.point_ids().for_each(|old| origins[renumbered[&old].index()] = Some(old));
        let mut cfg = Cfg::lower(Arc::new(program), base.cfg.init);
        cfg.constants.clone_from(&base.cfg.constants);
        let mut detours = Vec::new();
        for (index, TypedStatement { after, point, .. }) in typed.iter().enumerate() {
            let markers = markers(index).map(|marker| renumbered[&marker]);
            rewire(&mut cfg, *after, renumbered[point], markers, &mut detours);
        }
        let interrupt = &base.options.interrupt;
        let mut branching =
            Results::new(with_branches(cfg.clone(), &mut detours), setup, interrupt);
        // Only its transformers are wanted, not its fixpoint.
        (branching.options.strategy, branching.options.max_iterations) =
            (Strategy::Kleene, Some(1));
        let results = Rc::new(Results::new(cfg, setup, interrupt));
        Ok(RunGraph { results, branching: Rc::new(branching), detours, origins })
    }

    pub fn cfg(&self) -> &Arc<Cfg> {
        &self.results.cfg
    }

    /// The program's own name for a point of the run.
    pub fn origin(&self, point: PointId) -> Option<PointId> {
        self.origins[point.index()]
    }
}

/// The program with the statements in its tree, and the new number of each old point and marker.
fn with_statements(
    base: &Program,
    typed: &[TypedStatement],
) -> Result<(Program, FxHashMap<PointId, PointId>), String> {
    let mut tree = base.tree.clone();
    for (index, TypedStatement { point, tree: addition, .. }) in typed.iter().enumerate() {
        let span = base.point(*point).span;
        let skip = |marker| Stmt { span, point: Some(marker), ..StmtKind::Skip.into() };
        let [by, first, last] = markers(index).map(skip);
        let body = Stmt { span, ..StmtKind::Block(addition.body.clone()).into() };
        insert(&mut tree, base, *point, vec![by, first, body, last]);
        tree.structs.extend_from_slice(&addition.structs);
        tree.functions.extend_from_slice(&addition.functions);
    }
    let before = points_in(&tree);
    let mut program = Program::check(tree).map_err(|error| error.message().to_owned())?;
    if program.entry != base.entry {
        return Err("that function would change where the program starts".into());
    }
    let pairs =
        before.into_iter().zip(points_in(&program.tree)).filter_map(|(old, new)| old.zip(new));
    let renumbered: FxHashMap<_, _> = pairs.chain([(base.exit(), program.exit())]).collect();
    program.points.iter_mut().for_each(|point| point.name = "typed".into());
    for old in base.point_ids() {
        let point = &mut program.points[renumbered[&old].index()];
        (point.name, point.span) = (base.point(old).name.clone(), base.point(old).span);
    }
    Ok((program, renumbered))
}

fn points_in(tree: &Tree) -> Vec<Option<PointId>> {
    let mut points = Vec::new();
    for stmt in tree.body.iter().chain(tree.functions.iter().flat_map(|function| &function.body)) {
        stmt.any(&mut |stmt| {
            points.push(stmt.point);
            false
        });
    }
    points
}

/// Puts `new` where the same names are in scope as at `point`.
fn insert(tree: &mut Tree, base: &Program, point: PointId, mut new: Block) {
    let only_declares = base.tree.body.iter().all(|stmt| matches!(stmt.kind, StmtKind::Declare(_)));
    match (base.point(point).function, base.entry) {
        (Some(function), _) if point == base.exit() => {
            tree.functions[function.index()].body.extend(new)
        }
        (None, _) if point == base.exit() => tree.body.extend(new),
        (Some(function), _) => {
            insert_before(&mut tree.functions[function.index()].body, point, &mut new)
        }
        // A statement among these declarations would keep the program from going on into its entry.
        (None, Some(entry)) if only_declares => {
            drop(tree.functions[entry.index()].body.splice(..0, new))
        }
        (None, _) => insert_before(&mut tree.body, point, &mut new),
    }
}

fn insert_before(block: &mut Block, point: PointId, new: &mut Block) {
    match block.iter().position(|stmt| stmt.point == Some(point)) {
        Some(index) => match &mut block[index].kind {
            // The head of a `for` sees what its header declares.
            StmtKind::For { body, .. } => drop(body.splice(..0, new.drain(..))),
            _ => drop(block.splice(index..index, new.drain(..))),
        },
        None => {
            block.iter_mut().flat_map(Stmt::blocks_mut).for_each(|it| insert_before(it, point, new))
        }
    }
}

/// Makes a detour of the nodes between the markers, in each routine that has them.
fn rewire(
    cfg: &mut Cfg,
    after: u64,
    point: PointId,
    markers: [PointId; 3],
    detours: &mut Vec<Detour>,
) {
    let mut nodes_by_routine = BTreeMap::<usize, [Option<NodeId>; 4]>::new();
    let wanted = [point, markers[0], markers[1], markers[2]];
    for node in cfg.node_ids() {
        if let Some(which) = wanted.iter().position(|&it| cfg.node(node).point == Some(it)) {
            let nodes = nodes_by_routine.entry(cfg.node(node).routine.index()).or_default();
            nodes[which].get_or_insert(node);
        }
    }
    for nodes in nodes_by_routine.into_values() {
        let [node, Some(by), Some(first), Some(last)] = nodes else {
            continue;
        };
        cfg.nodes[by.index()] = Node { point: None, ..cfg.node(last).clone() };
        if let Some(node) = node {
            let end = &mut cfg.nodes[last.index()];
            (end.actions, end.exit) =
                (Vec::new(), Exit::Jump(Edge { actions: Vec::new(), target: node }));
            detours.push(Detour { after, node, first, last, past: node });
        }
    }
}

/// The graph in which each detour's node first branches, on a value that nothing knows.
fn with_branches(mut cfg: Cfg, detours: &mut [Detour]) -> Cfg {
    let gate = Var::new(cfg.vars.len() as u32);
    cfg.vars.push(VarInfo { sort: Sort::Int, slot: Slot::Local(0), address_taken: false });
    let edge = |target| Edge { actions: vec![Action::Discard(gate)], target };
    for detour in detours {
        detour.past = NodeId::new(cfg.nodes.len() as u32);
        let rest = Node { point: None, ..cfg.node(detour.node).clone() };
        if let Exit::Call(call) = rest.exit {
            cfg.calls[call.index()].node = detour.past;
        }
        cfg.nodes.push(rest);
        let (test, then, otherwise) =
            (Test::Int(gate.into()), edge(detour.first), edge(detour.past));
        let node = &mut cfg.nodes[detour.node.index()];
        (node.actions, node.exit) = (Vec::new(), Exit::Branch { test, then, otherwise });
    }
    cfg
}

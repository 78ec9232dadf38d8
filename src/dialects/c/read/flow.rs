//! The control flow between the statements of a translated function.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::syntax::Name;
use crate::syntax::tree::{Block, Expr, ExprKind, Role, Stmt, StmtKind};

/// The statements in the order of the text; the test of a `do … while` is one more, after its body.
#[derive(Default)]
pub struct Flow<'t> {
    pub nodes: Vec<FlowNode<'t>>,
    /// Each `goto`, and its label.
    pub jumps: Vec<(usize, usize)>,
}

pub struct FlowNode<'t> {
    pub statement: &'t Stmt,
    /// Whether the statement's own expressions are evaluated here.
    pub evaluates: bool,
    pub predecessors: Vec<usize>,
    /// The nodes of the block that it stands in.
    pub block: Range<usize>,
}

#[derive(Default)]
struct Builder<'t> {
    nodes: Vec<FlowNode<'t>>,
    labels: FxHashMap<&'t Name, usize>,
    gotos: Vec<(usize, &'t Name)>,
    /// The `break`s and the `continue`s of each open loop.
    loops: Vec<(Vec<usize>, Vec<usize>)>,
}

impl<'t> Flow<'t> {
    pub fn of(body: &'t Block) -> Flow<'t> {
        let mut builder = Builder::default();
        builder.block(body, Vec::new());
        let Builder { mut nodes, labels, gotos, .. } = builder;
        let jumps = gotos.iter().filter_map(|(from, label)| Some((*from, *labels.get(label)?)));
        let jumps = Vec::from_iter(jumps);
        jumps.iter().for_each(|&(from, to)| nodes[to].predecessors.push(from));
        Flow { nodes, jumps }
    }

    /// The statements that control can come to, whatever the variables hold.
    pub fn reachable(&self) -> Vec<&'t Stmt> {
        let mut successors = vec![SmallVec::<[usize; 2]>::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            node.predecessors.iter().for_each(|&before| successors[before].push(index));
        }
        let (mut pending, mut reached) = (Vec::from_iter(0..self.nodes.len().min(1)), Vec::new());
        let mut seen = vec![false; self.nodes.len()];
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut seen[index], true) {
                reached.push(self.nodes[index].statement);
                pending.extend(&successors[index]);
            }
        }
        reached
    }
}

fn may_be(test: &Expr, holds: bool) -> bool {
    test.kind != ExprKind::Bool(!holds)
}

impl<'t> Builder<'t> {
    /// Adds a block that control enters from `open`, and gives the nodes that fall out of it.
    fn block(&mut self, block: &'t Block, mut open: Vec<usize>) -> Vec<usize> {
        let (start, mut own) = (self.nodes.len(), Vec::new());
        for statement in block {
            own.push(self.nodes.len());
            open = self.statement(statement, open);
        }
        let end = self.nodes.len();
        own.into_iter().for_each(|index| self.nodes[index].block = start..end);
        open
    }

    fn add(&mut self, statement: &'t Stmt, evaluates: bool, predecessors: Vec<usize>) -> usize {
        self.nodes.push(FlowNode { statement, evaluates, predecessors, block: 0..0 });
        self.nodes.len() - 1
    }

    fn statement(&mut self, statement: &'t Stmt, open: Vec<usize>) -> Vec<usize> {
        let node = self.add(statement, !matches!(statement.kind, StmtKind::DoWhile { .. }), open);
        self.labels.extend(statement.label.as_ref().map(|label| (&label.name, node)));
        let from = |node: usize, test, holds| Vec::from_iter(may_be(test, holds).then_some(node));
        match &statement.kind {
            StmtKind::Block(body) => return self.block(body, vec![node]),
            StmtKind::If { test, then, otherwise } => {
                let mut open = self.block(then, from(node, test, true));
                open.extend(self.block(otherwise, from(node, test, false)));
                return open;
            }
            // The header of a `for` only counts, in a variable of its own.
            StmtKind::While { test, body } | StmtKind::For { test, body, .. } => {
                let (breaks, turns) = self.loop_body(body, from(node, test, true));
                self.nodes[node].predecessors.extend(turns);
                return [breaks, from(node, test, false)].concat();
            }
            StmtKind::DoWhile { body, test } => {
                let (breaks, turns) = self.loop_body(body, vec![node]);
                let at_test = self.add(statement, true, turns);
                self.nodes[node].predecessors.extend(from(at_test, test, true));
                return [breaks, from(at_test, test, false)].concat();
            }
            StmtKind::Goto(label) => self.gotos.push((node, &label.name)),
            StmtKind::Break if let Some((breaks, _)) = self.loops.last_mut() => breaks.push(node),
            StmtKind::Continue if let Some((_, turns)) = self.loops.last_mut() => turns.push(node),
            StmtKind::Return(_) => {}
            // What only the strict translation requires must not make its flow differ.
            StmtKind::Assume(test) | StmtKind::Assert(test)
                if !matches!(statement.role.as_deref(), Some(Role::Requires(_))) =>
            {
                return from(node, test, true);
            }
            _ => return vec![node],
        }
        Vec::new()
    }

    /// The nodes that leave the loop, and those that go on to its next turn.
    fn loop_body(&mut self, body: &'t Block, open: Vec<usize>) -> (Vec<usize>, Vec<usize>) {
        self.loops.push(Default::default());
        let open = self.block(body, open);
        let (breaks, continues) = self.loops.pop().unwrap_or_default();
        (breaks, [continues, open].concat())
    }
}

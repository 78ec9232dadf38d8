//! The graph that an analysis solves: each node once for each calling context and unrolled turn.
//!
//! A context is the last few calls on the stack. A return leads back only to the calls that
//! entered its context, so deeper strings keep more callers apart.
//!
//! Source: Sharir and Pnueli, "Two approaches to interprocedural data flow analysis", 1981.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::unroll::{Turns, Unrolling};
use crate::analysis::options::{HeapNaming, Options};
use crate::cfg::{CallId, Cfg, Edge, Exit, NodeId, Test};
use crate::lattice::solver::Graph;

/// How many more locations than nodes there may be, before contexts and unrolling are cut back.
pub const MAX_EXTRA_LOCATIONS: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub node: NodeId,
    /// An index into [`Supergraph::contexts`].
    pub context: usize,
    turns: Turns,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Context {
    /// The last calls, innermost last, each with the turns in which it was made.
    calls: Vec<(CallId, Turns)>,
    /// The acyclic call path; empty unless heap names need it.
    pub path: Vec<CallId>,
}

/// One way into a location.
#[derive(Clone, Copy, Debug)]
pub enum Flow {
    /// The start of the run.
    Start,
    /// Along a jump, or along a branch whose test comes out as `holds`.
    Local {
        from: usize,
        holds: bool,
    },
    Call {
        from: usize,
        call: CallId,
    },
    /// Back from the callee's `exit` to after the call at `from`.
    Return {
        from: usize,
        call: CallId,
        exit: usize,
    },
}

/// How finely locations are told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detail {
    pub unroll: usize,
    /// How many innermost levels of loops are unrolled.
    levels: usize,
    pub context: usize,
    pub heap: HeapNaming,
}

pub struct Supergraph {
    /// In the order of their nodes, so the first is the entry.
    pub locations: Vec<Location>,
    pub contexts: Vec<Context>,
    pub incoming: Vec<SmallVec<[Flow; 2]>>,
    pub successors: Graph,
    pub detail: Detail,
    /// Whether `detail` is less than was asked for.
    pub cut_back: bool,
    /// For each node and one more, how many locations the nodes before it have.
    first_of_node: Vec<usize>,
}

/// The supergraph, for an analysis that runs against the flow.
pub struct Reversed {
    /// For each location, the flows that read it: each as its index among the flows into a
    /// location, and that location.
    pub outgoing: Vec<Vec<(usize, usize)>>,
    pub predecessors: Graph,
}

impl Context {
    pub fn innermost_call(&self) -> Option<CallId> {
        self.calls.last().map(|(call, _)| *call)
    }

    pub fn calls(&self) -> impl Iterator<Item = CallId> {
        self.calls.iter().map(|(call, _)| *call)
    }
}

impl Flow {
    /// The locations that this flow reads.
    pub fn sources(self) -> impl Iterator<Item = usize> {
        let sources = match self {
            Flow::Start => [None, None],
            Flow::Local { from, .. } | Flow::Call { from, .. } => [Some(from), None],
            Flow::Return { from, exit, .. } => [Some(from), Some(exit)],
        };
        sources.into_iter().flatten()
    }

    fn renumbered(self, new: &[usize]) -> Flow {
        match self {
            Flow::Start => self,
            Flow::Local { from, holds } => Flow::Local { from: new[from], holds },
            Flow::Call { from, call } => Flow::Call { from: new[from], call },
            Flow::Return { from, call, exit } => {
                Flow::Return { from: new[from], call, exit: new[exit] }
            }
        }
    }
}

/// The test, if any, and the edge by which a [`Flow::Local`] leaves a node.
pub fn local_edge(exit: &Exit, holds: bool) -> Option<(Option<&Test>, &Edge)> {
    match exit {
        Exit::Jump(edge) => holds.then_some((None, edge)),
        Exit::Branch { test, then, otherwise } => {
            Some((Some(test), if holds { then } else { otherwise }))
        }
        Exit::Call(_) | Exit::Return => None,
    }
}

impl Detail {
    /// The next smaller one. The last has one location for each node.
    fn coarser(self) -> Detail {
        match self {
            Detail { unroll: 1.., levels: 2.., .. } => Detail { levels: self.levels / 2, ..self },
            Detail { context: 2.., .. } => Detail { context: self.context / 2, ..self },
            Detail { unroll: 1.., .. } => Detail { unroll: self.unroll / 2, ..self },
            Detail { heap: HeapNaming::Path, .. } => Detail { heap: HeapNaming::Caller, ..self },
            Detail { heap: HeapNaming::Caller, .. } => Detail { heap: HeapNaming::Site, ..self },
            _ => Detail { context: 0, ..self },
        }
    }
}

impl Supergraph {
    pub fn new(cfg: &Cfg, options: &Options) -> Supergraph {
        // Recursion would fill any depth, and no stack of distinct calls is deeper than this.
        let context = options.context.min(cfg.calls.len().max(64));
        let unroll = options.unroll.min(MAX_EXTRA_LOCATIONS);
        let asked = Detail { unroll, levels: 8, context, heap: options.heap };
        let mut detail = asked;
        loop {
            let mut explorer = Explorer::new(cfg, detail);
            if explorer.explore() {
                return explorer.finish(detail != asked);
            }
            detail = detail.coarser();
        }
    }

    /// The indices of a node's locations.
    pub fn locations_of(&self, node: NodeId) -> std::ops::Range<usize> {
        self.first_of_node[node.index()]..self.first_of_node[node.index() + 1]
    }

    pub fn reversed(&self) -> Reversed {
        let mut outgoing = vec![Vec::new(); self.locations.len()];
        let mut predecessors = vec![SmallVec::new(); self.locations.len()];
        for (to, flows) in self.incoming.iter().enumerate() {
            for (index, source) in
                (0..).zip(flows).flat_map(|(i, f)| f.sources().map(move |s| (i, s)))
            {
                outgoing[source].push((index, to));
                predecessors[to].push(source);
            }
        }
        Reversed { outgoing, predecessors }
    }

    pub fn context_of(&self, location: usize) -> &Context {
        &self.contexts[self.locations[location].context]
    }
}

struct Explorer<'a> {
    cfg: &'a Cfg,
    detail: Detail,
    unrolling: Unrolling,
    locations: IndexSet<Location, FxBuildHasher>,
    contexts: IndexSet<Context, FxBuildHasher>,
    flows: Vec<(usize, Flow)>,
}

impl<'a> Explorer<'a> {
    fn new(cfg: &'a Cfg, detail: Detail) -> Explorer<'a> {
        Explorer {
            cfg,
            detail,
            unrolling: Unrolling::new(cfg, detail.unroll, detail.levels),
            locations: IndexSet::with_capacity_and_hasher(cfg.nodes.len(), FxBuildHasher),
            contexts: IndexSet::from_iter([Context::default()]),
            flows: Vec::with_capacity(2 * cfg.nodes.len()),
        }
    }

    /// Finds every location that the entry leads to; false if there are too many.
    fn explore(&mut self) -> bool {
        let cfg = self.cfg;
        let entry = self.location(cfg.entry(), 0, &Turns::new());
        self.flows.push((entry, Flow::Start));
        let mut from = 0;
        while let Some(Location { node, context, turns }) = self.locations.get_index(from).cloned()
        {
            if self.locations.len() > cfg.nodes.len() + MAX_EXTRA_LOCATIONS {
                return false;
            }
            let exit = &cfg.node(node).exit;
            for holds in [true, false] {
                if let Some((_, edge)) = local_edge(exit, holds) {
                    let to = self.location(edge.target, context, &turns);
                    self.flows.push((to, Flow::Local { from, holds }));
                }
            }
            if let Exit::Call(call) = *exit {
                let (callee, inner) =
                    (cfg.routine(cfg.call(call).callee), self.enter(context, call, &turns));
                let [entry, exit] = [callee.entry, callee.exit]
                    .map(|node| self.location(node, inner, &Turns::new()));
                let after = self.location(cfg.call(call).next.target, context, &turns);
                self.flows.push((entry, Flow::Call { from, call }));
                self.flows.push((after, Flow::Return { from, call, exit }));
            }
            from += 1;
        }
        true
    }

    fn location(&mut self, node: NodeId, context: usize, before: &Turns) -> usize {
        let turns = self.unrolling.turns_at(node, before);
        self.locations.insert_full(Location { node, context, turns }).0
    }

    fn enter(&mut self, context: usize, call: CallId, turns: &Turns) -> usize {
        let Context { mut calls, mut path } = self.contexts[context].clone();
        let depth = self.detail.context.max(usize::from(self.detail.heap == HeapNaming::Caller));
        calls.push((call, turns.clone()));
        calls.drain(..calls.len().saturating_sub(depth));
        if self.detail.heap == HeapNaming::Path {
            path = self.cfg.extend_path(&path, call);
        }
        self.contexts.insert_full(Context { calls, path }).0
    }

    fn finish(self, cut_back: bool) -> Supergraph {
        let mut locations: Vec<(Location, usize)> = self.locations.into_iter().zip(0..).collect();
        locations.sort_unstable();
        let mut new = vec![0; locations.len()];
        for (index, (_, old)) in locations.iter().enumerate() {
            new[*old] = index;
        }
        let mut incoming = vec![SmallVec::new(); new.len()];
        let mut successors = vec![SmallVec::new(); new.len()];
        for (to, flow) in self.flows {
            let flow = flow.renumbered(&new);
            incoming[new[to]].push(flow);
            flow.sources().for_each(|source| successors[source].push(new[to]));
        }
        let before = |node| locations.partition_point(|(location, _)| location.node.index() < node);
        Supergraph {
            first_of_node: (0..=self.cfg.nodes.len()).map(before).collect(),
            locations: locations.into_iter().map(|(location, _)| location).collect(),
            contexts: self.contexts.into_iter().collect(),
            incoming,
            successors,
            detail: self.detail,
            cut_back,
        }
    }
}

//! What the steps between collected states tell: iterates, the lengths of runs, and traces.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Collection, StateId};
use crate::cfg::Cfg;
use crate::concrete::{End, Limit};

/// The lengths of the collected runs that come to the exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StepsToExit {
    pub fewest: u32,
    /// `None` if a run can go round a cycle of states first, as often as it likes.
    pub most: Option<u32>,
}

/// A trace that cannot be made longer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub states: Vec<StateId>,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    End(End),
    /// Its last state is also its state at this position, so it can go on for ever.
    Repeats(usize),
}

/// Each state's successors, side by side in one array. A sampled state counts as a successor of the
/// state from which its run started, many steps away.
struct Graph<'a> {
    collection: &'a Collection,
    starts: Vec<usize>,
    targets: Vec<StateId>,
}

impl<'a> Graph<'a> {
    fn of(collection: &'a Collection) -> Graph<'a> {
        let store = &collection.store;
        let found_by = |id| store.parent(id).map(|parent| (parent, id));
        let first_steps = (0..store.len() as u32).map(StateId).filter_map(found_by);
        let steps = first_steps.chain(collection.other_steps.iter().copied());
        let mut starts = vec![0; store.len() + 1];
        steps.clone().for_each(|(from, _)| starts[from.index()] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut targets = vec![StateId(0); total];
        for (from, to) in steps.rev() {
            starts[from.index()] -= 1;
            targets[starts[from.index()]] = to;
        }
        Graph { collection, starts, targets }
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn successors(&self, state: StateId) -> &[StateId] {
        &self.targets[self.starts[state.index()]..self.starts[state.index() + 1]]
    }

    fn steps_to(&self, state: StateId) -> u32 {
        self.collection.steps_from_parent(state) as u32
    }

    /// The fewest states on a path from a root to each state.
    fn shortest(&self, roots: impl Iterator<Item = StateId>) -> Vec<u32> {
        let mut length = vec![0; self.len()];
        let mut queue: VecDeque<StateId> = roots.inspect(|root| length[root.index()] = 1).collect();
        while let Some(state) = queue.pop_front() {
            for &next in self.successors(state) {
                if length[next.index()] == 0 {
                    length[next.index()] = length[state.index()] + self.steps_to(next);
                    queue.push_back(next);
                }
            }
        }
        length
    }

    /// The most states on a path to any of `goals`. A topological sort (Kahn, 1962) never comes to
    /// a state that lies on or after a cycle.
    fn longest(&self, goals: &[StateId]) -> Option<u32> {
        let mut unvisited_steps = vec![0_u32; self.len()];
        self.targets.iter().for_each(|target| unvisited_steps[target.index()] += 1);
        let all = (0..self.len() as u32).map(StateId);
        let mut ready: VecDeque<_> = all.filter(|id| unvisited_steps[id.index()] == 0).collect();
        let mut length = vec![1; self.len()];
        while let Some(state) = ready.pop_front() {
            for &next in self.successors(state) {
                length[next.index()] =
                    length[next.index()].max(length[state.index()] + self.steps_to(next));
                unvisited_steps[next.index()] -= 1;
                if unvisited_steps[next.index()] == 0 {
                    ready.push_back(next);
                }
            }
        }
        let settled = |id: &StateId| (unvisited_steps[id.index()] == 0).then(|| length[id.index()]);
        goals.iter().try_fold(0, |most, goal| Some(most.max(settled(goal)?)))
    }
}

impl Collection {
    /// For each state, the first Kleene iterate that holds it: 1 for those at the first point.
    pub fn rounds(&self, cfg: &Cfg) -> Vec<u32> {
        let mut rounds = Graph::of(self).shortest(self.root_states());
        rounds.iter_mut().for_each(|round| *round -= hidden_states(cfg));
        rounds
    }

    /// `None` if no collected run comes to the exit.
    pub fn steps_to_exit(&self, cfg: &Cfg) -> Option<StepsToExit> {
        let exits = Some(self.at(cfg.program.exit())).filter(|exits| !exits.is_empty())?;
        let graph = Graph::of(self);
        let steps = |states: u32| states - 1 - hidden_states(cfg);
        let shortest = graph.shortest(self.root_states());
        let fewest = exits.iter().map(|exit| steps(shortest[exit.index()])).min()?;
        Some(StepsToExit { fewest, most: graph.longest(exits).map(steps) })
    }

    /// The maximal traces, depth first. There can be exponentially many, so take what you need.
    /// They leave out the sampled states, between which steps are missing.
    pub fn traces<'a>(&'a self, cfg: &Cfg) -> impl Iterator<Item = Trace> + use<'a> {
        let mut ends: FxHashMap<StateId, Vec<End>> = FxHashMap::default();
        self.ends.iter().for_each(|&(state, end)| ends.entry(state).or_default().push(end));
        let mut pending: Vec<_> = self.root_states().map(|root| (0, Move::To(root))).collect();
        pending.reverse();
        Traces {
            graph: Graph::of(self),
            exits: self.at(cfg.program.exit()),
            ends,
            unexplored: self.cut_by.iter().copied().find(stops_search).unwrap_or(Limit::States),
            hidden: hidden_states(cfg) as usize,
            path: indexmap::IndexSet::default(),
            pending,
        }
    }

    fn root_states(&self) -> impl Iterator<Item = StateId> {
        self.roots.iter().map(|&(root, _)| root)
    }
}

fn stops_search(limit: &Limit) -> bool {
    !matches!(limit, Limit::Window | Limit::Samples | Limit::Bits | Limit::Stack)
}

/// How many states a path has before its first point.
fn hidden_states(cfg: &Cfg) -> u32 {
    u32::from(cfg.node(cfg.entry()).point.is_none())
}

struct Traces<'a> {
    graph: Graph<'a>,
    /// Ascending.
    exits: &'a [StateId],
    ends: FxHashMap<StateId, Vec<End>>,
    /// What kept the search from the states that it never left.
    unexplored: Limit,
    hidden: usize,
    path: indexmap::IndexSet<StateId, rustc_hash::FxBuildHasher>,
    /// What is still to be tried, each after so many states of the path.
    pending: Vec<(usize, Move)>,
}

#[derive(Clone, Copy)]
enum Move {
    To(StateId),
    Stop(End),
}

impl Traces<'_> {
    fn moves(&self, state: StateId) -> Vec<Move> {
        let mut seen = FxHashSet::default();
        let is_one_step = |&&next: &&StateId| self.graph.collection.moment(next).is_none();
        let successors = self.graph.successors(state).iter().filter(is_one_step);
        let successors = successors.filter(|&next| seen.insert(next));
        let mut moves: Vec<Move> = successors.map(|&next| Move::To(next)).collect();
        // A trace that some choice blocks and another continues is not maximal.
        let goes_on = !moves.is_empty();
        for &end in self.ends.get(&state).into_iter().flatten() {
            let is_listed = moves.iter().any(|it| matches!(it, Move::Stop(other) if *other == end));
            if !is_listed && (end != End::Blocked || !goes_on) {
                moves.push(Move::Stop(end));
            }
        }
        if moves.is_empty() {
            let is_exit = self.exits.binary_search(&state).is_ok();
            moves.push(Move::Stop(if is_exit {
                End::Finished
            } else {
                End::Limit(self.unexplored)
            }));
        }
        moves
    }

    fn trace(&self, last: Option<StateId>, ending: Ending) -> Trace {
        Trace { states: self.path.iter().copied().skip(self.hidden).chain(last).collect(), ending }
    }
}

impl Iterator for Traces<'_> {
    type Item = Trace;

    fn next(&mut self) -> Option<Trace> {
        loop {
            let (length, next) = self.pending.pop()?;
            self.path.truncate(length);
            match next {
                Move::Stop(end) => return Some(self.trace(None, Ending::End(end))),
                Move::To(state) => match self.path.insert_full(state) {
                    (earlier, false) => {
                        return Some(
                            self.trace(Some(state), Ending::Repeats(earlier - self.hidden)),
                        );
                    }
                    (_, true) => {
                        let moves = self.moves(state).into_iter().rev();
                        self.pending.extend(moves.map(|next| (length + 1, next)));
                    }
                },
            }
        }
    }
}

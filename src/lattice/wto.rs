//! Weak topological order: the nodes of a graph as nested loops, each led by a head.
//!
//! Every edge goes forward in the order, or back to the head of a component around its source. So
//! the heads cut every cycle, those with several entries too. A component is a strongly connected
//! set; removing its head and splitting the rest again gives the components inside it.
//!
//! Source: Bourdoncle, "Efficient chaotic iteration strategies with widenings", 1993; strongly
//! connected sets by Tarjan, "Depth-first search and linear graph algorithms", 1972.

use std::ops::Range;

use smallvec::SmallVec;

/// The successors of each node.
pub type Graph = Vec<SmallVec<[usize; 2]>>;

/// Past this depth a component is not split further, and all its nodes are heads. Each level
/// costs a pass over what it holds, and a frame of the stack.
const MAX_NESTING: usize = 100;

#[derive(Clone, Debug)]
pub struct Wto {
    /// The nodes, in order.
    pub order: Vec<usize>,
    /// For each node, where it stands in `order`.
    pub position: Vec<usize>,
    /// For each position, the component that starts there.
    pub components: Vec<Option<Component>>,
    /// For each node, whether an edge may lead back to it.
    pub is_head: Vec<bool>,
}

#[derive(Clone, Debug)]
pub struct Component {
    /// The positions that it covers, starting with its head's.
    pub span: Range<usize>,
    /// 1 for an innermost loop, and one more for each level of loops inside.
    pub height: usize,
}

impl Wto {
    /// Searches from the nodes in index order, so node 0 should be the entry.
    pub fn new(graph: &Graph) -> Wto {
        let size = graph.len();
        let mut wto = Wto {
            order: Vec::with_capacity(size),
            position: vec![0; size],
            components: vec![None; size],
            is_head: vec![false; size],
        };
        let mut search = Search { graph, number: vec![UNSEEN; size], low: vec![0; size] };
        wto.place(&mut search, (0..size).collect(), 0);
        wto
    }

    /// Appends the unseen nodes that `roots` reach; returns the height of the tallest component.
    fn place(&mut self, search: &mut Search, roots: Vec<usize>, depth: usize) -> usize {
        let (nodes, sets) = search.strongly_connected(roots);
        let mut tallest = 0;
        for set in sets.into_iter().rev() {
            let (head, rest) = (nodes[set.start], &nodes[set.start + 1..set.end]);
            let start = self.push(head);
            if rest.is_empty() && !search.graph[head].contains(&head) {
                continue;
            }
            self.is_head[head] = true;
            let height = if depth < MAX_NESTING {
                rest.iter().for_each(|&node| search.number[node] = UNSEEN);
                let roots = search.graph[head].iter().rev().copied().collect();
                1 + self.place(search, roots, depth + 1)
            } else {
                for &node in rest {
                    self.push(node);
                    self.is_head[node] = true;
                }
                1
            };
            self.components[start] = Some(Component { span: start..self.order.len(), height });
            tallest = tallest.max(height);
        }
        tallest
    }

    fn push(&mut self, node: usize) -> usize {
        self.position[node] = self.order.len();
        self.order.push(node);
        self.position[node]
    }
}

const UNSEEN: usize = 0;
const PLACED: usize = usize::MAX;

struct Search<'a> {
    graph: &'a Graph,
    /// The order of discovery from 1, or one of the two marks.
    number: Vec<usize>,
    low: Vec<usize>,
}

impl Search<'_> {
    /// The strongly connected sets as ranges of one list: in reverse topological order, each
    /// starting with the node at which the search entered it.
    fn strongly_connected(&mut self, roots: Vec<usize>) -> (Vec<usize>, Vec<Range<usize>>) {
        let (mut nodes, mut sets) = (Vec::new(), Vec::new());
        let (mut open, mut path) = (Vec::new(), Vec::<(usize, usize)>::new());
        let mut roots = roots.into_iter();
        loop {
            // Last successor first, so that the first comes first in the final order.
            let next = match path.last_mut() {
                None => match roots.next() {
                    None => return (nodes, sets),
                    root => root,
                },
                Some((node, left)) => left.checked_sub(1).map(|index| {
                    *left = index;
                    self.graph[*node][index]
                }),
            };
            let reached = match next {
                Some(node) if self.number[node] == UNSEEN => {
                    open.push(node);
                    (self.number[node], self.low[node]) = (open.len(), open.len());
                    path.push((node, self.graph[node].len()));
                    continue;
                }
                Some(node) => self.number[node],
                None => {
                    let Some((node, _)) = path.pop() else { continue };
                    if self.low[node] == self.number[node] {
                        let start = nodes.len();
                        nodes.extend(open.drain(self.number[node] - 1..));
                        nodes[start..].iter().for_each(|&member| self.number[member] = PLACED);
                        sets.push(start..nodes.len());
                        continue;
                    }
                    self.low[node]
                }
            };
            if let Some(&(parent, _)) = path.last() {
                self.low[parent] = self.low[parent].min(reached);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn nested_loops_come_out_nested() {
        let edges: [&[usize]; 7] = [&[1], &[2, 6], &[3, 4], &[2], &[5], &[1], &[]];
        let wto = Wto::new(&edges.iter().map(|&to| to.into()).collect());
        assert_eq!(wto.order, [0, 1, 2, 3, 4, 5, 6]);
        let components = wto.components.iter().flatten().map(|c| (c.span.clone(), c.height));
        assert!(components.eq([(1..6, 2), (2..4, 1)]));
    }

    #[test]
    fn every_backward_edge_ends_at_the_head_of_a_component_around_it() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for size in (1..30).cycle().take(500) {
            let mut successors =
                |_| (0..rng.random_range(0..4)).map(|_| rng.random_range(0..size)).collect();
            let graph: Graph = (0..size).map(&mut successors).collect();
            let wto = Wto::new(&graph);
            assert!((0..size).all(|node| wto.order[wto.position[node]] == node));
            for (from, to) in
                graph.iter().enumerate().flat_map(|(n, s)| s.iter().map(move |&t| (n, t)))
            {
                let (source, target) = (wto.position[from], wto.position[to]);
                let around =
                    wto.components[target].as_ref().is_some_and(|c| c.span.contains(&source));
                assert!(source < target || around && wto.is_head[to], "{graph:?}");
            }
        }
    }
}

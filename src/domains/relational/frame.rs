//! The variables of a dense shape, and their places in it.

use std::ops::Deref;

use smallvec::SmallVec;

use crate::expr::Var;

/// Variables in ascending order, each once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame(SmallVec<[Var; 6]>);

impl Frame {
    pub fn place(&self, var: Var) -> Option<usize> {
        self.0.binary_search(&var).ok()
    }

    pub fn has(&self, var: Var) -> bool {
        self.place(var).is_some()
    }

    pub fn with(&self, more: impl IntoIterator<Item = Var>) -> Frame {
        let mut vars = SmallVec::from_slice(self);
        for var in more {
            if let Err(place) = vars.binary_search(&var) {
                vars.insert(place, var);
            }
        }
        Frame(vars)
    }

    pub fn union(&self, other: &Frame) -> Frame {
        if self == other {
            return self.clone();
        }
        let (large, small) = if self.len() < other.len() { (other, self) } else { (self, other) };
        large.with(small.iter().copied())
    }

    pub fn filter(&self, keep: impl Fn(Var) -> bool) -> Frame {
        Frame(self.iter().copied().filter(|&var| keep(var)).collect())
    }

    /// The connected parts of the graph in which `related` joins two places.
    pub fn components(&self, related: impl Fn(usize, usize) -> bool) -> Vec<Frame> {
        // The places before `seen` are in a part, and those before `visited` have no neighbour left.
        let mut places: SmallVec<[usize; 32]> = (0..self.len()).collect();
        let (places, mut components, mut seen) = (&mut places[..], Vec::new(), 0);
        while seen < places.len() {
            let (start, mut visited) = (seen, seen);
            seen += 1;
            while visited < seen {
                let unseen = seen..places.len();
                for other in unseen {
                    if related(places[visited], places[other]) {
                        places.swap(seen, other);
                        seen += 1;
                    }
                }
                visited += 1;
            }
            if seen - start == places.len() {
                return vec![self.clone()];
            }
            components.push(places[start..seen].iter().map(|&place| self[place]).collect());
        }
        components
    }

    /// The parts that chains of `links`, each a set of places, connect. A place in no link is left out.
    pub fn linked_by<L: IntoIterator<Item = usize>>(
        &self,
        links: impl Iterator<Item = L>,
    ) -> Vec<Frame> {
        // A union-find forest in which each parent comes before its children.
        let mut parents: Vec<Option<usize>> = vec![None; self.len()];
        for link in links {
            let mut common = None;
            for place in link {
                let mut root = *parents[place].get_or_insert(place);
                while let Some(parent) = parents[root].filter(|&parent| parent != root) {
                    root = parent;
                }
                let other = common.unwrap_or(root);
                common = Some(root.min(other));
                (parents[root.max(other)], parents[place]) = (common, common);
            }
        }
        let (mut parts, mut part_at) = (Vec::<Frame>::new(), vec![0; self.len()]);
        for (place, parent) in parents.into_iter().enumerate() {
            let Some(parent) = parent else { continue };
            if parent == place {
                parts.push(Frame::default());
            }
            part_at[place] = if parent == place { parts.len() - 1 } else { part_at[parent] };
            parts[part_at[place]].0.push(self[place]);
        }
        parts
    }
}

/// Sorts `items` into the sets that chains of common variables connect, each with its variables.
/// An item with no variable is left out.
pub fn clusters<T>(items: Vec<T>, vars: impl Fn(&T) -> Frame) -> Vec<(Frame, Vec<T>)> {
    let frames = Vec::from_iter(items.iter().map(vars));
    let all = Frame::from_iter(frames.iter().flat_map(|frame| frame.iter().copied()));
    let places = |frame: &Frame| {
        SmallVec::<[usize; 6]>::from_iter(frame.iter().filter_map(|&var| all.place(var)))
    };
    let parts = all.linked_by(frames.iter().map(places));
    let mut part_at = vec![0; all.len()];
    for (number, part) in parts.iter().enumerate() {
        places(part).into_iter().for_each(|place| part_at[place] = number);
    }
    let mut clusters = Vec::from_iter(parts.into_iter().map(|part| (part, Vec::new())));
    for (item, frame) in items.into_iter().zip(&frames) {
        if let Some(place) = frame.first().and_then(|&var| all.place(var)) {
            clusters[part_at[place]].1.push(item);
        }
    }
    clusters
}

impl Deref for Frame {
    type Target = [Var];
    fn deref(&self) -> &[Var] {
        &self.0
    }
}

impl FromIterator<Var> for Frame {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Frame {
        let mut vars = SmallVec::from_iter(vars);
        if !vars.is_sorted_by(|a: &Var, b| a < b) {
            vars.sort_unstable();
            vars.dedup();
        }
        Frame(vars)
    }
}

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
        let (large, small) = if self.len() < other.len() { (other, self) } else { (self, other) };
        large.with(small.iter().copied())
    }

    pub fn filter(&self, keep: impl Fn(Var) -> bool) -> Frame {
        Frame(self.iter().copied().filter(|&var| keep(var)).collect())
    }

    /// The connected parts of the graph in which `related` joins two places.
    pub fn components(&self, related: impl Fn(usize, usize) -> bool) -> Vec<Frame> {
        let mut components = Vec::new();
        let mut unseen: SmallVec<[usize; 8]> = (0..self.len()).rev().collect();
        while let Some(first) = unseen.pop() {
            let mut members = SmallVec::<[usize; 8]>::from_slice(&[first]);
            let mut visited = 0;
            while let Some(&member) = members.get(visited) {
                unseen.retain(|&mut other| {
                    let joins = related(member, other);
                    members.extend(joins.then_some(other));
                    !joins
                });
                visited += 1;
            }
            components.push(members.iter().map(|&place| self[place]).collect());
        }
        components
    }
}

impl Deref for Frame {
    type Target = [Var];
    fn deref(&self) -> &[Var] {
        &self.0
    }
}

impl FromIterator<Var> for Frame {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Frame {
        Frame::default().with(vars)
    }
}

//! A matrix on machine words while its bounds are small, and on exact integers otherwise.

use std::borrow::Cow;

use super::matrix::Matrix;
use super::weight::{Big, Weight, fits};
use crate::domains::relational::shape::Empty;
use crate::int::Int;

#[derive(Clone, Debug)]
pub enum Dbm {
    Words(Matrix<i64>),
    Exact(Matrix<Big>),
}

/// `V_from - V_to ≤ bound`
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub bound: Int,
}

/// Runs the same code on either kind of matrix.
macro_rules! either {
    ($dbm:expr, $matrix:ident => $work:expr) => {
        match $dbm {
            Dbm::Words($matrix) => $work,
            Dbm::Exact($matrix) => $work,
        }
    };
}

impl Dbm {
    pub fn top(nodes: usize) -> Dbm {
        Dbm::Words(Matrix::top(nodes))
    }

    fn exact(&self) -> Cow<'_, Matrix<Big>> {
        match self {
            Dbm::Words(matrix) => Cow::Owned(matrix.convert()),
            Dbm::Exact(matrix) => Cow::Borrowed(matrix),
        }
    }

    /// Comes before an operation that brings in `value`.
    fn admit(&mut self, value: &Int) {
        if let Dbm::Words(matrix) = self
            && !fits(value)
        {
            *self = Dbm::Exact(matrix.convert());
        }
    }

    /// Follows an operation that may have changed the size of the entries.
    fn settle(&mut self) {
        match self {
            Dbm::Words(matrix) if !matrix.is_small() => *self = Dbm::Exact(matrix.convert()),
            Dbm::Exact(matrix) if matrix.is_small() => *self = Dbm::Words(matrix.convert()),
            _ => {}
        }
    }

    pub fn get(&self, i: usize, j: usize) -> Option<Int> {
        either!(self, matrix => matrix[(i, j)].finite())
    }

    pub fn bound(&self, node: usize) -> Option<Int> {
        either!(self, matrix => matrix.bound(node).finite())
    }

    pub fn is_essential(&self, i: usize, j: usize) -> bool {
        either!(self, matrix => matrix.is_essential(i, j))
    }

    pub fn holds_at(&self, values: &[Int]) -> bool {
        either!(self, matrix => matrix.holds_at(values))
    }

    pub fn leq(&self, other: &Dbm) -> bool {
        match (self, other) {
            (Dbm::Words(a), Dbm::Words(b)) => a.leq(b),
            _ => self.exact().leq(&other.exact()),
        }
    }

    pub fn join(&self, other: &Dbm) -> Dbm {
        match (self, other) {
            (Dbm::Words(a), Dbm::Words(b)) => Dbm::Words(a.join(b)),
            _ => Dbm::Exact(self.exact().join(&other.exact())),
        }
    }

    /// The least matrix that holds some points, each given by the values of the nodes.
    pub fn hull<P: AsRef<[Int]>>(nodes: usize, points: impl Iterator<Item = P>) -> Dbm {
        let mut dbm = Dbm::top(nodes);
        for (count, point) in points.enumerate() {
            point.as_ref().iter().for_each(|value| dbm.admit(value));
            either!(&mut dbm, matrix => matrix.include(point.as_ref(), count == 0));
        }
        dbm.settle();
        dbm
    }

    pub fn gather(&self, sources: &[Option<usize>]) -> Dbm {
        match self {
            Dbm::Words(matrix) => Dbm::Words(matrix.gather(sources)),
            Dbm::Exact(matrix) => {
                let mut gathered = Dbm::Exact(matrix.gather(sources));
                gathered.settle();
                gathered
            }
        }
    }

    pub fn assign(&mut self, target: usize, source: usize, amount: &Int) {
        self.admit(amount);
        either!(self, matrix => matrix.assign(target, source, amount));
        if !matches!(self, Dbm::Words(matrix) if matrix.is_small_around(target)) {
            self.settle();
        }
    }

    pub fn forget_sums(&mut self) {
        either!(self, matrix => matrix.forget_sums());
    }

    /// Adds edges and only strengthens, which keeps it closed if they are a closed system over
    /// variables that were free.
    pub fn insert(&mut self, edges: &[Edge]) {
        self.lower(edges);
        either!(self, matrix => matrix.strengthen());
    }

    fn lower(&mut self, edges: &[Edge]) {
        for Edge { from, to, bound } in edges {
            self.admit(bound);
            either!(&mut *self, matrix => matrix.lower(*from, *to, Weight::of(bound)));
        }
    }

    /// Adds edges to a closed matrix of `nodes` nodes, and closes it in the cheapest way.
    pub fn close_with(&mut self, edges: &[Edge], nodes: usize) -> Result<(), Empty> {
        // One incremental closure costs about as much as eight nodes of a full one.
        if edges.len() * 8 > nodes.max(8) {
            self.lower(edges);
            return self.close();
        }
        for Edge { from, to, bound } in edges {
            self.admit(bound);
            either!(&mut *self, matrix => matrix.close_with(*from, *to, bound))?;
            self.settle();
        }
        Ok(())
    }

    /// Adds edges that all touch the variable of `node` to a closed matrix, and closes it.
    pub fn close_around(&mut self, edges: &[Edge], node: usize) -> Result<(), Empty> {
        self.lower(edges);
        either!(&mut *self, matrix => matrix.close_around(node))?;
        self.settle();
        Ok(())
    }

    pub fn close(&mut self) -> Result<(), Empty> {
        either!(&mut *self, matrix => matrix.close())?;
        self.settle();
        Ok(())
    }
}

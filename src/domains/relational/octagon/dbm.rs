//! A matrix on the narrowest words that hold its bounds, and on exact integers past those.

use std::borrow::Cow;

use super::matrix::Matrix;
use super::weight::{Big, Weight, Word};
use crate::domains::relational::frame::Frame;
use crate::domains::relational::shape::Empty;
use crate::int::Int;

#[derive(Clone, Debug)]
pub enum Dbm {
    /// Half the memory, and twice the entries to a vector.
    Narrow(Matrix<i32>),
    Words(Matrix<i64>),
    Exact(Matrix<Big>),
}

/// `V_from - V_to ≤ bound`
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub bound: Int,
}

/// Runs the same code on any kind of matrix.
macro_rules! either {
    ($dbm:expr, $matrix:ident => $work:expr) => {
        match $dbm {
            Dbm::Narrow($matrix) => $work,
            Dbm::Words($matrix) => $work,
            Dbm::Exact($matrix) => $work,
        }
    };
}

/// Runs the same code on any two matrices, once the narrower has been widened to the other's kind.
macro_rules! both {
    ($left:expr, $right:expr, $a:ident, $b:ident => $work:expr) => {{
        let (left, right) = Dbm::of_one_kind($left, $right);
        match (&*left, &*right) {
            (Dbm::Narrow($a), Dbm::Narrow($b)) => $work,
            (Dbm::Words($a), Dbm::Words($b)) => $work,
            (Dbm::Exact($a), Dbm::Exact($b)) => $work,
            _ => unreachable!("both are of one kind"),
        }
    }};
}

macro_rules! from_matrix {
    ($($kind:ident $weight:ty),*) => {$(
        impl From<Matrix<$weight>> for Dbm {
            fn from(matrix: Matrix<$weight>) -> Dbm {
                Dbm::$kind(matrix)
            }
        }
    )*};
}
from_matrix!(Narrow i32, Words i64, Exact Big);

impl Dbm {
    pub fn top(nodes: usize) -> Dbm {
        Dbm::Narrow(Matrix::top(nodes))
    }

    /// The next wider kind of matrix.
    fn widened(&self) -> Dbm {
        match self {
            Dbm::Narrow(matrix) => Dbm::Words(matrix.convert()),
            Dbm::Words(matrix) => Dbm::Exact(matrix.convert()),
            Dbm::Exact(_) => self.clone(),
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Dbm::Narrow(_) => 0,
            Dbm::Words(_) => 1,
            Dbm::Exact(_) => 2,
        }
    }

    fn of_one_kind<'a>(left: &'a Dbm, right: &'a Dbm) -> (Cow<'a, Dbm>, Cow<'a, Dbm>) {
        let rank = left.rank().max(right.rank());
        let widened = |dbm: &'a Dbm| {
            (dbm.rank()..rank).fold(Cow::Borrowed(dbm), |it, _| Cow::Owned(it.widened()))
        };
        (widened(left), widened(right))
    }

    /// Comes before an operation that brings in `value`.
    fn admit(&mut self, value: &Int) {
        while match self {
            Dbm::Narrow(_) => !i32::fits(value),
            Dbm::Words(_) => !i64::fits(value),
            Dbm::Exact(_) => false,
        } {
            *self = self.widened();
        }
    }

    /// Follows an operation that may have changed the size of the entries.
    fn settle(&mut self) {
        match (&*self, either!(&*self, matrix => matrix.is_small())) {
            (Dbm::Exact(matrix), true) => *self = Dbm::Words(matrix.convert()),
            (Dbm::Narrow(_) | Dbm::Words(_), false) => *self = self.widened(),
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
        both!(self, other, a, b => a.leq(b))
    }

    pub fn join(&self, other: &Dbm) -> Dbm {
        both!(self, other, a, b => a.join(b).into())
    }

    pub fn stable_in(&self, joined: &Dbm) -> Dbm {
        both!(self, joined, a, b => a.stable_in(b).into())
    }

    /// The edges that say what this matrix says, without those that `known` has.
    pub fn edges_below(&self, known: &Dbm) -> Vec<Edge> {
        let entries = both!(self, known, a, b => a.entries_below(b));
        let edge = |(from, to)| Some(Edge { from, to, bound: self.get(from, to)? });
        entries.into_iter().filter_map(edge).collect()
    }

    pub fn components(&self, frame: &Frame) -> Vec<Frame> {
        either!(self, matrix => matrix.components(frame))
    }

    /// The bits of the largest entry, if the matrix is past machine words.
    pub fn number_size(&self) -> u64 {
        if let Dbm::Exact(matrix) = self { matrix.bits() } else { 0 }
    }

    /// Copies the entries of `part` between the given pairs of its nodes and ours, with no closure.
    pub fn paste(&mut self, part: &Dbm, nodes: &[(usize, usize)]) {
        match (&mut *self, part) {
            (Dbm::Narrow(own), Dbm::Narrow(part)) => own.paste(part, nodes),
            (Dbm::Words(own), Dbm::Words(part)) => own.paste(part, nodes),
            (Dbm::Exact(own), Dbm::Exact(part)) => own.paste(part, nodes),
            (own, _) if own.rank() > part.rank() => own.paste(&part.widened(), nodes),
            (own, _) => {
                *own = own.widened();
                own.paste(part, nodes);
            }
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
            Dbm::Narrow(matrix) => Dbm::Narrow(matrix.gather(sources)),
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
        if matches!(self, Dbm::Exact(_))
            || !either!(&*self, matrix => matrix.is_small_around(target))
        {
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

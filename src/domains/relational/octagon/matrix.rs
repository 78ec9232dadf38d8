//! A difference-bound matrix in contiguous memory, and its tight closure.
//!
//! The variable at place `k` has two nodes: `2k` stands for it, and `2k + 1` for its opposite. So
//! `i ^ 1` is the opposite of node `i`. Entry `(i, j)` bounds `Vᵢ - Vⱼ` from above, and always
//! equals entry `(j ^ 1, i ^ 1)`; entry `(i, i ^ 1)` bounds `2·Vᵢ`.
//!
//! Tight closure is shortest paths, then one tightening, then one strengthening (Bagnara, Hill and
//! Zaffanella, 2008). It makes each entry the greatest value that an integer point attains.

use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

use super::weight::{self, Weight, relax, relax_twice};
use crate::domains::relational::frame::Frame;
use crate::domains::relational::shape::Empty;
use crate::int::Int;

#[derive(Clone, Debug)]
pub struct Matrix<W> {
    nodes: usize,
    entries: Vec<W>,
}

impl<W> Index<(usize, usize)> for Matrix<W> {
    type Output = W;
    fn index(&self, (i, j): (usize, usize)) -> &W {
        &self.entries[i * self.nodes + j]
    }
}

impl<W> IndexMut<(usize, usize)> for Matrix<W> {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut W {
        &mut self.entries[i * self.nodes + j]
    }
}

impl<W: Weight> Matrix<W> {
    pub fn top(nodes: usize) -> Self {
        let mut matrix = Matrix { nodes, entries: vec![W::INFINITE; nodes * nodes] };
        (0..nodes).for_each(|i| matrix[(i, i)] = W::ZERO);
        matrix
    }

    pub fn convert<V: Weight>(&self) -> Matrix<V> {
        let convert = |entry: &W| entry.finite().map_or(V::INFINITE, |value| V::of(&value));
        Matrix { nodes: self.nodes, entries: self.entries.iter().map(convert).collect() }
    }

    pub fn bits(&self) -> u64 {
        self.entries.iter().filter_map(W::finite).map(|entry| entry.bits()).max().unwrap_or(0)
    }

    pub fn is_small(&self) -> bool {
        weight::all_small(&self.entries)
    }

    /// Whether the entries of one variable are small.
    pub fn is_small_around(&self, node: usize) -> bool {
        weight::all_small(self.row(node)) && weight::all_small(self.row(node ^ 1))
    }

    fn row(&self, i: usize) -> &[W] {
        &self.entries[i * self.nodes..][..self.nodes]
    }

    fn rows_mut(&mut self) -> impl Iterator<Item = &mut [W]> {
        self.entries.chunks_exact_mut(self.nodes.max(1))
    }

    /// The upper bound on a node.
    pub fn bound(&self, node: usize) -> W {
        self[(node, node ^ 1)].half()
    }

    /// Whether an entry says more than the bounds on its two nodes do.
    pub fn is_essential(&self, i: usize, j: usize) -> bool {
        self[(i, j)] < self.bound(i).plus(&self.bound(j ^ 1))
    }

    /// The upper bound on each node.
    fn bounds(&self) -> Vec<W> {
        (0..self.nodes).map(|node| self.bound(node)).collect()
    }

    /// [`Matrix::is_essential`], for asking about many entries.
    fn essential(&self) -> impl Fn(usize, usize) -> bool {
        let bounds = self.bounds();
        move |i, j| self[(i, j)] < bounds[i].plus(&bounds[j ^ 1])
    }

    /// The sets of variables that essential entries connect.
    pub fn components(&self, frame: &Frame) -> Vec<Frame> {
        let essential = self.essential();
        frame.components(|a, b| {
            let (i, j) = (2 * a, 2 * b);
            essential(i, j) || essential(i + 1, j + 1) || essential(i, j + 1) || essential(i + 1, j)
        })
    }

    /// One of each pair of twins among the bounds and the essential entries, from which all others
    /// follow by strengthening; but only those that are lower than in `known`.
    pub fn entries_below(&self, known: &Self) -> Vec<(usize, usize)> {
        let (essential, mut entries) = (self.essential(), Vec::new());
        for j in 0..self.nodes {
            // Row `j ^ 1` holds the twins of column `j`.
            let (own, other) = (self.row(j ^ 1), known.row(j ^ 1));
            if weight::all_at_most(&other[..=j | 1], &own[..=j | 1]) {
                continue;
            }
            let lower = (0..=j | 1).filter(|&i| own[i ^ 1] < other[i ^ 1]);
            entries
                .extend(lower.filter(|&i| i == j ^ 1 || essential(j ^ 1, i ^ 1)).map(|i| (i, j)));
        }
        entries
    }

    /// The entries that `joined` does not exceed. One that in both only follows from the bounds on
    /// two variables goes too, so that it does not come to relate them.
    pub fn stable_in(&self, joined: &Self) -> Self {
        let (was_essential, is_essential) = (self.essential(), joined.essential());
        let mut stable = self.clone();
        for (i, row) in stable.rows_mut().enumerate() {
            for (j, (old, new)) in row.iter_mut().zip(joined.row(i)).enumerate() {
                if new > old || !(i | 1 == j | 1 || was_essential(i, j) || is_essential(i, j)) {
                    *old = W::INFINITE;
                }
            }
        }
        stable
    }

    /// Copies the entries of `part` between the given pairs of its nodes and ours.
    pub fn paste(&mut self, part: &Self, nodes: &[(usize, usize)]) {
        for &(source, target) in nodes {
            let row = part.row(source);
            nodes.iter().for_each(|&(from, to)| self[(target, to)] = row[from].clone());
        }
    }

    pub fn leq(&self, other: &Self) -> bool {
        // Long enough to vectorise, and short enough to stop early.
        self.entries
            .chunks(512)
            .zip(other.entries.chunks(512))
            .all(|(a, b)| weight::all_at_most(a, b))
    }

    pub fn join(&self, other: &Self) -> Self {
        Matrix { nodes: self.nodes, entries: weight::maxima(&self.entries, &other.entries) }
    }

    /// Grows to hold the point with these values of the nodes; if `alone`, holds nothing else.
    pub fn include(&mut self, values: &[Int], alone: bool) {
        let values: SmallVec<[W; 16]> = values.iter().map(W::of).collect();
        for (row, own) in self.rows_mut().zip(&values) {
            for (j, entry) in row.iter_mut().enumerate() {
                let difference = own.plus(&values[j ^ 1]);
                if alone || difference > *entry {
                    *entry = difference;
                }
            }
        }
    }

    pub fn holds_at(&self, values: &[Int]) -> bool {
        let within = |i: usize, j: usize| {
            self[(i, j)].finite().is_none_or(|bound| &values[i] - &values[j] <= bound)
        };
        (0..self.nodes).all(|i| (0..=i | 1).all(|j| within(i, j)))
    }

    /// The matrix whose node `i` is this one's `sources[i]`, or free. It is closed if this one is.
    pub fn gather(&self, sources: &[Option<usize>]) -> Self {
        // Neighbours mostly stay neighbours, so each row is copied in a few runs.
        let follows = |a: &Option<usize>, b: &Option<usize>| a.map(|a| a + 1) == *b;
        let runs: SmallVec<[_; 8]> =
            sources.chunk_by(follows).map(|run| (run[0], run.len())).collect();
        let nodes = sources.len();
        let mut entries = Vec::with_capacity(nodes * nodes);
        for (i, source) in sources.iter().enumerate() {
            let Some(old) = source.map(|source| self.row(source)) else {
                entries.resize((i + 1) * nodes, W::INFINITE);
                entries[i * nodes + i] = W::ZERO;
                continue;
            };
            for &(start, length) in runs.as_slice() {
                match start {
                    Some(start) => entries.extend_from_slice(&old[start..start + length]),
                    None => entries.resize(entries.len() + length, W::INFINITE),
                }
            }
        }
        Matrix { nodes, entries }
    }

    /// `V_target = V_source + amount`, which keeps the matrix closed.
    pub fn assign(&mut self, target: usize, source: usize, amount: &Int) {
        let (up, down) = (W::of(amount), W::of(&-amount));
        for row in self.rows_mut() {
            (row[target], row[target ^ 1]) = (row[source].plus(&down), row[source ^ 1].plus(&up));
        }
        for j in 0..self.nodes {
            (self[(target, j)], self[(target ^ 1, j)]) =
                (self[(source, j)].plus(&up), self[(source ^ 1, j)].plus(&down));
        }
    }

    /// Sets an entry and its twin, with no closure.
    pub fn set(&mut self, i: usize, j: usize, bound: W) {
        self[(j ^ 1, i ^ 1)] = bound.clone();
        self[(i, j)] = bound;
    }

    /// Drops every bound on the sum of two variables, and on its opposite.
    pub fn forget_sums(&mut self) {
        for (i, row) in self.rows_mut().enumerate() {
            ((i & 1) ^ 1..row.len())
                .step_by(2)
                .filter(|&j| j != i ^ 1)
                .for_each(|j| row[j] = W::INFINITE);
        }
        self.strengthen();
    }

    /// Closure from scratch, in cubic time (Floyd and Warshall).
    pub fn close(&mut self) -> Result<(), Empty> {
        (0..self.nodes).step_by(2).try_for_each(|k| self.pivot(k))?;
        self.mirror();
        self.tighten()
    }

    /// Closure in quadratic time, when only the entries of one variable are new (Miné, 2006).
    pub fn close_around(&mut self, node: usize) -> Result<(), Empty> {
        // The second pass finds the paths that return to the variable.
        for own in [node, node ^ 1, node, node ^ 1] {
            let mut row = self.row(own).to_vec();
            for k in (0..self.nodes).filter(|&k| k | 1 != node | 1) {
                relax(&mut row, &self[(own, k)], self.row(k));
            }
            row.into_iter().enumerate().for_each(|(j, bound)| self.lower(own, j, bound));
        }
        self.pivot(node)?;
        self.mirror();
        self.tighten()
    }

    /// Adds `V_a - V_b ≤ bound` to a closed matrix, in quadratic time (Chawdhary, Robbins and King,
    /// 2014). A new shortest path takes that edge, its twin, or both.
    pub fn close_with(&mut self, a: usize, b: usize, bound: &Int) -> Result<(), Empty> {
        let bound = W::of(bound);
        if bound >= self[(a, b)] {
            return Ok(());
        }
        let (from_b, from_twin) = (self.row(b).to_vec(), self.row(a ^ 1).to_vec());
        let mut moves_a_bound = false;
        for (i, row) in self.rows_mut().enumerate() {
            let (to_b, to_twin) = (row[a].plus(&bound), row[b ^ 1].plus(&bound));
            if to_b >= row[b] && to_twin >= row[a ^ 1] {
                continue;
            }
            let own_bound = row[i ^ 1].clone();
            let to_b_by_both = to_twin.plus(&from_twin[a]).plus(&bound);
            let to_twin_by_both = to_b.plus(&from_b[b ^ 1]).plus(&bound);
            relax_twice(
                row,
                [&to_b.min(to_b_by_both), &to_twin.min(to_twin_by_both)],
                [&from_b, &from_twin],
            );
            moves_a_bound |= row[i ^ 1] != own_bound;
        }
        self.check_cycles()?;
        if moves_a_bound { self.tighten() } else { Ok(()) }
    }

    /// As [`Matrix::set`], unless the entry is lower already.
    pub fn lower(&mut self, i: usize, j: usize, bound: W) {
        if bound < self[(i, j)] {
            self.set(i, j, bound);
        }
    }

    /// Shortens every path by way of node `k`, its opposite, or both. Twins are equal, so this reads
    /// and updates only the lower half. A negative cycle ends the work before entries can grow.
    fn pivot(&mut self, k: usize) -> Result<(), Empty> {
        let (mut own, mut opposite) =
            (self.row_from_lower_half(k), self.row_from_lower_half(k ^ 1));
        relax(&mut own, &self[(k, k ^ 1)], &opposite);
        relax(&mut opposite, &self[(k ^ 1, k)], &own);
        weight::relax_lower_half(&mut self.entries, &own, &opposite);
        self.check_cycles()
    }

    fn row_from_lower_half(&self, i: usize) -> Vec<W> {
        let mut row = self.row(i).to_vec();
        for (j, entry) in row.iter_mut().enumerate().skip((i | 1) + 1) {
            *entry = self[(j ^ 1, i ^ 1)].clone();
        }
        row
    }

    /// Copies the lower half to the upper.
    fn mirror(&mut self) {
        for i in 0..self.nodes {
            for j in (i | 1) + 1..self.nodes {
                self[(i, j)] = self[(j ^ 1, i ^ 1)].clone();
            }
        }
    }

    fn check_cycles(&self) -> Result<(), Empty> {
        if (0..self.nodes).any(|i| self[(i, i)] < W::ZERO) { Err(Empty) } else { Ok(()) }
    }

    fn tighten(&mut self) -> Result<(), Empty> {
        self.strengthen();
        self.check_cycles()
    }

    /// Bounds each difference by the bounds on its nodes. Those are rounded down, so this also makes
    /// each bound on `2·Vᵢ` even.
    pub fn strengthen(&mut self) {
        let opposites: Vec<W> = (0..self.nodes).map(|j| self.bound(j ^ 1)).collect();
        weight::strengthen(&mut self.entries, &opposites);
    }
}

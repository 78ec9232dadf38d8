//! The double description method (Motzkin and others, 1953; Chernikova, 1968; Le Verge, 1992).
//!
//! A cone is described twice: by constraints, `c · x ≤ 0`, and by generators. The two play the same
//! part for the polar cone, so one algorithm adds either kind of row and updates the other kind.
//! The names here are those for adding a constraint.

use std::cmp::Ordering;

use multiversion::multiversion;
use smallvec::SmallVec;

use super::batch::Batch;
use super::incidence::{Incidence, is_subset};
use crate::domains::relational::row::{self, Row, Sparse};
use crate::int::Int;

/// About the number of word operations that one conversion may take.
const MAX_WORK: usize = 60_000_000;

/// The size of the largest coefficient that a conversion may make.
const MAX_COEFFICIENT_BITS: u64 = 4096;

/// One description of a cone.
#[derive(Clone, Debug, Default)]
pub struct System {
    /// The rows that count in both directions: equalities, or lines.
    pub lines: Vec<Row>,
    /// Inequalities, or rays and points.
    pub rays: Vec<Row>,
}

impl System {
    pub fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.lines.iter().chain(&self.rays)
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.lines.iter_mut().chain(&mut self.rays)
    }

    /// Each row, and whether it is a line.
    pub fn into_rows(self) -> impl Iterator<Item = (Row, bool)> {
        let lines = self.lines.into_iter().map(|row| (row, true));
        lines.chain(self.rays.into_iter().map(|row| (row, false)))
    }

    pub fn push(&mut self, row: Row, is_line: bool) {
        if is_line { &mut self.lines } else { &mut self.rays }.push(row);
    }

    pub fn filter_map(&self, change: impl Fn(&Row) -> Option<Row>) -> System {
        let [lines, rays] =
            [&self.lines, &self.rays].map(|rows| rows.iter().filter_map(&change).collect());
        System { lines, rays }
    }

    /// The rows of `other`, which is of the other description, that do not hold of all of this one.
    pub fn violated<'a>(&'a self, other: &'a System) -> impl Iterator<Item = (&'a Row, bool)> {
        let (mut lines, mut rays) = (Batch::new(&self.lines), Batch::new(&self.rays));
        let rows = other
            .lines
            .iter()
            .map(|row| (row, true))
            .chain(other.rays.iter().map(|row| (row, false)));
        rows.filter(move |&(row, is_line)| {
            let fails = |any: bool, &sign: &i64| any | (sign > 0) | (is_line & (sign < 0));
            lines.signs(row).iter().any(|&sign| sign != 0)
                || rays.signs(row).iter().fold(false, fails)
        })
    }

    /// Makes a minimal system canonical, up to the order of its rays.
    pub fn normalize(&mut self) {
        row::echelon(&mut self.lines);
        row::reduce(&mut self.rays, &self.lines);
    }

    /// Whether a row of the other description holds of all of this one.
    pub fn satisfies(&self, other: &[Int], is_line: bool) -> bool {
        let is_allowed = |side: Ordering| side.is_eq() || side.is_lt() && !is_line;
        let other = Sparse::new(other);
        self.lines.iter().all(|line| other.side(line).is_eq())
            && self.rays.iter().all(|ray| is_allowed(other.side(ray)))
    }
}

/// The size budget refused a row. The conversion is as it was before.
#[derive(Debug)]
pub struct TooLarge;

/// Two adjacent rays: one outside a new constraint, and one inside.
type Edge = (usize, usize);

pub struct Conversion {
    /// The description that is added to.
    source: System,
    /// The other, which stays minimal.
    dual: System,
    /// For each ray of `dual`, the inequalities of `source` that it does not saturate.
    slack: Incidence,
    max_rays: usize,
    work: usize,
}

impl Conversion {
    pub fn new(source: System, dual: System, max_rays: usize) -> Conversion {
        let mut slack = Incidence::new(dual.rays.len(), source.rays.len());
        // The longer list is laid out, since that makes the longer vectors.
        let is_by_rays = dual.rays.len() >= source.rays.len();
        let (many, few) = if is_by_rays { (&dual, &source) } else { (&source, &dual) };
        let mut batch = Batch::new(&many.rays);
        for (number, row) in few.rays.iter().enumerate() {
            match is_by_rays {
                true => slack.insert_column(number, batch.signs(row)),
                false => slack.insert_row(number, batch.signs(row)),
            }
        }
        Conversion { source, dual, slack, max_rays, work: 0 }
    }

    pub fn add(&mut self, mut new: Row, is_equality: bool) -> Result<(), TooLarge> {
        row::normalize(&mut new);
        let sparse = Sparse::new(&new);
        match self.dual.lines.iter().position(|line| sparse.side(line).is_ne()) {
            Some(place) => self.cut_line(place, &sparse, is_equality),
            None if !self.cut(&new, &sparse, is_equality)? => return Ok(()),
            None => {}
        }
        self.source.push(new.clone(), is_equality);
        Ok(())
    }

    /// A line crosses the new constraint. Every other generator slides along it onto the boundary,
    /// and at most half of the line is left.
    fn cut_line(&mut self, place: usize, new: &Sparse, is_equality: bool) {
        let line = self.dual.lines.swap_remove(place);
        row::slide(self.dual.rows_mut(), &line, new);
        if !is_equality {
            self.slack.push_empty();
            self.slack.insert(self.dual.rays.len(), self.source.rays.len());
            let points_inside = new.side(&line).is_lt();
            self.dual.rays.push(if points_inside { line } else { row::negated(&line) });
        }
    }

    /// Drops the rays outside the new constraint, and adds one wherever an edge crosses its
    /// boundary. Returns whether there was any to drop.
    fn cut(&mut self, new: &[Int], sparse: &Sparse, is_equality: bool) -> Result<bool, TooLarge> {
        let each = cost(new) + self.dual.rays.last().map_or(0, |ray| cost(ray));
        self.spend(self.dual.rays.len() * each)?;
        let sides: Vec<Ordering> = self.dual.rays.iter().map(|ray| sparse.side(ray)).collect();
        let is_dropped = |side: &Ordering| side.is_gt() || is_equality && side.is_lt();
        let dropped = sides.iter().filter(|side| is_dropped(side)).count();
        if dropped == 0 {
            return Ok(false);
        }
        let edges = self.crossing_edges(&sides, new.len())?;
        if sides.len() - dropped + edges.len() > self.max_rays.max(sides.len()) {
            return Err(TooLarge);
        }
        let crossings: Vec<Row> =
            edges.iter().map(|&edge| self.crossing(edge, sparse)).collect::<Result<_, _>>()?;
        self.dual.rays.extend(crossings);
        edges.iter().for_each(|&(outside, inside)| self.slack.push_union(outside, inside));
        for (ray, side) in sides.iter().enumerate().rev() {
            if is_dropped(side) {
                self.dual.rays.swap_remove(ray);
                self.slack.swap_remove(ray);
            } else if side.is_lt() {
                self.slack.insert(ray, self.source.rays.len());
            }
        }
        Ok(true)
    }

    fn crossing_edges(&mut self, sides: &[Ordering], width: usize) -> Result<Vec<Edge>, TooLarge> {
        let inside: Vec<usize> = (0..sides.len()).filter(|&ray| sides[ray].is_lt()).collect();
        // An edge lies on at least this many inequalities.
        let shared = width.saturating_sub(self.dual.lines.len() + self.source.lines.len() + 2);
        let max_slack = self.source.rays.len().saturating_sub(shared);
        let mut edges = Vec::new();
        for outside in (0..sides.len()).filter(|&ray| sides[ray].is_gt()) {
            let candidates = near(&self.slack, outside, &inside, max_slack);
            self.spend(inside.len() * self.slack.stride() + candidates.len() * sides.len())?;
            let adjacent = candidates.into_iter().filter(|&ray| self.are_adjacent(outside, ray));
            edges.extend(adjacent.map(|ray| (outside, ray)));
        }
        Ok(edges)
    }

    /// Two rays are adjacent if no third lies on every inequality that both lie on.
    fn are_adjacent(&self, a: usize, b: usize) -> bool {
        let (own, other) = (self.slack.row(a), self.slack.row(b));
        let count = match (own, other) {
            ([own], [other]) => self.slack.count_subsets(&[own | other]),
            _ => self.slack.count_subsets(&SmallVec::<[u64; 8]>::from_iter(
                own.iter().zip(other).map(|(a, b)| a | b),
            )),
        };
        count == 2
    }

    fn crossing(&mut self, (outside, inside): Edge, new: &Sparse) -> Result<Row, TooLarge> {
        let (outside, inside) = (&self.dual.rays[outside], &self.dual.rays[inside]);
        let (beyond, within) = (new.dot(outside), -new.dot(inside));
        let common = beyond.gcd(&within);
        let mut ray = row::combination(
            &within.div_floor(&common),
            outside,
            &beyond.div_floor(&common),
            inside,
        );
        row::normalize(&mut ray);
        let cost = cost(&ray);
        self.spend(16 * cost)?;
        if cost > ray.len() && row::bits(&ray) > MAX_COEFFICIENT_BITS {
            Err(TooLarge)
        } else {
            Ok(ray)
        }
    }

    fn spend(&mut self, work: usize) -> Result<(), TooLarge> {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_WORK { Err(TooLarge) } else { Ok(()) }
    }

    /// The source and the dual, both minimal and canonical.
    ///
    /// An inequality that every ray saturates is an equality. One is redundant if another is
    /// saturated by all the rays that saturate it.
    pub fn finish(mut self) -> (System, System) {
        let slack = self.slack.transposed(self.source.rays.len());
        let is_equality: Vec<bool> =
            slack.iter().map(|rays| rays.iter().all(|&word| word == 0)).collect();
        for (i, inequality) in std::mem::take(&mut self.source.rays).into_iter().enumerate() {
            let own = slack.row(i);
            let replaces = |(j, other): (usize, &[u64])| {
                is_subset(other, own) && !is_equality[j] && (j < i || other != own)
            };
            if is_equality[i]
                || slack.count_subsets(own) == 1
                || !slack.iter().enumerate().any(replaces)
            {
                self.source.push(inequality, is_equality[i]);
            }
        }
        self.source.normalize();
        self.dual.normalize();
        (self.source, self.dual)
    }
}

/// Those of `others` that have, together with `ray`, at most `max_slack` inequalities with slack.
#[multiversion(targets("x86_64+popcnt"))]
fn near(slack: &Incidence, ray: usize, others: &[usize], max_slack: usize) -> Vec<usize> {
    let (own, mut near) = (slack.row(ray), Vec::new());
    for &other in others {
        let count: u32 = own.iter().zip(slack.row(other)).map(|(a, b)| (a | b).count_ones()).sum();
        if count as usize <= max_slack {
            near.push(other);
        }
    }
    near
}

/// The rough cost of arithmetic on a row, in word operations.
fn cost(row: &[Int]) -> usize {
    let is_small = |entry: &Int| entry.to_i64().is_some_and(|word| word.unsigned_abs() < 1 << 31);
    let cost =
        |entry: &Int| if is_small(entry) { 1 } else { 16 + (entry.bits() as usize).pow(2) / 256 };
    row.iter().map(cost).sum()
}

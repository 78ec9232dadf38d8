//! Exact linear algebra on rows of integers, in homogeneous coordinates.
//!
//! Column 0 is the constant of a constraint, or the common denominator of a point; column `k + 1`
//! belongs to the variable at place `k` of a frame. A row stands for all its positive multiples.

use std::cmp::Ordering;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use itertools::Itertools;
use smallvec::SmallVec;

use super::frame::Frame;
use crate::expr::Var;
use crate::expr::linear::Linear;
use crate::int::Int;

/// Copies share their entries until one is changed, since an operation leaves most rows as they are.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row(Rc<[Int]>);

impl Deref for Row {
    type Target = [Int];
    fn deref(&self) -> &[Int] {
        &self.0
    }
}

impl DerefMut for Row {
    fn deref_mut(&mut self) -> &mut [Int] {
        Rc::make_mut(&mut self.0)
    }
}

impl FromIterator<Int> for Row {
    fn from_iter<I: IntoIterator<Item = Int>>(entries: I) -> Row {
        Row(entries.into_iter().collect())
    }
}

/// A row that is about to be multiplied with many others. Most of its entries tend to be 0.
pub struct Sparse<'a> {
    row: &'a [Int],
    /// The columns and values of the other entries, if they all fit machine words.
    words: Option<SmallVec<[(usize, i64); 16]>>,
}

impl<'a> Sparse<'a> {
    pub fn new(row: &'a [Int]) -> Self {
        let mut words = SmallVec::new();
        for (column, entry) in row.iter().enumerate() {
            match entry.to_i64() {
                Some(0) => {}
                Some(word) => words.push((column, word)),
                None => return Sparse { row, words: None },
            }
        }
        Sparse { row, words: Some(words) }
    }

    #[inline]
    pub fn dot_on_words(&self, other: &[Int]) -> Option<i64> {
        let mut sum = 0_i64;
        for &(column, word) in self.words.as_deref()? {
            sum = sum.checked_add(word.checked_mul(other[column].to_i64()?)?)?;
        }
        Some(sum)
    }

    #[inline]
    pub fn dot(&self, other: &[Int]) -> Int {
        self.dot_on_words(other).map_or_else(|| dot(self.row, other), Int::small)
    }

    /// How the product compares with 0.
    #[inline]
    pub fn side(&self, other: &[Int]) -> Ordering {
        self.dot_on_words(other).map_or_else(|| side(self.row, other), |sum| sum.cmp(&0))
    }
}

pub fn zero(width: usize) -> Row {
    (0..width).map(|_| Int::ZERO).collect()
}

pub fn unit(width: usize, column: usize, value: i64) -> Row {
    let mut row = zero(width);
    row[column] = value.into();
    row
}

pub fn of_point<'a>(coordinates: impl Iterator<Item = &'a Int>) -> Row {
    std::iter::once(Int::ONE).chain(coordinates.cloned()).collect()
}

pub fn of_state(frame: &Frame, state: &dyn Fn(Var) -> Int) -> SmallVec<[Int; 8]> {
    std::iter::once(Int::ONE).chain(frame.iter().map(|&var| state(var))).collect()
}

/// The row of a form; `None` if it has a variable outside the frame.
pub fn of_form(frame: &Frame, form: &Linear) -> Option<Row> {
    let mut row = zero(frame.len() + 1);
    row[0] = form.constant.clone();
    for (var, a) in form.terms() {
        row[frame.place(*var)? + 1] = a.clone();
    }
    Some(row)
}

/// The column of `var` and the row of `value`, in a frame that has all their variables.
pub fn of_assignment(frame: &Frame, var: Var, value: &Linear) -> (usize, Row) {
    let column = frame.place(var).map(|place| place + 1);
    column.zip(of_form(frame, value)).expect("the frame was extended to the assignment")
}

pub fn to_form(frame: &Frame, row: &[Int]) -> Linear {
    Linear::new(frame.iter().copied().zip(row[1..].iter().cloned()), row[0].clone())
}

/// Turns rows over `from` into rows over `to`: columns are dropped, or added as 0.
pub fn reframer(from: &Frame, to: &Frame) -> impl Fn(&Row) -> Row + use<> {
    let columns = to.iter().map(|&var| Some(from.place(var)? + 1));
    let columns: SmallVec<[_; 16]> = std::iter::once(Some(0)).chain(columns).collect();
    move |row| columns.iter().map(|column| column.map_or(Int::ZERO, |at| row[at].clone())).collect()
}

/// Whether a row over `frame` has a variable of `part`.
pub fn touches(row: &[Int], frame: &Frame, part: &Frame) -> bool {
    frame.iter().zip(&row[1..]).any(|(&var, a)| !a.is_zero() && part.has(var))
}

/// The sets of variables that some chain of `rows` connects, without those that no row has.
pub fn components<'a>(frame: &Frame, rows: impl Iterator<Item = &'a Row>) -> Vec<Frame> {
    frame.linked_by(rows.map(|row| row[1..].iter().positions(|entry| !entry.is_zero())))
}

pub fn negated(row: &[Int]) -> Row {
    row.iter().map(|a| -a).collect()
}

/// The size of the largest entry.
pub fn bits(row: &[Int]) -> u64 {
    row.iter().map(Int::bits).max().unwrap_or(0)
}

pub fn dot(a: &[Int], b: &[Int]) -> Int {
    let pairs = a.iter().zip(b);
    if let Some(sum) = sum_on_words(pairs.clone()) {
        return sum.into();
    }
    let terms = pairs.filter(|(x, y)| !x.is_zero() && !y.is_zero());
    terms.fold(Int::ZERO, |sum, (x, y)| sum + x * y)
}

#[inline]
fn sum_on_words<'a>(mut pairs: impl Iterator<Item = (&'a Int, &'a Int)>) -> Option<i128> {
    let wide = |value: &Int| value.to_i64().map(i128::from);
    pairs.try_fold(0_i128, |sum, (x, y)| sum.checked_add(wide(x)? * wide(y)?))
}

/// How [`dot`] compares with 0, mostly without big arithmetic.
pub fn side(a: &[Int], b: &[Int]) -> Ordering {
    if let Some(sum) = sum_on_words(a.iter().zip(b)) {
        return sum.cmp(&0);
    }
    let float = |value: &Int| value.to_i64().map_or_else(|| value.to_f64(), |word| word as f64);
    let terms = a.iter().zip(b).map(|(x, y)| float(x) * float(y));
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    // The rounding error is far below this margin. After an overflow, the test fails.
    if sum.abs() > size * 1e-9 { sum.total_cmp(&0.0) } else { dot(a, b).cmp(&Int::ZERO) }
}

/// Divides out the common factor.
pub fn normalize(row: &mut Row) {
    let divisor = divisor_on_words(row).map_or_else(|| divisor(row), Int::from);
    if divisor > Int::ONE {
        *row = row.iter().map(|entry| entry.checked_div(&divisor).unwrap_or_default()).collect();
    }
}

fn divisor_on_words(row: &[Int]) -> Option<u64> {
    let mut divisor = 0;
    for entry in row {
        let mut rest = entry.to_i64()?.unsigned_abs();
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        if divisor == 1 {
            break;
        }
    }
    Some(divisor)
}

fn divisor(row: &[Int]) -> Int {
    // The constant comes last, as it tends to be largest. One step of Euclid's algorithm saves the
    // binary one many when the sizes differ.
    let mut divisor = Int::ZERO;
    for entry in row.iter().rev().filter(|entry| !entry.is_zero()) {
        divisor = divisor.gcd(&entry.modulo(&divisor));
        if divisor == Int::ONE {
            break;
        }
    }
    divisor
}

/// Adds to `row` the multiple of `other` that makes 0 of a linear function, whose values on them
/// are `own` and `theirs`.
pub fn cancel(row: &mut Row, own: &Int, other: &[Int], theirs: &Int) {
    if own.is_zero() {
        return;
    }
    let (scale, times) =
        if theirs.is_negative() { (-theirs, own.clone()) } else { (theirs.clone(), -own) };
    *row = combination(&scale, row, &times, other);
    normalize(row);
}

/// `p·a + q·b`
pub fn combination(p: &Int, a: &[Int], q: &Int, b: &[Int]) -> Row {
    let factors = p.to_i64().zip(q.to_i64());
    let on_words = |x: &Int, y: &Int| {
        let (p, q) = factors?;
        p.checked_mul(x.to_i64()?)?.checked_add(q.checked_mul(y.to_i64()?)?)
    };
    a.iter().zip(b).map(|(x, y)| on_words(x, y).map_or_else(|| p * x + q * y, Int::small)).collect()
}

/// Makes `row[column]` 0 by a multiple of `other`.
pub fn eliminate(row: &mut Row, other: &[Int], column: usize) {
    if !row[column].is_zero() {
        cancel(row, &row[column].clone(), other, &other[column]);
    }
}

/// The last column that is not 0, so that an equality defines its latest variable.
pub fn pivot(row: &[Int]) -> Option<usize> {
    row.iter().rposition(|entry| !entry.is_zero())
}

/// Eliminates from each of `rows` the pivots of a basis in echelon form.
pub fn reduce(rows: &mut [Row], basis: &[Row]) {
    for (other, column) in basis.iter().filter_map(|other| Some((other, pivot(other)?))) {
        rows.iter_mut().for_each(|row| eliminate(row, other, column));
    }
}

/// Gauss–Jordan elimination: leaves the one basis of the same space in reduced echelon form.
pub fn echelon(rows: &mut Vec<Row>) {
    for done in 0..rows.len() {
        let (before, rest) = rows.split_at_mut(done);
        let Some((row, after)) = rest.split_first_mut() else { break };
        let Some(column) = pivot(row) else { continue };
        if row[column].is_negative() {
            *row = negated(row);
        }
        normalize(row);
        before.iter_mut().chain(after).for_each(|other| eliminate(other, row, column));
    }
    rows.retain(|row| pivot(row).is_some());
    rows.sort_unstable_by_key(|row| pivot(row));
}

/// A basis of the rows that are orthogonal to all of `rows`: the equalities that hold of some
/// generators, or the generators of some equalities.
pub fn orthogonal(rows: impl IntoIterator<Item = Row>, width: usize) -> Vec<Row> {
    let mut basis: Vec<Row> = (0..width).map(|column| unit(width, column, 1)).collect();
    for row in rows {
        let row = Sparse::new(&row);
        if let Some(place) = basis.iter().position(|other| row.side(other).is_ne()) {
            let spent = basis.remove(place);
            slide(&mut basis[place..], &spent, &row);
        }
    }
    basis
}

/// Moves each of `rows` along `line` until it is orthogonal to `normal`, which `line` is not.
pub fn slide<'a>(rows: impl IntoIterator<Item = &'a mut Row>, line: &[Int], normal: &Sparse) {
    let crossing = normal.dot(line);
    for row in rows {
        let value = normal.dot(row);
        cancel(row, &value, line, &crossing);
    }
}

/// Rewrites a constraint for after `x = value`, where `x` is at `column` and `value` depends on it.
pub fn substitute(row: &mut Row, column: usize, value: &[Int]) {
    if row[column].is_zero() {
        return;
    }
    let weight = &row[column] * Int::from(value[column].signum());
    *row = combination(&value[column].abs(), row, &-&weight, value);
    row[column] = weight;
    normalize(row);
}

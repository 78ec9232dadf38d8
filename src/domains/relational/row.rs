//! Exact linear algebra on rows of integers, in homogeneous coordinates.
//!
//! Column 0 is the constant of a constraint, or the common denominator of a point; column `k + 1`
//! belongs to the variable at place `k` of a frame. A row stands for all its positive multiples.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::frame::Frame;
use crate::domains::value::Congruence;
use crate::expr::Var;
use crate::expr::linear::Linear;
use crate::int::Int;

pub type Row = Vec<Int>;

pub fn unit(width: usize, column: usize, value: i64) -> Row {
    let mut row = vec![Int::ZERO; width];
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
    let mut row = vec![Int::ZERO; frame.len() + 1];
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

/// A row over `from`, as one over `to`: columns are dropped, or added as 0.
pub fn reframe(row: &[Int], from: &Frame, to: &Frame) -> Row {
    let entry = |&var: &Var| from.place(var).map_or(Int::ZERO, |place| row[place + 1].clone());
    std::iter::once(row[0].clone()).chain(to.iter().map(entry)).collect()
}

/// Whether a row over `frame` has a variable of `part`.
pub fn touches(row: &[Int], frame: &Frame, part: &Frame) -> bool {
    frame.iter().zip(&row[1..]).any(|(&var, a)| !a.is_zero() && part.has(var))
}

/// The sets of variables that some chain of `rows` connects, without those that no row has.
pub fn components<'a>(frame: &Frame, rows: impl Iterator<Item = &'a Row> + Clone) -> Vec<Frame> {
    let together =
        |i: usize, j: usize| rows.clone().any(|row| !row[i + 1].is_zero() && !row[j + 1].is_zero());
    let mut parts = frame.components(together);
    parts.retain(|part| frame.place(part[0]).is_some_and(|place| together(place, place)));
    parts
}

pub fn negated(row: &[Int]) -> Row {
    row.iter().map(|a| -a).collect()
}

/// The size of the largest entry.
pub fn bits(row: &[Int]) -> u64 {
    row.iter().map(Int::bits).max().unwrap_or(0)
}

pub fn dot(a: &[Int], b: &[Int]) -> Int {
    sum_of_products(a.iter().zip(b))
}

pub fn sum_of_products<'a>(pairs: impl Iterator<Item = (&'a Int, &'a Int)> + Clone) -> Int {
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
pub fn normalize(row: &mut [Int]) {
    // The constant comes last, as it tends to be largest. One step of Euclid's algorithm saves the
    // binary one many when the sizes differ.
    let mut divisor = Int::ZERO;
    for entry in row.iter().rev().filter(|entry| !entry.is_zero()) {
        divisor = divisor.gcd(&entry.modulo(&divisor));
        if divisor == Int::ONE {
            return;
        }
    }
    row.iter_mut().for_each(|entry| *entry = entry.checked_div(&divisor).unwrap_or_default());
}

/// Adds to `row` the multiple of `other` that makes 0 of a linear function, whose values on them
/// are `own` and `theirs`.
pub fn cancel(row: &mut [Int], own: &Int, other: &[Int], theirs: &Int) {
    if own.is_zero() {
        return;
    }
    let (scale, times) =
        if theirs.is_negative() { (-theirs, own.clone()) } else { (theirs.clone(), -own) };
    row.iter_mut().zip(other).for_each(|(a, b)| *a = &scale * &*a + &times * b);
    normalize(row);
}

/// Makes `row[column]` 0 by a multiple of `other`.
pub fn eliminate(row: &mut [Int], other: &[Int], column: usize) {
    let own = row[column].clone();
    cancel(row, &own, other, &other[column]);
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
pub fn orthogonal(rows: impl IntoIterator<Item = impl AsRef<[Int]>>, width: usize) -> Vec<Row> {
    let mut basis: Vec<Row> = (0..width).map(|column| unit(width, column, 1)).collect();
    for row in rows {
        let row = row.as_ref();
        if let Some(place) = basis.iter().position(|other| side(other, row).is_ne()) {
            let spent = basis.remove(place);
            slide(&mut basis[place..], &spent, row);
        }
    }
    basis
}

/// Moves each of `rows` along `line` until it is orthogonal to `normal`, which `line` is not.
pub fn slide<'a>(rows: impl IntoIterator<Item = &'a mut Row>, line: &[Int], normal: &[Int]) {
    let crossing = dot(line, normal);
    for row in rows {
        let value = dot(row, normal);
        cancel(row, &value, line, &crossing);
    }
}

/// Rewrites a constraint for after `x = value`, where `x` is at `column` and `value` depends on it.
pub fn substitute(row: &mut [Int], column: usize, value: &[Int]) {
    if row[column].is_zero() {
        return;
    }
    let weight = &row[column] * Int::from(value[column].signum());
    let scale = value[column].abs();
    row.iter_mut().zip(value).for_each(|(a, b)| *a = &scale * &*a - &weight * b);
    row[column] = weight;
    normalize(row);
}

/// Whether equalities in echelon form may have an integer solution.
pub fn is_solvable(equalities: &[Row]) -> bool {
    let fractional =
        |row: &Row| pivot(row).filter(|&column| column == 0 || row[column] != Int::ONE);
    let column = equalities.iter().find_map(fractional);
    column
        .is_none_or(|column| column > 0 && integer_class(equalities, column) != Congruence::BOTTOM)
}

/// The one integer that some equalities in reduced echelon form allow at `column`, if they fix it.
pub fn fixed_value(equalities: &[Row], column: usize) -> Option<Int> {
    let equality =
        equalities.iter().find(|row| pivot(row) == Some(column) && row[column] == Int::ONE)?;
    equality[1..column].iter().all(Int::is_zero).then(|| -&equality[0])
}

/// The values at `column` of the integer solutions of some equalities in reduced echelon form; ⊥ if
/// there is no solution.
pub fn integer_class(equalities: &[Row], column: usize) -> Congruence {
    if equalities.iter().all(|row| row[column].is_zero()) {
        return Congruence::TOP;
    }
    if !equalities.iter().all(|row| pivot(row).is_some_and(|at| at > 0 && row[at] == Int::ONE)) {
        return class_by_steps(equalities, column);
    }
    // With unit pivots, the other variables take any integers, and each pivot is a sum of them.
    equalities.iter().find(|row| pivot(row) == Some(column)).map_or(Congruence::TOP, |row| {
        Congruence::new(row[1..column].iter().fold(Int::ZERO, |all, a| all.gcd(a)), -&row[0])
    })
}

/// The solutions are an origin plus whole multiples of some steps. For each equality, Euclid's
/// algorithm on the steps leaves one that changes its value, and that one is spent on meeting it.
fn class_by_steps(equalities: &[Row], column: usize) -> Congruence {
    const MAX_STEP_BITS: u64 = 4096;
    let width = equalities[0].len();
    let shift = |row: &mut Row, times: &Int, step: &Row| {
        row.iter_mut().zip(step).for_each(|(a, b)| *a = &*a - times * b)
    };
    let mut origin = unit(width, 0, 1);
    let mut steps: Vec<Row> = (1..width).map(|column| unit(width, column, 1)).collect();
    for equality in equalities {
        if steps.iter().chain([equality]).any(|row| bits(&row[1..]) > MAX_STEP_BITS) {
            return Congruence::TOP;
        }
        let (mut spent, mut gain) = (vec![Int::ZERO; width], Int::ZERO);
        for step in &mut steps {
            let mut value = dot(equality, step);
            while let Some(times) = gain.checked_div(&value) {
                shift(&mut spent, &times, step);
                (gain, value) = (value.clone(), gain - times * value);
                std::mem::swap(&mut spent, step);
            }
        }
        steps.retain(|step| pivot(step).is_some());
        let excess = dot(equality, &origin);
        if !excess.modulo(&gain).is_zero() {
            return Congruence::BOTTOM;
        }
        shift(&mut origin, &excess.checked_div(&gain).unwrap_or_default(), &spent);
    }
    let modulus = steps.iter().fold(Int::ZERO, |modulus, step| modulus.gcd(&step[column]));
    Congruence::new(modulus, origin[column].clone())
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn unit_pivots_give_the_classes_that_the_steps_do() {
        for (a, b, c, d) in iproduct!([-4, 0, 1, 6], [-1, 0, 2], [-3, 0, 5], [0, 1, -2]) {
            let mut rows = [[c, a, d, 0, 0], [1, a, b, 2 * b, 1]]
                .map(|row| row.map(Int::small).to_vec())
                .to_vec();
            echelon(&mut rows);
            for column in (1..5).filter(|&column| rows.iter().any(|row| !row[column].is_zero())) {
                assert_eq!(integer_class(&rows, column), class_by_steps(&rows, column), "{rows:?}");
            }
        }
    }
}

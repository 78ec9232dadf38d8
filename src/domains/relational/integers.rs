//! The integer solutions of linear equalities: whether there is one, and each variable's class.

use super::row::{Row, Sparse, pivot, unit, zero};
use crate::domains::value::Congruence;
use crate::int::Int;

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
    if !has_unit_pivots(equalities) {
        return classes_by_steps(equalities).swap_remove(column);
    }
    // With unit pivots, the other variables take any integers, and each pivot is a sum of them.
    equalities.iter().find(|row| pivot(row) == Some(column)).map_or(Congruence::TOP, |row| {
        Congruence::new(row[1..column].iter().fold(Int::ZERO, |all, a| all.gcd(a)), -&row[0])
    })
}

/// [`integer_class`] of every column.
pub fn integer_classes(equalities: &[Row], width: usize) -> Vec<Congruence> {
    match has_unit_pivots(equalities) {
        true => (0..width).map(|column| integer_class(equalities, column)).collect(),
        false => classes_by_steps(equalities),
    }
}

fn has_unit_pivots(equalities: &[Row]) -> bool {
    equalities.iter().all(|row| pivot(row).is_some_and(|at| at > 0 && row[at] == Int::ONE))
}

/// The solutions are an origin plus whole multiples of some steps. For each equality, Euclid's
/// algorithm on the steps leaves only one that changes its value. That one moves the origin onto the
/// equality, and is then dropped.
fn classes_by_steps(equalities: &[Row]) -> Vec<Congruence> {
    const MAX_STEP_BITS: u64 = 4096;
    let width = equalities[0].len();
    let shift = |row: &mut Row, times: &Int, step: &Row| {
        if !times.is_zero() {
            for (a, b) in row.iter_mut().zip(step.iter()).filter(|(_, b)| !b.is_zero()) {
                *a = &*a - times * b;
            }
        }
    };
    let mut origin = unit(width, 0, 1);
    let mut steps: Vec<Row> = (1..width).map(|column| unit(width, column, 1)).collect();
    for equality in equalities {
        let is_huge = |entry: &Int| entry.to_i64().is_none() && entry.bits() > MAX_STEP_BITS;
        if steps.iter().chain([equality]).any(|row| row[1..].iter().any(is_huge)) {
            return vec![Congruence::TOP; width];
        }
        let equality = Sparse::new(equality);
        let (mut spent, mut gain) = (zero(width), Int::ZERO);
        for step in &mut steps {
            let mut value = equality.dot(step);
            while let Some(times) = gain.checked_div(&value) {
                shift(&mut spent, &times, step);
                (gain, value) = (value.clone(), gain - times * value);
                std::mem::swap(&mut spent, step);
            }
        }
        steps.retain(|step| pivot(step).is_some());
        let excess = equality.dot(&origin);
        if !excess.modulo(&gain).is_zero() {
            return vec![Congruence::BOTTOM; width];
        }
        shift(&mut origin, &excess.checked_div(&gain).unwrap_or_default(), &spent);
    }
    let class = |column: usize| {
        let entries = steps.iter().map(|step| &step[column]).filter(|entry| !entry.is_zero());
        let gcd = |all: Int, entry| if all == Int::ONE { all } else { all.gcd(entry) };
        Congruence::new(entries.fold(Int::ZERO, gcd), origin[column].clone())
    };
    (0..width).map(class).collect()
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn unit_pivots_give_the_classes_that_the_steps_do() {
        for (a, b, c, d) in iproduct!([-4, 0, 1, 6], [-1, 0, 2], [-3, 0, 5], [0, 1, -2]) {
            let mut rows = [[c, a, d, 0, 0], [1, a, b, 2 * b, 1]]
                .map(|row| Row::from_iter(row.map(Int::small)))
                .to_vec();
            crate::domains::relational::row::echelon(&mut rows);
            for column in (1..5).filter(|&column| rows.iter().any(|row| !row[column].is_zero())) {
                assert_eq!(
                    integer_class(&rows, column),
                    classes_by_steps(&rows)[column],
                    "{rows:?}"
                );
            }
        }
    }
}

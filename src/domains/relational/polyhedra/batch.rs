//! Many rows laid out by columns, so that their products with one more row are a few vector loops.

use multiversion::multiversion;

use crate::domains::relational::row::{Row, Sparse};
use crate::int::Int;

/// Fewer rows than this are not worth laying out.
const FEW_ROWS: usize = 8;

/// Entries are below this in size, so a sum of up to 256 products fits a machine word.
const LIMIT: u64 = 1 << 27;

pub struct Batch<'a> {
    rows: &'a [Row],
    /// One column after another; empty if the rows are few or an entry is large.
    columns: Vec<i32>,
    signs: Vec<i64>,
}

fn small(entry: &Int) -> Option<i32> {
    entry.to_i64().filter(|word| word.unsigned_abs() < LIMIT).map(|word| word as i32)
}

impl<'a> Batch<'a> {
    pub fn new(rows: &'a [Row]) -> Self {
        let lay_out = || {
            let width = rows.first()?.len();
            (rows.len() >= FEW_ROWS && width <= 256).then_some(())?;
            let mut columns = vec![0; rows.len() * width];
            for (place, row) in rows.iter().enumerate() {
                for (column, entry) in row.iter().enumerate() {
                    columns[column * rows.len() + place] = small(entry)?;
                }
            }
            Some(columns)
        };
        Batch { rows, columns: lay_out().unwrap_or_default(), signs: vec![0; rows.len()] }
    }

    /// For each row, a number with the sign of its product with `other`.
    pub fn signs(&mut self, other: &[Int]) -> &[i64] {
        if self.columns.is_empty() || products(&mut self.signs, &self.columns, other).is_none() {
            let other = Sparse::new(other);
            self.signs
                .iter_mut()
                .zip(self.rows)
                .for_each(|(sign, row)| *sign = other.side(row) as i64);
        }
        &self.signs
    }
}

/// `None` if `other` has a large entry.
#[multiversion(targets("x86_64+avx2"))]
fn products(sums: &mut [i64], columns: &[i32], other: &[Int]) -> Option<()> {
    sums.fill(0);
    for (column, factor) in columns.chunks_exact(sums.len()).zip(other) {
        let factor = i64::from(small(factor)?);
        if factor != 0 {
            sums.iter_mut().zip(column).for_each(|(sum, &entry)| *sum += factor * i64::from(entry));
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domains::relational::row;
    use crate::domains::testing::{generator, seeds};

    #[test]
    fn the_signs_are_those_of_the_exact_products() {
        for seed in seeds(20) {
            let mut draw = generator(seed);
            let scale = Int::power_of_two([0, 22, 24][seed as usize % 3]);
            let mut random_row = || Row::from_iter((0..9).map(|_| draw.integer() * &scale));
            let rows = Vec::from_iter((0..seed).map(|_| random_row()));
            let other = random_row();
            let signs =
                Vec::from_iter(Batch::new(&rows).signs(&other).iter().map(|sign| sign.signum()));
            assert_eq!(
                signs,
                Vec::from_iter(rows.iter().map(|row| row::dot(row, &other).signum()))
            );
        }
    }
}

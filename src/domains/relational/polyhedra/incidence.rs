//! Which rays lie strictly inside which inequalities, as a matrix of bits.

/// Each row is a set of columns.
pub struct Incidence {
    rows: usize,
    /// Words in a row.
    stride: usize,
    words: Vec<u64>,
}

impl Incidence {
    /// Empty sets, with room for one column more than `columns`.
    pub fn new(rows: usize, columns: usize) -> Incidence {
        let stride = columns / 64 + 1;
        Incidence { rows, stride, words: vec![0; rows * stride] }
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.stride..][..self.stride]
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &[u64]> {
        self.words.chunks_exact(self.stride)
    }

    /// How many rows are subsets of `set`. The count stops at 3.
    #[inline]
    pub fn count_subsets(&self, set: &[u64]) -> usize {
        match *set {
            [word] => self.words.iter().filter(|&row| row & !word == 0).take(3).count(),
            _ => self.iter().filter(|row| is_subset(row, set)).take(3).count(),
        }
    }

    #[inline]
    pub fn insert(&mut self, row: usize, column: usize) {
        while column / 64 >= self.stride {
            self.lengthen_rows();
        }
        self.words[row * self.stride + column / 64] |= 1 << (column % 64);
    }

    /// Adds `column`, for which there is room, to each row whose value is not 0.
    pub fn insert_column(&mut self, column: usize, values: &[i64]) {
        let words = self.words.get_mut(column / 64..).unwrap_or_default().iter_mut();
        let set =
            |(word, value): (&mut u64, &i64)| *word |= u64::from(*value != 0) << (column % 64);
        match self.stride {
            1 => words.zip(values).for_each(set),
            stride => words.step_by(stride).zip(values).for_each(set),
        }
    }

    /// Adds to `row` each column whose value is not 0. There is room for them.
    pub fn insert_row(&mut self, row: usize, values: &[i64]) {
        for (word, values) in self.words[row * self.stride..].iter_mut().zip(values.chunks(64)) {
            *word |= values.iter().rfold(0, |bits, value| bits << 1 | u64::from(*value != 0));
        }
    }

    #[cold]
    fn lengthen_rows(&mut self) {
        self.words = self.iter().flat_map(|row| row.iter().copied().chain([0])).collect();
        self.stride += 1;
    }

    pub fn push_empty(&mut self) {
        self.rows += 1;
        self.words.resize(self.rows * self.stride, 0);
    }

    pub fn push_union(&mut self, a: usize, b: usize) {
        self.rows += 1;
        for word in 0..self.stride {
            self.words.push(self.row(a)[word] | self.row(b)[word]);
        }
    }

    /// Removes a row, and puts the last in its place.
    pub fn swap_remove(&mut self, row: usize) {
        self.rows -= 1;
        self.words.copy_within(self.rows * self.stride.., row * self.stride);
        self.words.truncate(self.rows * self.stride);
    }

    pub fn transposed(&self, columns: usize) -> Incidence {
        let mut transposed = Incidence::new(columns, self.rows);
        for (row, words) in self.iter().enumerate() {
            for (place, mut word) in words.iter().copied().enumerate() {
                while word != 0 {
                    transposed.insert(64 * place + word.trailing_zeros() as usize, row);
                    word &= word - 1;
                }
            }
        }
        transposed
    }
}

#[inline]
pub fn is_subset(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a & !b == 0)
}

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

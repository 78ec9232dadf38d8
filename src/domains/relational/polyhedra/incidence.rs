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

    pub fn insert(&mut self, row: usize, column: usize) {
        while column / 64 >= self.stride {
            self.words = self.iter().flat_map(|row| row.iter().copied().chain([0])).collect();
            self.stride += 1;
        }
        self.words[row * self.stride + column / 64] |= 1 << (column % 64);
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
            for column in (0..columns).filter(|column| {
                words.get(column / 64).is_some_and(|word| word >> (column % 64) & 1 == 1)
            }) {
                transposed.words[column * transposed.stride + row / 64] |= 1 << (row % 64);
            }
        }
        transposed
    }
}

#[inline]
pub fn is_subset(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a & !b == 0)
}

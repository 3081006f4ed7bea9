//! Dense Boolean matrices, stored row after row in machine words.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bits {
    rows: usize,
    /// Words per row.
    stride: usize,
    words: Vec<u64>,
}

impl Bits {
    pub fn new(rows: usize, columns: usize) -> Self {
        let stride = columns.div_ceil(64).max(1);
        Self { rows, stride, words: vec![0; rows * stride] }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    /// All the rows, one after another.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.stride..][..self.stride]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.stride..][..self.stride]
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> bool {
        self.words[row * self.stride + column / 64] >> (column % 64) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, row: usize, column: usize) {
        self.words[row * self.stride + column / 64] |= 1 << (column % 64);
    }

    pub fn set_range(&mut self, row: usize, columns: std::ops::Range<usize>) {
        let below = |end: usize, word: usize| {
            !u64::MAX.unbounded_shl(end.saturating_sub(64 * word).min(64) as u32)
        };
        for word in columns.start / 64..columns.end.div_ceil(64) {
            self.words[row * self.stride + word] |=
                below(columns.end, word) & !below(columns.start, word);
        }
    }

    #[inline]
    pub fn clear(&mut self, row: usize, column: usize) {
        self.words[row * self.stride + column / 64] &= !(1 << (column % 64));
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        is_clear(&self.words)
    }

    /// Adds row `from` to row `to`.
    #[inline]
    pub fn add_row(&mut self, to: usize, from: usize) {
        if self.stride == 1 {
            self.words[to] |= self.words[from];
            return;
        }
        let rows = [to, from].map(|row| row * self.stride..(row + 1) * self.stride);
        // They overlap only if they are one row.
        if let Ok([to, from]) = self.words.get_disjoint_mut(rows) {
            combine(to, from, |a, b| a | b);
        }
    }

    /// Combines each word with that of a matrix of the same shape.
    #[inline]
    pub fn combine(&mut self, other: &Bits, operation: impl Fn(u64, u64) -> u64) {
        combine(&mut self.words, &other.words, operation);
    }

    pub fn inhabited_rows(&self) -> impl Iterator<Item = usize> {
        let rows = self.words.chunks_exact(self.stride).enumerate();
        rows.filter(|row| !is_clear(row.1)).map(|row| row.0)
    }

    /// The same, but empty outside the rows of a set.
    pub fn only_rows(&self, set: &[u64]) -> Bits {
        let mut kept = Self { words: vec![0; self.words.len()], ..*self };
        ones(set).for_each(|row| copy(kept.row_mut(row), self.row(row)));
        kept
    }

    /// Clears what is outside the columns of a set.
    pub fn keep_columns(&mut self, set: &[u64]) {
        match *set {
            [only] => self.words.iter_mut().for_each(|word| *word &= only),
            _ => (0..self.rows).for_each(|row| combine(self.row_mut(row), set, |a, b| a & b)),
        }
    }

    /// The transpose of a square matrix.
    pub fn transposed(&self) -> Bits {
        let mut transposed = Bits::new(self.rows, self.rows);
        for row in self.inhabited_rows() {
            ones(self.row(row)).for_each(|column| transposed.set(column, row));
        }
        transposed
    }

    /// Whether a square matrix has a cycle: whether a depth-first search meets its own path.
    pub fn has_cycle(&self) -> bool {
        let (mut seen, mut on_path) = (Bits::new(1, self.rows), Bits::new(1, self.rows));
        let (mut roots, mut path) = (0..self.rows, Vec::new());
        loop {
            let unseen = |(index, (row, seen)): (usize, (&u64, &u64))| {
                ones_of_word(index, row & !seen).next()
            };
            let next = match path.last() {
                Some(&last) => self.row(last).iter().zip(&seen.words).enumerate().find_map(unseen),
                None => roots.find(|&root| !seen.get(0, root)),
            };
            let Some(node) = next else {
                let Some(done) = path.pop() else { return false };
                on_path.clear(0, done);
                continue;
            };
            path.push(node);
            seen.set(0, node);
            on_path.set(0, node);
            if self.row(node).iter().zip(&on_path.words).any(|(row, path)| row & path != 0) {
                return true;
            }
        }
    }

    /// Closes a square matrix under the paths whose inner nodes all satisfy `through`.
    pub fn close(&mut self, through: impl Fn(usize) -> bool) {
        for middle in (0..self.rows).filter(|&middle| through(middle)) {
            match *self.row(middle) {
                ref onward if is_clear(onward) => {}
                [onward] => {
                    let extend = |row: &mut u64| *row |= onward * (*row >> middle & 1);
                    self.words.iter_mut().for_each(extend);
                }
                _ => (0..self.rows).for_each(|row| {
                    if self.get(row, middle) {
                        self.add_row(row, middle);
                    }
                }),
            }
        }
    }
}

#[inline]
pub(crate) fn combine(words: &mut [u64], others: &[u64], operation: impl Fn(u64, u64) -> u64) {
    match (words, others) {
        // Most tests have at most 64 events, and a loop costs more than their one word does.
        ([word], &[other]) => *word = operation(*word, other),
        (words, _) => words.iter_mut().zip(others).for_each(|(a, &b)| *a = operation(*a, b)),
    }
}

#[inline]
pub(crate) fn copy(words: &mut [u64], others: &[u64]) {
    combine(words, others, |_, other| other);
}

#[inline]
pub(crate) fn is_clear(words: &[u64]) -> bool {
    const AT_ONCE: usize = 64;
    match *words {
        [only] => only == 0,
        _ => words.chunks(AT_ONCE).all(|chunk| chunk.iter().fold(0, |any, word| any | word) == 0),
    }
}

#[inline]
pub(crate) fn contains(words: &[u64], index: usize) -> bool {
    words[index / 64] >> (index % 64) & 1 == 1
}

#[inline]
pub(crate) fn count_ones(words: &[u64]) -> usize {
    match words {
        [only] => only.count_ones() as usize,
        _ => words.iter().map(|word| word.count_ones() as usize).sum(),
    }
}

/// The positions of the set bits, in order.
#[inline]
pub(crate) fn ones(words: &[u64]) -> Ones<'_> {
    Ones { words, index: 0, word: words.first().copied().unwrap_or(0) }
}

/// The positions of the set bits of the `index`th word of a row.
#[inline]
pub(crate) fn ones_of_word(index: usize, word: u64) -> Ones<'static> {
    Ones { words: &[], index, word }
}

pub(crate) struct Ones<'a> {
    words: &'a [u64],
    index: usize,
    word: u64,
}

impl Iterator for Ones<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.word == 0 {
            self.index += 1;
            self.word = *self.words.get(self.index)?;
        }
        let bit = self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(self.index * 64 + bit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_a_cycle_where_the_closure_has_a_loop() {
        let (mut random, mut cyclic) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..200 {
            let size = random.usize(1..150);
            let mut edges = Bits::new(size, size);
            (0..size * 2 / 3).for_each(|_| edges.set(random.usize(..size), random.usize(..size)));
            let mut paths = edges.clone();
            paths.close(|_| true);
            assert_eq!(edges.has_cycle(), (0..size).any(|it| paths.get(it, it)), "{edges:?}");
            cyclic += usize::from(edges.has_cycle());
        }
        assert!((40..160).contains(&cyclic), "{cyclic}");
    }
}

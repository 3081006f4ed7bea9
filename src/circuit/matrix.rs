//! Sets and relations whose entries may be undecided.

use std::hash::Hash;
use std::ops::Not;

use super::Lit;
use super::bits::{Bits, contains, count_ones, ones};

/// A truth value that may depend on the execution.
pub(crate) trait Bit: Copy + Eq + Hash + Not<Output = Self> {
    const FALSE: Self;
    const TRUE: Self;
}

impl Bit for Lit {
    const FALSE: Self = Lit::FALSE;
    const TRUE: Self = Lit::TRUE;
}

/// An entry that is neither always true nor always false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell<B> {
    pub column: usize,
    pub bit: B,
}

/// A relation over a universe; a set is a matrix of one row.
///
/// Entries that always hold are plain bits, so the part of a model that no execution changes costs
/// word operations. Only the undecided entries are stored one by one.
#[derive(Clone, Debug)]
pub(crate) struct Matrix<B> {
    must: Bits,
    /// Sorted by row, then column.
    cells: Vec<Cell<B>>,
    /// Where each row starts in `cells`, up to the last row that has any.
    starts: Vec<u32>,
}

impl<B: Bit> Matrix<B> {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self::constant(Bits::new(rows, columns))
    }

    pub fn constant(must: Bits) -> Self {
        Self { must, cells: Vec::new(), starts: Vec::new() }
    }

    /// From entries in any order, no undecided one twice.
    pub fn from_entries(rows: usize, columns: usize, mut entries: Vec<(usize, usize, B)>) -> Self {
        let mut matrix = Self::new(rows, columns);
        let certain = entries.extract_if(.., |entry| entry.2 == B::TRUE);
        certain.for_each(|(row, column, _)| matrix.must.set(row, column));
        entries.sort_unstable_by_key(|&(row, column, _)| (row, column));
        matrix.reserve(entries.len());
        entries.into_iter().for_each(|(row, column, bit)| matrix.push(row, column, bit));
        matrix
    }

    pub fn rows(&self) -> usize {
        self.must.rows()
    }

    pub fn must(&self) -> &Bits {
        &self.must
    }

    /// Bits may be set only where no cell is.
    pub fn must_mut(&mut self) -> &mut Bits {
        &mut self.must
    }

    /// The entries that are true or undecided.
    pub fn may(&self) -> Bits {
        let mut may = self.must.clone();
        self.undecided().for_each(|(row, column, _)| may.set(row, column));
        may
    }

    pub fn is_constant(&self) -> bool {
        self.cells.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.must.is_empty()
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// The number of entries that are not false.
    pub fn entry_count(&self) -> usize {
        count_ones(self.must.words()) + self.cells.len()
    }

    /// No row from this one on has an undecided entry.
    pub fn undecided_rows(&self) -> usize {
        self.starts.len()
    }

    #[inline]
    pub fn cells(&self, row: usize) -> &[Cell<B>] {
        let Some(&start) = self.starts.get(row) else { return &[] };
        let end = self.starts.get(row + 1).map_or(self.cells.len(), |&end| end as usize);
        &self.cells[start as usize..end]
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> B {
        if self.must.get(row, column) {
            return B::TRUE;
        }
        let cells = self.cells(row);
        cells
            .binary_search_by_key(&column, |cell| cell.column)
            .map_or(B::FALSE, |index| cells[index].bit)
    }

    /// The entries of a row that are not false: the true ones, then the undecided.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, B)> {
        let certain = ones(self.must.row(row)).map(|column| (column, B::TRUE));
        certain.chain(self.cells(row).iter().map(|cell| (cell.column, cell.bit)))
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, B)> {
        (0..self.rows())
            .flat_map(move |row| self.row(row).map(move |(column, bit)| (row, column, bit)))
    }

    pub fn undecided(&self) -> impl Iterator<Item = (usize, usize, B)> {
        (0..self.starts.len()).flat_map(move |row| {
            self.cells(row).iter().map(move |cell| (row, cell.column, cell.bit))
        })
    }

    pub fn reserve(&mut self, cells: usize) {
        self.cells.reserve(cells);
    }

    /// Sets an entry that was false. Undecided entries must come in order.
    #[inline(always)]
    pub fn push(&mut self, row: usize, column: usize, bit: B) {
        if bit == B::TRUE {
            self.must.set(row, column);
        } else if bit != B::FALSE {
            if self.starts.len() <= row {
                self.start_rows_up_to(row);
            }
            self.cells.push(Cell { column, bit });
        }
    }

    fn start_rows_up_to(&mut self, row: usize) {
        self.starts.reserve(self.must.rows() - self.starts.len());
        self.starts.resize(row + 1, self.cells.len() as u32);
    }

    /// As `push`, for an entry that may have been true.
    #[inline]
    pub fn replace(&mut self, row: usize, column: usize, bit: B) {
        self.must.clear(row, column);
        self.push(row, column, bit);
    }

    /// The entries of a relation that lead from the first set to the second. A missing one is no
    /// restriction.
    pub fn between(&self, from: Option<&[u64]>, to: Option<&[u64]>) -> Self {
        let mut must = from.map_or_else(|| self.must.clone(), |from| self.must.only_rows(from));
        to.inspect(|to| must.keep_columns(to));
        let mut kept = Self::constant(must);
        kept.reserve(self.cells.len());
        let has = |set: Option<&[u64]>, event| set.is_none_or(|set| contains(set, event));
        for row in (0..self.starts.len()).filter(|&row| has(from, row)) {
            let cells = self.cells(row).iter().filter(|cell| has(to, cell.column));
            cells.for_each(|cell| kept.push(row, cell.column, cell.bit));
        }
        kept
    }

    /// The inverse of a relation.
    pub fn transposed(&self) -> Self {
        let mut transposed = Self::constant(self.must.transposed());
        let Some(&filler) = self.cells.first() else { return transposed };
        let mut ends = vec![0; self.rows()];
        self.cells.iter().for_each(|cell| ends[cell.column] += 1);
        (1..ends.len()).for_each(|row| ends[row] += ends[row - 1]);
        transposed.cells = vec![filler; self.cells.len()];
        for row in (0..self.starts.len()).rev() {
            for cell in self.cells(row) {
                ends[cell.column] -= 1;
                transposed.cells[ends[cell.column] as usize] = Cell { column: row, bit: cell.bit };
            }
        }
        transposed.starts = ends;
        transposed
    }

    pub fn map<C: Bit>(&self, mut convert: impl FnMut(B) -> C) -> Matrix<C> {
        let mut mapped = Matrix::constant(self.must.clone());
        mapped.reserve(self.cells.len());
        self.undecided().for_each(|(row, column, bit)| mapped.push(row, column, convert(bit)));
        mapped
    }
}

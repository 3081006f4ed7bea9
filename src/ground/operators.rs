//! The relational operators, on matrices.
//!
//! An entry speaks of executions in which its own events are present. So only an operator that
//! looks *through* an event, as `;` does, asks for that event's guard.

use super::Algebra;
use super::pace::Pace;
use crate::circuit::bits::{
    Bits, combine, contains, copy, count_ones, is_clear, ones, ones_of_word,
};
use crate::circuit::{Bit, Matrix, vectorised};
use crate::source::{Error, Result};
use crate::universe::{Conditional, Presence};

/// The most undecided entries that the relations of one evaluation may have.
const MAX_CELLS: usize = 50_000_000;

pub(crate) struct Operators<'a, A: Algebra> {
    pub algebra: A,
    pub size: usize,
    pub guards: Vec<A::Bit>,
    pub conditional: Option<&'a Conditional>,
    /// The undecided entries of the results that are being kept.
    pub kept_cells: usize,
    row: Row<A>,
}

/// A row in the making: each entry is the disjunction of what is added to it.
struct Row<A: Algebra> {
    must: Vec<u64>,
    touched: Vec<u64>,
    sums: Vec<A::Sum>,
}

impl<A: Algebra> Row<A> {
    #[inline(always)]
    fn add(&mut self, column: usize, bit: A::Bit) {
        self.touched[column / 64] |= 1 << (column % 64);
        A::add(&mut self.sums[column], bit);
    }

    #[inline(always)]
    fn add_to_each(&mut self, columns: &[u64], bit: A::Bit) {
        for (index, &word) in columns.iter().enumerate() {
            let open = word & !self.must[index];
            self.touched[index] |= open;
            ones_of_word(index, open).for_each(|column| A::add(&mut self.sums[column], bit));
        }
    }

    /// Moves the entries of the `allowed` columns into a row that is still empty.
    #[inline(always)]
    fn finish(
        &mut self,
        algebra: &mut A,
        into: &mut Matrix<A::Bit>,
        row: usize,
        allowed: Option<&[u64]>,
    ) {
        for index in 0..self.must.len() {
            let allowed = allowed.map_or(u64::MAX, |allowed| allowed[index]);
            let (must, touched) =
                (std::mem::take(&mut self.must[index]), std::mem::take(&mut self.touched[index]));
            into.must_mut().row_mut(row)[index] = must & allowed;
            let open = touched & !must & allowed;
            ones_of_word(index, touched & !open)
                .for_each(|column| A::discard(&mut self.sums[column]));
            ones_of_word(index, open)
                .for_each(|column| into.push(row, column, algebra.total(&mut self.sums[column])));
        }
    }
}

impl<'a, A: Algebra> Operators<'a, A> {
    pub fn new(algebra: A, presence: &'a Presence) -> Self {
        let size = presence.guards.len();
        let words = vec![0; size.div_ceil(64).max(1)];
        let row = Row { must: words.clone(), touched: words, sums: vec![A::Sum::default(); size] };
        let guards = presence.guards.iter().map(|&guard| algebra.lift(guard)).collect();
        Self {
            algebra,
            size,
            guards,
            conditional: presence.conditional.as_ref(),
            kept_cells: 0,
            row,
        }
    }

    /// Fails once time or room has run out, given the size of the result in the making.
    #[inline(always)]
    pub fn check_limits(&self, cells: usize) -> Result<()> {
        if self.kept_cells + cells > MAX_CELLS {
            return Err(too_many_cells());
        }
        self.algebra.check_limits()
    }

    /// Whether `event` is present whenever `known` is.
    #[inline(always)]
    pub fn is_implied(&self, event: usize, known: usize) -> bool {
        self.conditional
            .is_none_or(|it| it.implies.get(known, event) || self.guards[event] == A::Bit::TRUE)
    }

    /// `bit`, and `event` is present, given that `known` is.
    #[inline(always)]
    pub fn with_presence(&mut self, bit: A::Bit, event: usize, known: usize) -> A::Bit {
        if self.is_implied(event, known) { bit } else { self.algebra.and(bit, self.guards[event]) }
    }

    pub fn union(&mut self, operands: &[&Matrix<A::Bit>]) -> Matrix<A::Bit> {
        let mut must = operands[0].must().clone();
        operands[1..].iter().for_each(|operand| must.combine(operand.must(), |a, b| a | b));
        let mut union = Matrix::constant(must);
        let open: smallvec::SmallVec<[_; 8]> =
            operands.iter().filter(|operand| !operand.is_constant()).collect();
        union.reserve(open.iter().map(|operand| operand.cell_count()).sum());
        for row in 0..open.iter().map(|operand| operand.undecided_rows()).max().unwrap_or(0) {
            let mut cells = open.iter().flat_map(|operand| operand.cells(row)).peekable();
            if cells.peek().is_some() {
                cells.for_each(|cell| self.row.add(cell.column, cell.bit));
                copy(&mut self.row.must, union.must().row(row));
                self.row.finish(&mut self.algebra, &mut union, row, None);
            }
        }
        union
    }

    /// `a & b`, or `a \ b` if `negated`.
    pub fn filter(
        &mut self,
        a: &Matrix<A::Bit>,
        b: &Matrix<A::Bit>,
        negated: bool,
    ) -> Matrix<A::Bit> {
        let mut must = a.must().clone();
        must.combine(b.must(), |a, b| if negated { a & !b } else { a & b });
        let mut result = Matrix::constant(must);
        let signed = |bit: A::Bit| if negated { !bit } else { bit };
        for row in 0..a.undecided_rows().max(b.undecided_rows()) {
            let mut others =
                b.cells(row).iter().filter(|cell| a.must().get(row, cell.column)).peekable();
            for cell in a.cells(row) {
                while let Some(other) = others.next_if(|other| other.column < cell.column) {
                    result.replace(row, other.column, signed(other.bit));
                }
                result.push(
                    row,
                    cell.column,
                    self.algebra.and(cell.bit, signed(b.get(row, cell.column))),
                );
            }
            others.for_each(|other| result.replace(row, other.column, signed(other.bit)));
        }
        result
    }

    pub fn sequence(&mut self, a: &Matrix<A::Bit>, b: &Matrix<A::Bit>) -> Result<Matrix<A::Bit>> {
        vectorised(
            #[inline(always)]
            || self.compose(a, b),
        )
    }

    #[inline(always)]
    fn compose(&mut self, a: &Matrix<A::Bit>, b: &Matrix<A::Bit>) -> Result<Matrix<A::Bit>> {
        let mut result = Matrix::new(self.size, self.size);
        if a.is_constant() && b.is_constant() && self.conditional.is_none() {
            for row in 0..self.size {
                let into = result.must_mut().row_mut(row);
                ones(a.must().row(row))
                    .for_each(|middle| combine(into, b.must().row(middle), |a, b| a | b));
                if row % 64 == 63 {
                    self.check_limits(0)?;
                }
            }
            return Ok(result);
        }
        result.reserve(a.cell_count().max(b.cell_count()));
        let mut pace = Pace::start(&self.algebra);
        let width = |middle| count_ones(b.must().row(middle)) + b.cells(middle).len();
        let steps = |row| a.row(row).map(|(middle, _)| width(middle)).sum::<usize>();
        for row in 0..self.size {
            let certain = a.must().row(row);
            if a.cells(row).is_empty() && is_clear(certain) {
                continue;
            }
            // Certain entries first: they make work on undecided ones needless.
            for middle in ones(certain) {
                if self.is_implied(middle, row) {
                    combine(&mut self.row.must, b.must().row(middle), |a, b| a | b);
                }
            }
            for middle in ones(certain) {
                if self.is_implied(middle, row) {
                    b.cells(middle).iter().for_each(|cell| self.row.add(cell.column, cell.bit));
                } else {
                    self.step_through_conditional(A::Bit::TRUE, middle, b);
                }
            }
            for first in a.cells(row) {
                if self.is_implied(first.column, row) {
                    self.step(first.bit, first.column, b);
                } else {
                    self.step_through_conditional(first.bit, first.column, b);
                }
            }
            let allowed = self.conditional.map(|it| it.compatible.row(row));
            self.row.finish(&mut self.algebra, &mut result, row, allowed);
            self.check_limits(result.cell_count())?;
            pace.advance(&self.algebra, || steps(row), || (row + 1..self.size).map(steps).sum())?;
        }
        Ok(result)
    }

    #[inline(always)]
    fn step(&mut self, first: A::Bit, middle: usize, then: &Matrix<A::Bit>) {
        self.row.add_to_each(then.must().row(middle), first);
        for cell in then.cells(middle) {
            self.row.add(cell.column, self.algebra.and(first, cell.bit));
        }
    }

    /// The middle event's guard is needed only towards targets that do not imply it.
    fn step_through_conditional(&mut self, first: A::Bit, middle: usize, then: &Matrix<A::Bit>) {
        let implying = self.conditional.map_or(&[][..], |it| it.implied_by.row(middle));
        let guarded = self.algebra.and(first, self.guards[middle]);
        let towards = |column: usize| if contains(implying, column) { first } else { guarded };
        ones(then.must().row(middle)).for_each(|column| self.row.add(column, towards(column)));
        for cell in then.cells(middle) {
            self.row.add(cell.column, self.algebra.and(towards(cell.column), cell.bit));
        }
    }

    /// `[from] ; relation ; [to]`, where a missing set is no restriction.
    pub fn restrict(
        &mut self,
        from: Option<&Matrix<A::Bit>>,
        relation: &Matrix<A::Bit>,
        to: Option<&Matrix<A::Bit>>,
    ) -> Matrix<A::Bit> {
        let plain = to.is_none_or(Matrix::is_constant);
        if plain && from.is_none_or(Matrix::is_constant) {
            let [from, to] = [from, to].map(|set| set.map(|set| set.must().row(0)));
            return relation.between(from, to);
        }
        let mut result = Matrix::new(self.size, self.size);
        result.reserve(relation.cell_count());
        let member =
            |set: Option<&Matrix<A::Bit>>, event| set.map_or(A::Bit::TRUE, |set| set.get(0, event));
        for row in 0..self.size {
            let source = member(from, row);
            if source == A::Bit::TRUE && plain {
                let into = result.must_mut().row_mut(row);
                copy(into, relation.must().row(row));
                to.inspect(|to| combine(into, to.must().row(0), |a, b| a & b));
                let kept = relation
                    .cells(row)
                    .iter()
                    .filter(|cell| to.is_none_or(|to| to.must().get(0, cell.column)));
                kept.for_each(|cell| result.push(row, cell.column, cell.bit));
            } else if source != A::Bit::FALSE {
                for (column, bit) in relation.row(row) {
                    let ends = self.algebra.and(source, member(to, column));
                    self.row.add(column, self.algebra.and(ends, bit));
                }
                self.row.finish(&mut self.algebra, &mut result, row, None);
            }
        }
        result
    }

    pub fn product(&mut self, a: &Matrix<A::Bit>, b: &Matrix<A::Bit>) -> Matrix<A::Bit> {
        let mut result = Matrix::new(self.size, self.size);
        for row in ones(a.may().row(0)) {
            match a.get(0, row) {
                first if first == A::Bit::TRUE => copy(&mut self.row.must, b.must().row(0)),
                first => self.row.add_to_each(b.must().row(0), first),
            }
            b.cells(0).iter().for_each(|cell| {
                self.row.add(cell.column, self.algebra.and(a.get(0, row), cell.bit))
            });
            let allowed = self.conditional.map(|it| it.compatible.row(row));
            self.row.finish(&mut self.algebra, &mut result, row, allowed);
        }
        result
    }

    pub fn identity(&mut self, set: &Matrix<A::Bit>) -> Matrix<A::Bit> {
        let mut result = Matrix::new(self.size, self.size);
        set.row(0).for_each(|(event, bit)| result.push(event, event, bit));
        result
    }

    /// The domain of a relation, or its range.
    pub fn project(&mut self, relation: &Matrix<A::Bit>, onto_range: bool) -> Matrix<A::Bit> {
        for (row, column, bit) in relation.entries() {
            let (kept, hidden) = if onto_range { (column, row) } else { (row, column) };
            let bit = self.with_presence(bit, hidden, kept);
            self.row.add(kept, bit);
        }
        let mut result = Matrix::new(1, self.size);
        self.row.finish(&mut self.algebra, &mut result, 0, None);
        result
    }

    pub fn select(
        &mut self,
        condition: A::Bit,
        then: &Matrix<A::Bit>,
        otherwise: &Matrix<A::Bit>,
    ) -> Matrix<A::Bit> {
        let mut may: Bits = then.may();
        may.combine(&otherwise.may(), |a, b| a | b);
        let mut result = Matrix::new(then.rows(), self.size);
        for (row, column) in
            (0..then.rows()).flat_map(|row| ones(may.row(row)).map(move |column| (row, column)))
        {
            result.push(
                row,
                column,
                self.algebra.select(condition, then.get(row, column), otherwise.get(row, column)),
            );
        }
        result
    }

    /// Whether an execution has one of these entries of a relation.
    pub fn any_pair(&mut self, entries: impl Iterator<Item = (usize, usize, A::Bit)>) -> A::Bit {
        let mut sum = A::Sum::default();
        for (row, column, bit) in entries {
            let bit = self.with_presence(bit, column, row);
            A::add(&mut sum, self.algebra.and(bit, self.guards[row]));
        }
        self.algebra.total(&mut sum)
    }

    /// Whether a set or a relation has a member.
    pub fn is_inhabited(&mut self, matrix: &Matrix<A::Bit>) -> A::Bit {
        let is_set = matrix.rows() == 1;
        self.any_pair(
            matrix
                .entries()
                .map(|(row, column, bit)| (if is_set { column } else { row }, column, bit)),
        )
    }
}

#[cold]
fn too_many_cells() -> Error {
    Error::limit(format!("the model's relations have more than {MAX_CELLS} undecided entries"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::Circuit;
    use crate::ground::Symbolic;
    use crate::qbf::Solver;
    use crate::source::Deadline;

    /// The error, if any, from `r ; r` where all of `r` is undecided.
    fn refusal(size_limit: usize, kept_cells: usize) -> Option<String> {
        const EVENTS: usize = 4;
        let (mut circuit, deadline) = (Circuit::default(), Deadline::after(None));
        let mut relation = Matrix::constant(Bits::new(EVENTS, EVENTS));
        for cell in 0..EVENTS * EVENTS {
            relation.push(cell / EVENTS, cell % EVENTS, circuit.input());
        }
        let (circuit, solver) = (&mut circuit, &mut Solver::new(deadline));
        let algebra =
            Symbolic { circuit, solver, choices: &[], constraints: &[], deadline, size_limit };
        let presence = Presence::certain(EVENTS);
        let mut operators = Operators { kept_cells, ..Operators::new(algebra, &presence) };
        operators.sequence(&relation, &relation).err().map(|error| error.to_string())
    }

    #[test]
    fn an_operator_stops_at_either_limit() {
        assert_eq!(refusal(1000, 0), None);
        assert!(refusal(50, 0).unwrap().contains("more than 50 gates"));
        assert!(refusal(1000, MAX_CELLS - 1).unwrap().contains("undecided entries"));
    }
}

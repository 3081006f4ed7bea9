//! Final states: their order, their typed values and their text.

use std::fmt::{self, Write};
use std::ops::Range;

use smallvec::SmallVec;

use super::Style;
use super::faults::Faults;
use super::sorted::{Row, SortedStates};
use crate::cores::Cores;
use crate::explore::StateSet;
use crate::program::{
    Claim, Column, Equality, Integer, Notation, Program, Scalar, Side, Speller, Word,
};

/// The final states of a test, sorted.
#[derive(Clone, Debug)]
pub(super) struct States {
    pub columns: Vec<Column>,
    rows: SortedStates,
    symbols: Vec<String>,
    word: Word,
    /// Those that may help to write them.
    pub cores: Cores,
}

/// The final values of the places that a test shows. It displays as a line of herd7's output.
#[derive(Clone, Copy)]
pub struct State<'a> {
    states: &'a States,
    row: Row<'a>,
}

/// A point in a state: how many columns, cells and bytes of text come before it.
#[derive(Clone, Copy, Default)]
struct Mark {
    column: usize,
    cell: usize,
    length: usize,
}

/// The final value of a register or a memory location.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FinalValue {
    /// A number, as its declared type reads it.
    Integer(i128),
    /// The address of a location or a code label, as herd7 prints it: `x`, or `x+8`.
    Address(String),
    /// A value out of thin air. Equal numbers within a state stand for equal values.
    Unknown(u32),
    /// The elements of an array.
    Array(Vec<FinalValue>),
    /// A page-table entry, a tag or an instruction, as herd7 prints it: `(oa:PA(x), valid:0)`, `:red`
    /// or `instr:"B .+8"`.
    Symbolic(String),
}

impl States {
    pub fn new(program: &Program, columns: Vec<Column>, found: StateSet) -> Self {
        let symbols = program.symbols.clone();
        let rows = SortedStates::new(found, &columns, &symbols);
        Self { columns, rows, symbols, word: program.word, cores: Cores::default() }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = State<'_>> {
        self.rows.iter().map(|row| State { states: self, row })
    }

    /// Appends a line for each state with one of these numbers. In their order most of a line is
    /// the same as the last, and that part is kept.
    pub fn push_lines(&self, text: &mut String, numbers: Range<usize>, style: Style) {
        let (mut line, mut marks, mut last) = (String::new(), Vec::<Mark>::new(), None);
        for row in numbers.map(|number| self.rows.get(number)) {
            let agreed = last.replace(row).map_or(0, |last| row.agreement(last));
            marks.truncate(marks.partition_point(|mark| mark.cell <= agreed));
            State { states: self, row }.push_rest(&mut line, &mut marks, style);
            text.push_str(&line);
            text.push('\n');
        }
    }

    /// Appends a constant of the condition, which has no declared type.
    pub fn push_constant(&self, line: &mut String, scalar: Scalar, hexadecimal: bool) {
        self.push(line, scalar, Integer { bits: self.word.bits(), signed: true }, hexadecimal);
    }

    fn push(&self, line: &mut String, scalar: Scalar, integer: Integer, hexadecimal: bool) {
        let written = match scalar {
            Scalar::Int(n) if hexadecimal => write!(line, "{:#x}", integer.mask(n)),
            // Nearly every value is one digit, and a million states have many values.
            Scalar::Int(n @ 0..=9) => line.write_char(char::from(b'0' + n as u8)),
            Scalar::Int(n) => write!(line, "{}", integer.read(n)),
            _ => write!(line, "{}", self.speller().scalar(scalar)),
        };
        written.expect("writing to a string cannot fail");
    }

    fn value(&self, scalar: Scalar, integer: Integer) -> FinalValue {
        match scalar {
            Scalar::Int(n) => FinalValue::Integer(integer.read(n)),
            Scalar::Unknown(read) => FinalValue::Unknown(read.0),
            Scalar::Address(_) | Scalar::Invalid => {
                FinalValue::Address(self.speller().scalar(scalar).to_string())
            }
            _ => FinalValue::Symbolic(self.speller().scalar(scalar).to_string()),
        }
    }

    pub fn speller(&self) -> Speller<'_> {
        Speller(&self.symbols)
    }
}

impl<'a> State<'a> {
    /// Each place, named as in `0:r1`, `x` or `v[1]`, with its value.
    pub fn values(self) -> impl Iterator<Item = (&'a str, FinalValue)> {
        self.places().map(move |(column, scalars)| {
            let value = |&scalar| self.states.value(scalar, column.integer);
            let value = match &scalars[..] {
                [single] => value(single),
                elements => FinalValue::Array(elements.iter().map(value).collect()),
            };
            (column.name.as_str(), value)
        })
    }

    /// The faults that the test asks about, as in `Fault(P0:L0,x)`: each that happened with `true`,
    /// then each pattern that none matches with `false`.
    pub fn faults(self) -> Vec<(String, bool)> {
        let faults = self.recorded_faults();
        faults
            .happened()
            .map(|it| (it, true))
            .chain(faults.unmatched().map(|it| (it, false)))
            .collect()
    }

    fn recorded_faults(self) -> Faults<'a> {
        let records = self.entries().filter(|entry| entry.0.is_of_faults());
        Faults::new(records.map(|(column, values)| (column, values[0])), self.states.speller())
    }

    /// Keeps a line as far as the last of `marks`, and adds the rest, with a mark after each place.
    fn push_rest(self, line: &mut String, marks: &mut Vec<Mark>, style: Style) {
        let start = marks.last().copied().unwrap_or_default();
        line.truncate(start.length);
        for (column, scalars, end) in
            self.entries_from(start).filter(|entry| !entry.0.is_of_faults())
        {
            if !line.is_empty() {
                line.push(' ');
            }
            push_name(line, column, column.notation == Notation::Memory && !style.bare_locations);
            line.push('=');
            let push = |line: &mut String, scalar| {
                self.states.push(line, scalar, column.integer, style.hexadecimal);
            };
            match &scalars[..] {
                &[single] => push(line, single),
                elements => push_list(line, elements, push),
            }
            line.push(';');
            marks.push(Mark { length: line.len(), ..end });
        }
        if self.states.columns.last().is_some_and(Column::is_of_faults) {
            self.recorded_faults().push_to(line);
        }
    }

    /// An equality on a place that is not shown is false.
    pub(super) fn satisfies(self, claim: &Claim<Equality>) -> bool {
        match claim {
            Claim::Atom(equality) => self.has(equality).unwrap_or(false),
            Claim::Not(operand) => !self.satisfies(operand),
            Claim::And(operands) => operands.iter().all(|operand| self.satisfies(operand)),
            Claim::Or(operands) => operands.iter().any(|operand| self.satisfies(operand)),
            Claim::Implies(sides) => !self.satisfies(&sides[0]) || self.satisfies(&sides[1]),
        }
    }

    pub(super) fn has(self, equality: &Equality) -> Option<bool> {
        let entry = |index: usize| {
            let earlier = self.states.columns[..index].iter().filter(|column| column.shown);
            let start = Mark { column: index, cell: earlier.map(|it| it.width).sum(), length: 0 };
            let (column, scalars, end) = self.entries_from(start).next()?;
            (end.column == index + 1).then_some((column, scalars))
        };
        let (column, left) = entry(equality.column)?;
        let right = match &equality.equals {
            Side::Scalar(scalar) => std::slice::from_ref(scalar),
            Side::List(scalars) => scalars,
            Side::Column(other) => return Some(left == entry(*other)?.1),
        };
        let value = |&scalar| self.states.value(scalar, column.integer);
        Some(left.iter().map(value).eq(right.iter().map(value)))
    }

    fn places(self) -> impl Iterator<Item = (&'a Column, SmallVec<[Scalar; 1]>)> {
        self.entries().filter(|entry| !entry.0.is_of_faults())
    }

    fn entries(self) -> impl Iterator<Item = (&'a Column, SmallVec<[Scalar; 1]>)> {
        self.entries_from(Mark::default()).map(|(column, scalars, _)| (column, scalars))
    }

    /// Each with the mark that follows it.
    fn entries_from(
        self,
        start: Mark,
    ) -> impl Iterator<Item = (&'a Column, SmallVec<[Scalar; 1]>, Mark)> {
        let columns = self.states.columns.iter().enumerate().skip(start.column);
        let mut cell = start.cell;
        columns.filter(|(_, column)| column.shown).filter_map(move |(index, column)| {
            cell += column.width;
            let mut scalars = SmallVec::new();
            for cell in cell - column.width..cell {
                scalars.push(self.row.get(cell)?);
            }
            Some((column, scalars, Mark { column: index + 1, cell, length: 0 }))
        })
    }
}

impl fmt::Display for State<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = String::new();
        self.push_rest(&mut line, &mut Vec::new(), Style::default());
        out.write_str(&line)
    }
}

impl fmt::Debug for State<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map().entries(self.values()).finish()
    }
}

pub(super) fn push_name(line: &mut String, column: &Column, bracketed: bool) {
    if bracketed {
        line.push('[');
    }
    line.push_str(&column.name);
    if bracketed {
        line.push(']');
    }
}

pub(super) fn push_list(
    line: &mut String,
    elements: &[Scalar],
    push: impl Fn(&mut String, Scalar),
) {
    for (index, &element) in elements.iter().enumerate() {
        line.push(if index == 0 { '{' } else { ',' });
        push(line, element);
    }
    line.push('}');
}

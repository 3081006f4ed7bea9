//! Parses the code section into one column of cells per thread.

use super::advice;
use super::labels::{Part, Position};
use super::lexer::{self, Token, TokenKind};
use crate::litmus::Test;
use crate::program::ThreadId;
use crate::source::{Error, Result, Span};

struct Row {
    cells: Vec<Cell>,
    span: Span,
}

pub(crate) struct Cell {
    pub labels: Vec<Span>,
    /// Empty if the cell has no instruction.
    pub statement: Vec<Token>,
}

pub(super) struct Column {
    pub start: Position,
    pub heading: Span,
    /// The tags in a heading such as `P0:a,b`.
    pub tags: Vec<Span>,
    pub cells: Vec<Cell>,
}

pub(super) fn columns(test: &Test) -> Result<Vec<Column>> {
    let tokens = lexer::tokens(&test.source.text, test.code)?;
    let last = tokens.last().map_or(test.code, |token| token.span);
    let rows = tokens.split_inclusive(|token| token.kind == TokenKind::Semicolon).map(Row::new);
    let mut rows = rows.collect::<Result<Vec<_>>>()?.into_iter().filter(|row| !row.is_blank());
    let heading =
        rows.next().ok_or_else(|| Error::at(last, "expected threads, as in `P0 | P1 ;`"))?;
    let mut columns = Vec::new();
    for cell in &heading.cells {
        columns.push(Column::headed(cell, &columns, heading.span, test)?);
    }
    for Row { cells, span } in rows {
        if cells.len() != columns.len() {
            let (found, threads) = (cells.len(), columns.len());
            let message = format!("expected a cell for each of {threads} threads, found {found}");
            return Err(Error::at(span, message).note(advice::on_row(span, found > threads, test)));
        }
        for (column, cell) in columns.iter_mut().zip(cells) {
            column.cells.push(cell);
        }
    }
    Ok(columns)
}

impl Cell {
    /// What the tokens after the labels mean is for the architecture to say.
    fn new(mut tokens: &[Token]) -> Result<Self> {
        let mut labels = Vec::new();
        while let [label, colon, rest @ ..] = tokens
            && (label.kind, colon.kind) == (TokenKind::Word, TokenKind::Colon)
        {
            labels.push(label.span);
            tokens = rest;
        }
        match tokens.first().filter(|first| first.kind == TokenKind::Colon) {
            Some(colon) => Err(Error::at(colon.span, "expected a label before `:`")),
            None => Ok(Self { labels, statement: tokens.to_vec() }),
        }
    }

    pub(super) fn aligns_to_page(&self, test: &Test) -> bool {
        matches!(self.statement[..], [word] if test.text(word.span) == ".pagealign")
    }

    /// The statement, with a space only after its mnemonic and between words.
    pub(super) fn text(&self, test: &Test) -> String {
        let mut text = String::new();
        let mut follows_word = false;
        for (index, token) in self.statement.iter().enumerate() {
            let is_word = token.kind != TokenKind::Punctuation;
            if index == 1 || follows_word && is_word {
                text.push(' ');
            }
            text += test.text(token.span);
            follows_word = is_word;
        }
        text
    }
}

impl Row {
    /// From at least one token.
    fn new(tokens: &[Token]) -> Result<Self> {
        let (first, last) = (tokens[0], tokens[tokens.len() - 1]);
        let is_ended = last.kind == TokenKind::Semicolon;
        let inside = &tokens[..tokens.len() - usize::from(is_ended)];
        let cells = inside.split(|token| token.kind == TokenKind::Bar).map(Cell::new);
        let row = Self { cells: cells.collect::<Result<_>>()?, span: first.span.to(last.span) };
        is_ended
            .then_some(row)
            .ok_or_else(|| Error::at(last.span, "expected `;` at the end of the row"))
    }

    fn is_blank(&self) -> bool {
        matches!(&self.cells[..], [cell] if cell.labels.is_empty() && cell.statement.is_empty())
    }
}

impl Column {
    /// Those of all its statements.
    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.cells.iter().flat_map(|cell| &cell.statement)
    }

    fn headed(cell: &Cell, before: &[Column], row: Span, test: &Test) -> Result<Self> {
        let (name, tags) = match (&cell.labels[..], &cell.statement[..]) {
            ([], [name]) => (name.span, &[][..]),
            (&[name], tags) => (name, tags),
            (_, statement) => (statement.first().map_or(row, |token| token.span), &[][..]),
        };
        let (text, part) = match test.text(name).strip_suffix(".F") {
            Some(thread) => (thread, Part::Handler),
            None => (test.text(name), Part::Main),
        };
        let mains = before.iter().rfind(|column| column.start.part == Part::Main);
        let next = mains.map_or(0, |last| last.start.thread.0 + 1);
        let number = text.strip_prefix('P').and_then(|number| number.parse().ok());
        let number = number.filter(|&number| number == next || part == Part::Handler);
        let Some(number) = number.filter(|_| !cell.labels.is_empty() || cell.statement.len() == 1)
        else {
            return Err(Error::at(name, format!("expected the heading `P{next}`"))
                .note("the first row names the threads in order, as in `P0 | P1 ;`"));
        };
        let start = Position { part, ..Position::start(ThreadId(number)) };
        if part == Part::Handler && before.iter().any(|column| column.start == start) {
            return Err(Error::at(name, format!("P{number} has a handler already")));
        }
        let tags = tags.iter().filter(|token| test.text(token.span) != ",").map(|token| {
            (token.kind == TokenKind::Word)
                .then_some(token.span)
                .ok_or_else(|| Error::at(token.span, "expected a tag of the thread"))
        });
        Ok(Self { start, heading: name, tags: tags.collect::<Result<_>>()?, cells: Vec::new() })
    }
}

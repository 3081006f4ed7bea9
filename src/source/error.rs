//! The error that every stage reports.

use std::fmt;
use std::sync::Arc;

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term;

use super::{Source, Span};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a model or a test has no answer. It displays with its file, line and underlined span.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    span: Option<Span>,
    source: Option<Arc<Source>>,
    notes: Vec<String>,
    cause: Cause,
}

/// What an error is due to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Input,
    Timeout,
    Bug,
}

/// Where an error is. Lines and columns count from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        let (message, cause) = (message.into(), Cause::Input);
        Self(Box::new(Details { message, span: None, source: None, notes: Vec::new(), cause }))
    }

    pub(crate) fn at(span: Span, message: impl Into<String>) -> Self {
        Self::new(message).or_at(span)
    }

    /// Gives the error a place, unless it has one.
    pub(crate) fn or_at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    pub(crate) fn because(mut self, cause: Cause) -> Self {
        self.0.cause = cause;
        self
    }

    /// Says what the error is about, unless its place shows that.
    pub(crate) fn about(mut self, subject: &str) -> Self {
        if self.0.source.is_none() {
            self.0.message = format!("{subject}: {}", self.0.message);
        }
        self
    }

    /// Adds "did you mean" if one of `known` is close to `name`.
    pub(crate) fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, known) {
            Some(nearest) => self.note(format!("did you mean `{nearest}`?")),
            None => self,
        }
    }

    /// Resolves the span against its owner's files, unless an inner stage has done so.
    pub(crate) fn within(mut self, files: &[Arc<Source>]) -> Self {
        if let (None, Some(span)) = (&self.0.source, self.0.span) {
            self.0.source = files.get(span.file.0 as usize).cloned();
        }
        self
    }

    /// [`Error::within`], for an owner of one file.
    pub(crate) fn in_file(self, file: &Arc<Source>) -> Self {
        self.within(std::slice::from_ref(file))
    }

    pub(crate) fn cause(&self) -> Cause {
        self.0.cause
    }

    pub(crate) fn notes(&self) -> &[String] {
        &self.0.notes
    }

    pub(crate) fn position(&self) -> Option<Position<'_>> {
        let source = self.0.source.as_ref()?;
        let before = source.text.get(..self.0.span?.range().start)?;
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        Some(Position { file: &source.name, line, column })
    }

    /// Whether the test ran out of time.
    pub fn is_timeout(&self) -> bool {
        self.cause() == Cause::Timeout
    }

    /// What went wrong, in one line and without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, span, source, notes, .. } = &*self.0;
        let mut diagnostic = Diagnostic::error().with_message(message).with_notes(notes.clone());
        let mut file = SimpleFile::new("", "");
        if let (Some(span), Some(source)) = (span, source) {
            diagnostic = diagnostic.with_label(Label::primary((), span.range()));
            file = SimpleFile::new(&source.name, &source.text);
        }
        match term::emit_into_string(&term::Config::default(), &file, &diagnostic) {
            Ok(text) => out.write_str(text.trim_end()),
            Err(_) => write!(out, "error: {message}"),
        }
    }
}

impl std::error::Error for Error {}

/// The known name that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    known
        .into_iter()
        .map(|candidate| {
            (strsim::damerau_levenshtein(&lower, &candidate.to_lowercase()), candidate)
        })
        .filter(|&(distance, _)| distance <= name.len().div_ceil(3))
        .min()
        .map(|(_, candidate)| candidate)
}

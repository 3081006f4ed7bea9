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
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details { message, span: None, source: None, notes: Vec::new() }))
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

    /// What went wrong, in one line and without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, span, source, notes } = &*self.0;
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

//! From text to syntax.

use super::grammar;
use super::lexer::tokens;
use super::syntax::{Function, Macro};
use crate::source::{FileId, Group, Result, Span, syntax_error};

#[rustfmt::skip]
const GROUPS: &[Group] = &[
    ("a statement", &[
        "Identifier", "Number", "TypeName", "atomic_int", "_Atomic", "atomic", "const", "volatile",
        "struct", "void", "if", "while", "-", "*", "(", "{",
    ]),
    ("a type", &["TypeName", "atomic_int", "_Atomic", "atomic", "const", "volatile", "struct", "void"]),
    ("an expression", &["Identifier", "Number", "-", "*", "("]),
    ("an operator", &["+", "-", "*", "/", "&", "|", "^", "==", "!=", "<", "<=", ">", ">="]),
];

/// Parses the part of a test's `text` that holds its threads.
pub(super) fn functions(text: &str, code: Span) -> Result<Vec<Function>> {
    grammar::FunctionsParser::new()
        .parse(tokens(text, code))
        .map_err(|error| syntax_error(error, text, code.file, GROUPS))
}

pub(super) fn macros(text: &str) -> Result<Vec<Macro>> {
    let whole = Span::new(FileId::default(), 0..text.len());
    grammar::MacrosParser::new()
        .parse(tokens(text, whole))
        .map_err(|error| syntax_error(error, text, whole.file, GROUPS))
}

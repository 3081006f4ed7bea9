//! The tokens of C tests and macro files.

use logos::{FilterResult, Lexer, Logos};

use crate::source::{Error, FileId, Result, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Fault {
    #[default]
    StrayCharacter,
    OpenComment,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(error = Fault)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub(super) enum Token<'a> {
    #[regex("%?[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'a str),
    #[regex("[0-9]+")]
    Digits(&'a str),
    #[regex("P[0-9]+")]
    Thread(&'a str),
    #[regex("char|int|long|u?int(8|16|32|64|ptr)_t|__u?int128(_t)?|mtx_t|spinlock_t|atomic_t")]
    TypeName(&'a str),
    #[token("atomic_int")]
    AtomicInt,
    #[token("_Atomic")]
    AtomicQualifier,
    #[token("atomic")]
    Atomic,
    #[token("const")]
    Const,
    #[token("volatile")]
    Volatile,
    #[token("struct")]
    Struct,
    #[token("void")]
    Void,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("while")]
    While,
    #[regex("[-+*/&|^~(){},;=<>]|[=!<>]=")]
    Symbol(&'a str),
    /// Never produced: its callback skips to the end of the comment.
    #[token("/*", skip_comment)]
    Comment,
}

fn skip_comment<'a>(lexer: &mut Lexer<'a, Token<'a>>) -> FilterResult<(), Fault> {
    match lexer.remainder().find("*/") {
        Some(length) => {
            lexer.bump(length + 2);
            FilterResult::Skip
        }
        None => FilterResult::Error(Fault::OpenComment),
    }
}

/// The tokens of one part of `text`, each between its offsets in the whole.
pub(super) fn tokens(
    text: &str,
    part: Span,
) -> impl Iterator<Item = Result<(usize, Token<'_>, usize)>> {
    let mut lexer = Token::lexer(&text[..part.end as usize]);
    lexer.bump(part.start as usize);
    lexer.spanned().map(move |(token, range)| {
        let message = match token {
            Ok(token) => return Ok((range.start, token, range.end)),
            Err(Fault::OpenComment) => "this comment is never closed",
            Err(Fault::StrayCharacter) => "the C of litmus tests has no use for this character",
        };
        Err(Error::at(Span::new(FileId::default(), range), message))
    })
}

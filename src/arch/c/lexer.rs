//! The tokens of C and Java tests, and of macro files.

use std::sync::LazyLock;

use ahash::{AHashMap, AHashSet};
use logos::{FilterResult, Lexer, Logos};

use crate::program::Integer;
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
    /// Any word, until [`tokens`] has told the next three from it.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'a str),
    Keyword(&'a str),
    /// A word that combines with others, as in `unsigned long`.
    TypeWord(&'a str),
    TypeName(&'a str),
    #[regex("[0-9][A-Za-z0-9_]*")]
    Number(&'a str),
    #[regex("P[0-9]+")]
    Thread(&'a str),
    #[regex("constvar:[A-Za-z_][A-Za-z0-9_]*", |lexer| &lexer.slice()["constvar:".len()..])]
    Location(&'a str),
    #[regex(r"[-+*/%&|^=!<>]=?|<<=?|>>=?|&&|\|\||\+\+|--|->|[~(){}\[\],;?:.]")]
    Symbol(&'a str),
    /// Never produced: its callback skips to the end of the comment.
    #[token("/*", skip_comment)]
    Comment,
}

/// A token between its offsets in the whole text.
type Located<'a> = (usize, Token<'a>, usize);

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "if", "else", "while", "do", "for", "break", "continue", "return", "true", "false", "NULL",
    "nullptr", "_Atomic", "atomic", "const", "volatile", "struct", "void",
];

#[rustfmt::skip]
const UNMODELLED: &[&str] = &[
    "goto", "switch", "case", "default", "sizeof", "typeof", "typeof_unqual", "__typeof__", "enum",
    "union", "typedef", "static", "extern", "auto", "register", "inline", "restrict", "constexpr",
    "float", "double", "asm", "__asm__", "alignas", "_Alignas", "alignof", "_Alignof", "_Generic",
    "static_assert", "_Static_assert", "thread_local", "_Thread_local", "_Noreturn", "_BitInt",
    "_Complex", "_Imaginary", "_Decimal32", "_Decimal64", "_Decimal128",
];

const TYPE_WORDS: &[&str] = &["signed", "unsigned", "char", "short", "int", "long"];

/// The types that are keywords or no integers. Any other may also be the name of a variable.
const TYPE_NAMES: &[&str] = &["bool", "_Bool", "mtx_t", "spinlock_t"];

fn skip_comment<'a>(lexer: &mut Lexer<'a, Token<'a>>) -> FilterResult<(), Fault> {
    match lexer.remainder().find("*/") {
        Some(length) => {
            lexer.bump(length + 2);
            FilterResult::Skip
        }
        None => FilterResult::Error(Fault::OpenComment),
    }
}

/// The tokens of one part of `text`, with every word as a name.
pub(super) fn unclassified(text: &str, part: Span) -> Lexer<'_, Token<'_>> {
    let mut lexer = Token::lexer(&text[..part.end as usize]);
    lexer.bump(part.start as usize);
    lexer
}

/// The tokens of one part of `text`.
pub(super) fn tokens(text: &str, part: Span) -> impl Iterator<Item = Result<Located<'_>>> {
    let mut lexemes = Vec::with_capacity(part.range().len().min(1 << 16) / 4);
    lexemes.extend(unclassified(text, part).spanned());
    let variables = types_used_as_variables(lexemes.iter().filter_map(|it| it.0.ok()));
    let (mut previous, mut in_tags) = (Token::Comment, false);
    lexemes.into_iter().map(move |(token, range)| {
        let span = Span::new(FileId::default(), range.clone());
        let token = match token.map_err(|fault| fault.at(span))? {
            Token::Name(word) if !in_tags && !variables.contains(word) => classify(word, span)?,
            Token::Symbol("->") => {
                return Err(Error::not_modelled("members of structures are not modelled")
                    .or_at(span)
                    .note("give each member a location of its own"));
            }
            other => other,
        };
        in_tags = match (previous, token) {
            (Token::Name(name), Token::Symbol("{")) => name.starts_with("__"),
            _ => in_tags && token != Token::Symbol("}"),
        };
        previous = token;
        Ok((range.start, token, range.end))
    })
}

pub(super) fn classify(word: &str, span: Span) -> Result<Token<'_>> {
    static RESERVED: LazyLock<AHashMap<&str, Option<Token>>> = LazyLock::new(|| {
        let keywords = KEYWORDS.iter().map(|&it| (it, Some(Token::Keyword(it))));
        let words = TYPE_WORDS.iter().map(|&it| (it, Some(Token::TypeWord(it))));
        let names = TYPE_NAMES.iter().copied().chain(Integer::aliases());
        let names = names.map(|it| (it, Some(Token::TypeName(it))));
        UNMODELLED.iter().map(|&it| (it, None)).chain(names).chain(words).chain(keywords).collect()
    });
    let refusal = || Error::not_modelled(format!("`{word}` is not modelled")).or_at(span);
    RESERVED.get(word).map_or(Ok(Token::Name(word)), |token| token.ok_or_else(refusal))
}

/// As in C, a name such as `s8` or `u16` stops being a type where a variable takes it.
fn types_used_as_variables<'a>(tokens: impl Iterator<Item = Token<'a>>) -> AHashSet<&'a str> {
    let (mut names, mut previous) = (AHashSet::new(), [Token::Comment; 2]);
    for token in tokens {
        if let [before, Token::Name(name)] = previous
            && (before == Token::Symbol("*") || matches!(token, Token::Symbol("=" | "," | ";")))
            && Integer::is_alias(name)
            && !TYPE_NAMES.contains(&name)
        {
            names.insert(name);
        }
        previous = [previous[1], token];
    }
    names
}

impl Fault {
    fn at(self, span: Span) -> Error {
        match self {
            Fault::OpenComment => Error::at(span, "this comment is never closed"),
            Fault::StrayCharacter => {
                Error::at(span, "the code of litmus tests has no use for this character")
            }
        }
    }
}

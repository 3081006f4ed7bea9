//! C's types, as on a 64-bit Linux: `int` has 32 bits, `long` has 64, and `char` has a sign.
//!
//! An integer is held as the number that it stands for, in a word at least as wide as its type. Only
//! an unsigned one of 64 bits is held as its bits, in a word of 64.

use super::lexer::{Token, classify, tokens, unclassified};
use super::literal::Literal;
use super::syntax::WrittenType;
use crate::litmus;
use crate::program::{Integer, Word};
use crate::source::{Result, Span};

/// Anything that is converted to it becomes 0 or 1.
pub(super) const BOOL: Integer = Integer { bits: 1, signed: false };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Type {
    /// The integer under all the stars, if that is one.
    base: Option<Integer>,
    stars: u32,
    /// With how many stars the type is atomic, if ever.
    atomic_at: Option<u32>,
}

/// What the types of one test come to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    pub word: Word,
    /// The type of a small number without a suffix.
    pub literal: Integer,
    /// Whether pointers step by elements. Only an array has any, so in other tests a sum keeps the
    /// value that herd7 gives it.
    pub has_arrays: bool,
}

impl Type {
    pub const INT: Type = Type::integer(Integer::INT);
    pub const VOID_POINTER: Type = Type { base: None, stars: 1, atomic_at: None };

    pub const fn integer(integer: Integer) -> Self {
        Self { base: Some(integer), stars: 0, atomic_at: None }
    }

    pub fn written(written: &WrittenType) -> Result<Self> {
        let base = written.base.as_ref().map(|name| integer_named(name, written.span));
        Ok(Self { base: base.transpose()?, stars: written.stars, atomic_at: written.atomic_at })
    }

    /// The type in an initial state, if one is stated. For an array, it is that of an element.
    pub fn stated(declared: &litmus::Type, span: Span) -> Result<Option<Self>> {
        let named = |name: &str| Self::written(&WrittenType::named(name, span)?);
        Ok(match declared {
            litmus::Type::Unstated => None,
            litmus::Type::Named(name) | litmus::Type::Array(name, _) => Some(named(name)?),
            litmus::Type::Atomic(name) => Some(Self { atomic_at: Some(0), ..named(name)? }),
            litmus::Type::Pointer(name) => {
                let target = name.as_ref().and_then(|name| named(name).ok());
                Some(target.map_or(Self::VOID_POINTER, Self::pointer))
            }
        })
    }

    pub fn pointer(self) -> Self {
        Self { stars: self.stars + 1, ..self }
    }

    pub fn is_pointer(self) -> bool {
        self.stars > 0
    }

    pub fn is_atomic(self) -> bool {
        self.atomic_at == Some(self.stars)
    }

    /// What it points to, if it is a pointer.
    pub fn target(self) -> Option<Self> {
        Some(Self { stars: self.stars.checked_sub(1)?, ..self })
    }

    pub fn as_integer(self) -> Option<Integer> {
        self.base.filter(|_| self.stars == 0)
    }
}

impl Sizes {
    /// The type of what nothing declares. It holds any value.
    pub fn untyped(self) -> Type {
        Type::integer(Integer { bits: self.word.bits(), signed: true })
    }

    /// Tests keep numbers in pointers and addresses in integers, so every type has one of these.
    pub fn integer(self, of: Type) -> Integer {
        of.as_integer().unwrap_or(Integer { bits: self.word.bits(), signed: true })
    }

    /// By how many bytes a pointer moves when 1 is added.
    pub fn stride(self, pointer: Type) -> u8 {
        let element = pointer.target().and_then(Type::as_integer).filter(|_| self.has_arrays);
        element.map_or(1, |element| element.bytes().max(1))
    }
}

/// Whether every value of `narrow` is one of `wide`.
pub(super) fn holds(wide: Integer, narrow: Integer) -> bool {
    wide == narrow || wide.bits > narrow.bits && (wide.signed || !narrow.signed)
}

pub(super) fn promoted(integer: Integer) -> Integer {
    if integer.bits < Integer::INT.bits { Integer::INT } else { integer }
}

/// The usual arithmetic conversions: the wider type, or of two as wide, the one without a sign.
pub(super) fn common(left: Integer, right: Integer) -> Integer {
    std::cmp::max_by_key(promoted(left), promoted(right), |it| (it.bits, !it.signed))
}

/// The word that some code needs. If it has nothing but `int`, the word does all its wrapping.
pub(super) fn word_of_code(text: &str, part: Span) -> Word {
    let integer = |token: Token| match token {
        Token::TypeName(name) if !Integer::is_alias(name) => None,
        Token::TypeWord(name) | Token::TypeName(name) => integer_named(name, part).ok(),
        Token::Number(digits) => Literal::parse(digits, part).ok().map(|it| it.integer),
        _ => None,
    };
    // It takes longer to tell which words are variables, and that seldom matters.
    let words = unclassified(text, part).flatten().filter_map(|token| match token {
        Token::Name(word) => classify(word, part).ok(),
        other => Some(other),
    });
    match word_of(words.filter_map(integer)) {
        Word::Bits32 => Word::Bits32,
        _ => word_of(tokens(text, part).map_while(Result::ok).filter_map(|it| integer(it.1))),
    }
}

pub(super) fn word_of(integers: impl Iterator<Item = Integer>) -> Word {
    widest(integers.map(|integer| match integer.bits {
        _ if integer == Integer::INT => Word::Bits32,
        ..=64 => Word::Bits64,
        _ => Word::Bits128,
    }))
}

pub(super) fn widest(words: impl IntoIterator<Item = Word>) -> Word {
    words.into_iter().max_by_key(|word| word.bits()).unwrap_or(Word::Bits32)
}

/// Final states show some of these otherwise, as herd7 does.
fn integer_named(name: &str, span: Span) -> Result<Integer> {
    Ok(match name {
        "bool" | "_Bool" | "atomic_bool" => BOOL,
        "int" | "atomic_t" => Integer::INT,
        _ if name.contains("uint128") => Integer { bits: 128, signed: false },
        _ => Integer::named(name, Word::Bits128, span)?,
    })
}

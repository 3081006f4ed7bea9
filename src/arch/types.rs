//! The sizes and signs of declared types.

use std::sync::LazyLock;

use ahash::AHashMap;
use smallvec::SmallVec;

use super::{Context, departures};
use crate::litmus::{Initial, Type};
pub(super) use crate::program::Integer;
use crate::program::{Builder, Word};
use crate::source::{Error, Result, Span};

/// A size in bits.
#[derive(Clone, Copy)]
enum Size {
    Fixed(u8),
    /// That of `long`, which is that of an address.
    Native,
}

use Size::{Fixed, Native};

/// For each size, the names of the types with a sign, and of those without. As in herd7, `atomic_t`
/// has none, and all 128-bit types have one.
const ALIASES: &[(Size, &[&str], &[&str])] = &[
    (Fixed(8), &["int8_t", "s8", "atomic_char"], &["uint8_t", "u8", "atomic_uchar"]),
    (Fixed(8), &[], &["bool", "_Bool", "atomic_bool"]),
    (Fixed(16), &["int16_t", "s16", "atomic_short"], &["uint16_t", "u16", "atomic_ushort"]),
    (Fixed(32), &["int32_t", "s32", "atomic_int"], &["uint32_t", "u32", "atomic_uint", "atomic_t"]),
    (
        Fixed(64),
        &["int64_t", "s64", "atomic_llong", "atomic64_t"],
        &["uint64_t", "u64", "atomic_ullong"],
    ),
    (Fixed(32), &[], &["ins_t"]),
    (Fixed(64), &[], &["pteval_t", "parel1_t"]),
    (Native, &["intptr_t", "ssize_t", "ptrdiff_t"], &["uintptr_t", "size_t"]),
    (Native, &["atomic_long", "atomic_long_t"], &["atomic_ulong", "atomic_size_t"]),
    (Native, &["atomic_intptr_t"], &["atomic_uintptr_t"]),
    (Fixed(128), &["int128_t", "__int128", "__int128_t"], &[]),
    (Fixed(128), &["uint128_t", "__uint128", "__uint128_t"], &[]),
];

impl Integer {
    /// The type of whatever declares none.
    pub const INT: Integer = Integer { bits: 32, signed: true };
    pub(super) const WIDEST: Integer = Integer { bits: 128, signed: true };

    pub(super) fn of(declared: &Type, word: Word, span: Span) -> Result<Self> {
        match declared {
            Type::Unstated => Ok(Self::INT),
            Type::Pointer(_) => Ok(Self { bits: word.bits(), signed: false }),
            Type::Named(name) | Type::Atomic(name) | Type::Array(name, _) => {
                Self::named(name, word, span)
            }
        }
    }

    /// `name` is an alias, or C's own words, as in `unsigned long`.
    pub(super) fn named(name: &str, word: Word, span: Span) -> Result<Self> {
        let refuse = |reason: &str| Error::at(span, format!("type `{name}` {reason}"));
        match alias(name).or_else(|| in_words(name)) {
            Some((Native, signed)) => Ok(Self { bits: word.bits().min(64), signed }),
            Some((Fixed(bits), signed)) if bits <= word.bits() => Ok(Self { bits, signed }),
            Some(_) => {
                Err(refuse(&format!("is wider than this test's {}-bit values", word.bits())))
            }
            None => {
                let known = Self::aliases().chain(["char", "short", "int", "long"]);
                Err(refuse("has no known size").suggest(name, known))
            }
        }
    }

    pub(super) fn aliases() -> impl Iterator<Item = &'static str> {
        ALIASES.iter().flat_map(|(_, signed, unsigned)| [*signed, *unsigned]).flatten().copied()
    }

    pub(super) fn is_alias(name: &str) -> bool {
        alias(name).is_some()
    }
}

/// herd7 reads a `long` of any machine as an `int`.
pub(super) fn warn_of_longs(context: &Context, builder: &mut Builder) {
    let is_long = |entry: &&Initial| matches!(&entry.declared, Type::Named(name) | Type::Array(name, _) if name == "long");
    if let Some(entry) =
        context.test.initial.iter().find(is_long).filter(|_| context.word != Word::Bits32)
    {
        builder.warn(departures::types::LONG.at(entry.span));
    }
}

/// The size of a type, and whether it has a sign.
fn alias(name: &str) -> Option<(Size, bool)> {
    static BY_NAME: LazyLock<AHashMap<&str, (Size, bool)>> = LazyLock::new(|| {
        let mut by_name = AHashMap::new();
        for &(size, signed, unsigned) in ALIASES {
            by_name.extend(signed.iter().map(|&name| (name, (size, true))));
            by_name.extend(unsigned.iter().map(|&name| (name, (size, false))));
        }
        by_name
    });
    BY_NAME.get(name).copied()
}

fn in_words(name: &str) -> Option<(Size, bool)> {
    let (signs, mut sizes): (SmallVec<[_; 3]>, SmallVec<[_; 3]>) =
        name.split(' ').partition(|word| matches!(*word, "signed" | "unsigned"));
    sizes.sort_unstable();
    let size = match sizes[..] {
        _ if signs.len() > 1 => return None,
        ["char"] => Fixed(8),
        ["short"] | ["int", "short"] => Fixed(16),
        [] | ["int"] => Fixed(32),
        ["long"] | ["int", "long"] => Native,
        ["long", "long"] | ["int", "long", "long"] => Fixed(64),
        _ => return None,
    };
    Some((size, signs[..] != ["unsigned"]))
}

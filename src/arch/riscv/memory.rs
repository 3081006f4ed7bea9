//! Plain loads and stores, and the suffixes that order any access.

use std::fmt;

use crate::arch::assembly::{Instruction, Operands};
use crate::arch::load_store::three_address::registers;
use crate::arch::load_store::{self, Memory, Operand};
use crate::program::Access;
use crate::source::Result;

pub(super) const LOADS: &[&str] = &["lb", "lbu", "lh", "lhu", "lw", "lwu", "ld"];
pub(super) const STORES: &[&str] = &["sb", "sh", "sw", "sd"];

/// It displays as its usual suffix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ordering {
    Relaxed,
    Acquire,
    Release,
    AcquireRelease,
}

impl Ordering {
    const SUFFIXES: [(&str, Self); 4] = [
        (".aqrl", Self::AcquireRelease),
        (".aq.rl", Self::AcquireRelease),
        (".aq", Self::Acquire),
        (".rl", Self::Release),
    ];

    /// A mnemonic without its suffix, and what the suffix says.
    pub fn split(mnemonic: &str) -> (&str, Self) {
        let strip = |&(suffix, ordering)| Some((mnemonic.strip_suffix::<&str>(suffix)?, ordering));
        Self::SUFFIXES.iter().find_map(strip).unwrap_or((mnemonic, Self::Relaxed))
    }

    /// A read cannot only release.
    pub fn of_read(self) -> Self {
        if self == Self::Release { Self::Relaxed } else { self }
    }

    /// A write cannot only acquire.
    pub fn of_write(self) -> Self {
        if self == Self::Acquire { Self::Relaxed } else { self }
    }

    pub fn sets(self) -> &'static [&'static str] {
        match self {
            Self::Relaxed => &[],
            Self::Acquire => &["Acq"],
            Self::Release => &["Rel"],
            Self::AcquireRelease => &["AcqRel"],
        }
    }
}

impl fmt::Display for Ordering {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = Self::SUFFIXES.iter().find(|(_, ordering)| ordering == self);
        out.write_str(suffix.map_or("", |(suffix, _)| suffix))
    }
}

/// An access of the size that a mnemonic without suffix ends with.
pub(super) fn sized(stem: &str) -> Access {
    Access::sized(match stem.trim_end_matches('u').chars().last() {
        Some('b') => 1,
        Some('h') => 2,
        Some('w') => 4,
        _ => 8,
    })
}

pub(super) fn load(operands: &mut Operands) -> Result<Instruction> {
    transfer(operands, Ordering::of_read, load_store::load)
}

pub(super) fn store(operands: &mut Operands) -> Result<Instruction> {
    transfer(operands, Ordering::of_write, load_store::store)
}

fn transfer(
    operands: &mut Operands,
    possible: fn(Ordering) -> Ordering,
    instruction: fn(String, Operand, Memory, Access) -> Instruction,
) -> Result<Instruction> {
    let ([register], memory) = (registers(operands)?, Memory::displaced(operands.comma()?)?);
    let (stem, ordering) = Ordering::split(operands.mnemonic());
    if possible(ordering) != ordering {
        return Err(operands.error(format!("`{stem}` cannot have the suffix `{ordering}` alone")));
    }
    let text = format!("{stem}{ordering} {register},{memory}");
    Ok(instruction(text, register, memory, sized(stem).and_sets(ordering.sets())))
}

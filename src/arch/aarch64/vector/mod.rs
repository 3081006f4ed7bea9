//! Neon: the integer moves, sums and accesses of the 128-bit registers. SVE and SME extend those.

mod compute;
mod register;
mod scalable;
mod storage;
mod structures;
mod transfer;

use super::vocabulary::{ACQUIRE_PC, NON_TEMPORAL, RELEASE};
use crate::arch::assembly::{Decoder, Operands, Table};
use crate::program::Operator;
pub(super) use register::{lanes, named};

/// herd7 asks for this variant. Here it changes nothing.
pub(super) const NEON: &str = "neon";
pub(super) const SCALABLE: &str = "sve";
pub(super) const MATRICES: &str = "sme";

const INSTRUCTIONS: Table = &[
    (&["ldr", "str", "ldur", "stur"], |it| transfer::single(it, &[])),
    (&["ldapur"], |it| transfer::single(it, &[ACQUIRE_PC])),
    (&["stlur"], |it| transfer::single(it, &[RELEASE])),
    (&["ldp", "stp"], |it| transfer::pair(it, &[])),
    (&["ldnp", "stnp"], |it| transfer::pair(it, &[NON_TEMPORAL])),
    (&["ld1", "ld2", "ld3", "ld4", "st1", "st2", "st3", "st4"], |it| structures::decode(it, &[])),
    (&["ld1r", "ld2r", "ld3r", "ld4r"], |it| structures::decode(it, &[])),
    (&["ldap1"], |it| structures::decode(it, &[ACQUIRE_PC])),
    (&["stl1"], |it| structures::decode(it, &[RELEASE])),
    (&["mov", "fmov", "umov", "ins", "dup"], compute::copy),
    (&["movi"], compute::immediate),
    (&["addv"], compute::sum),
    (&["add"], |it| compute::binary(it, Operator::Add)),
    (&["sub"], |it| compute::binary(it, Operator::Sub)),
    (&["and"], |it| compute::binary(it, Operator::And)),
    (&["orr"], |it| compute::binary(it, Operator::Or)),
    (&["eor"], |it| compute::binary(it, Operator::Xor)),
];

/// Many mnemonics are those of other instructions too, so one of the first two operands decides.
pub(super) fn decoder(operands: &Operands) -> Option<Decoder> {
    let is_vector = |skipped| register::Vector::named(operands.peek_past(skipped)).is_some();
    let has_vector = is_vector(0)
        || operands.peek() == "{" && is_vector(1)
        || operands.peek_past(1) == "," && is_vector(2) && operands.mnemonic().ends_with("mov");
    let listed = || INSTRUCTIONS.iter().find(|entry| entry.0.contains(&operands.mnemonic()));
    has_vector.then(listed).flatten().map(|entry| entry.1).or_else(|| scalable::decoder(operands))
}

//! Register names. A list of names is in the order of final states.

use std::ops::RangeInclusive;

use crate::arch::RegisterName;

/// The register that has `name` at its place in a list of other names.
pub(in crate::arch) fn aliased(
    names: &[&'static str],
    aliases: &[&'static str],
    name: &str,
) -> Option<RegisterName> {
    let rank = RegisterName::among(aliases, name)?.rank;
    Some(RegisterName::new(rank, names[rank as usize]))
}

pub(in crate::arch) fn ranked(
    names: &[&'static str],
    ranks: RangeInclusive<u32>,
) -> Vec<RegisterName> {
    ranks.map(|rank| RegisterName::new(rank, names[rank as usize])).collect()
}

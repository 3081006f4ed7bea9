//! The memory types that a line such as `MT=x:WC, y:UC` gives to locations.

use crate::litmus::Test;
use crate::program::{Program, Symbol};
use crate::source::{Error, Result};

const TYPES: [&str; 4] = ["WB", "UC", "WC", "WT"];
const DEFAULT_TYPE: &str = TYPES[0];

/// Gives models a set for each memory type.
pub(super) fn name_sets(test: &Test, program: &mut Program) -> Result<()> {
    let mut stated = Vec::new();
    if let Some(span) = test.info("MT").or_else(|| test.info("MemoryType")) {
        let words = test.text(span).split([',', ':', ' ', '\t']).filter(|word| !word.is_empty());
        stated.extend(words);
        if !stated.chunks(2).all(|pair| pair.get(1).is_some_and(|name| TYPES.contains(name))) {
            let message =
                format!("expected `location:type`, with types among {}", TYPES.join(", "));
            return Err(Error::at(span, message));
        }
    }
    let type_of = |location: &str| {
        stated.chunks(2).find(|pair| pair[0] == location).map_or(DEFAULT_TYPE, |pair| pair[1])
    };
    for memory_type in TYPES {
        let symbols = (0..).map(Symbol).zip(&program.symbols);
        let members = symbols.filter(|(_, name)| type_of(name) == memory_type).map(|it| it.0);
        program.names.location_sets.push((memory_type.to_owned(), members.collect()));
    }
    Ok(())
}

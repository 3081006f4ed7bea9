//! The registers that `-outcomereads` shows: those that an instruction sets from memory.

use std::collections::{BTreeMap, BTreeSet};

use super::{Code, RegisterName};
use crate::program::{BlockId, Entry, Kind, Program, ThreadId};
use crate::source::{Error, Result};

/// The loaded registers of `thread`, which was built last.
///
/// Where a load is conditional, herd7's states list a register only if some allowed execution
/// loads it, and need not all list the same ones. That is refused.
pub(super) fn registers(
    program: &Program,
    thread: ThreadId,
    code: &dyn Code,
) -> Result<Vec<RegisterName>> {
    // A thread ends in its newest block: all its paths are joined there.
    let always_run = dominators(program, BlockId(program.blocks.len() as u32 - 1));
    let own: Vec<_> =
        program.event_ids().filter(|&id| program.thread_of(id) == Some(thread)).collect();
    let mut loaded = BTreeMap::new();
    for events in
        own.chunk_by(|&a, &b| program.event(a).instruction == program.event(b).instruction)
    {
        let runs = |id| program.event(id).block.is_some_and(|block| always_run.contains(&block));
        let loads = || events.iter().copied().filter(|&id| program.event(id).kind.reads_memory());
        let Some(instruction) = loads().next().and_then(|id| program.instruction_of(id)) else {
            continue;
        };
        for &id in events {
            if let Kind::RegisterWrite(register) = program.event(id).kind {
                let (certain, _) = loaded.entry(register).or_insert((false, instruction.span));
                *certain |= runs(id) && loads().any(runs);
            }
        }
    }
    let named = loaded.into_iter().map(|(register, (certain, span))| {
        let name = &program.registers[register.index()];
        code.register(name).filter(|_| certain).ok_or_else(|| {
            Error::at(span, format!("-outcomereads cannot show `{name}`"))
                .note("it shows only ordinary registers that every execution loads")
        })
    });
    named.collect()
}

/// The blocks that lie on every path to `end`.
fn dominators(program: &Program, end: BlockId) -> Vec<BlockId> {
    let (mut found, mut frontier) = (Vec::new(), BTreeSet::from([end]));
    // Blocks refer only to older ones, so a frontier of one block cuts every path.
    while let Some(block) = frontier.pop_last() {
        if frontier.is_empty() {
            found.push(block);
        }
        match &program.blocks[block.index()].entry {
            Entry::Start => {}
            Entry::Branch { decision, .. } => {
                frontier.insert(program.decisions[decision.index()].block);
            }
            Entry::Join(blocks) => frontier.extend(blocks),
        }
    }
    found
}

//! `-restrict observed`: only the executions count in which every load shows in the final state.

use crate::program::{Builder, Event, InstructionId, Kind, Operator, Register, ThreadId};

/// Rules out the paths of `thread`, which has just been built, on which an instruction reads
/// memory and is not the last to set one of the `watched` registers.
pub(super) fn require_of_every_load(thread: ThreadId, watched: &[Register], builder: &mut Builder) {
    let program = builder.program();
    let own = program.event_ids().filter(|&id| program.thread_of(id) == Some(thread));
    let reads = own.map(|id| program.event(id)).filter(|event| event.kind.reads_memory());
    let mut loads: Vec<InstructionId> = reads.filter_map(|event| event.instruction).collect();
    loads.dedup();

    for load in loads {
        let is_of_load = |event: &Event| event.instruction == Some(load);
        let reads = builder
            .latest(|event| (is_of_load(event) && event.kind.reads_memory()).then_some(true));
        let mut shows = builder.int(0);
        for &register in watched {
            let sets_last = builder.latest(|event| {
                (event.kind == Kind::RegisterWrite(register)).then(|| is_of_load(event))
            });
            shows = builder.apply(Operator::Or, shows, sets_last);
        }
        let shows_if_it_reads = builder.apply(Operator::LessOrEqual, reads, shows);
        builder.assume(shows_if_it_reads);
    }
}

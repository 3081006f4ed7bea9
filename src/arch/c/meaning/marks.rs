//! The sets that C gives to models, and which events are in them.

use crate::arch::c::tree::{Annotation, MemoryOrder, Tags};
use crate::program::{Access, Event, Program};

#[rustfmt::skip]
pub(in crate::arch::c) const SETS: &[&str] = &[
    "A", "NA", "RMW", "annot",
    "RLX", "CON", "ACQ", "REL", "ACQ_REL", "SC",
    "LK", "LS", "LKR", "LKW", "LF", "UL", "RL", "RU",
];

pub(super) fn fence(annotation: &Annotation) -> Access {
    match annotation {
        Annotation::Plain => Access::default(),
        Annotation::Order(order) => Access::in_sets(&[order_set(*order)]),
        Annotation::Tags(tags) => tagged(tags),
    }
}

pub(super) fn access(annotation: &Annotation) -> Access {
    match annotation {
        Annotation::Order(order) => atomic(*order),
        other => fence(other),
    }
}

pub(super) fn atomic(order: MemoryOrder) -> Access {
    Access::in_sets(&["A", order_set(order)])
}

pub(super) fn tagged(tags: &Tags) -> Access {
    Access::in_sets(&["annot"]).tagged(tags.0.iter().cloned())
}

/// A read-modify-write, or either half of one, whether it succeeds or not.
pub(super) fn rmw(access: Access) -> Access {
    access.and_sets(&["RMW"])
}

pub(super) fn is_rmw(event: &Event) -> bool {
    event.access.marks.sets.contains(&"RMW")
}

/// `NA` is all that is not in `A`, fences and initial writes included.
pub(in crate::arch::c) fn mark_non_atomics(program: &mut Program) {
    for event in &mut program.events {
        let sets = &mut event.access.marks.sets;
        if !sets.contains(&"A") {
            sets.push("NA");
        }
    }
}

fn order_set(order: MemoryOrder) -> &'static str {
    match order {
        MemoryOrder::Relaxed => "RLX",
        MemoryOrder::Consume => "CON",
        MemoryOrder::Acquire => "ACQ",
        MemoryOrder::Release => "REL",
        MemoryOrder::AcquireRelease => "ACQ_REL",
        MemoryOrder::SeqCst => "SC",
    }
}

//! Values out of thin air that an execution pins down.
//!
//! A value that is copied round a cycle could be anything. If the execution needs it to equal
//! another value, it is that value. A successful compare-exchange does that, and so does an access
//! through it, whose address must be that of the other end of its `rf` edge.

use super::values::{Sources, Values};
use crate::circuit::{Circuit, Lit};
use crate::program::{Assumption, EventId, ExprId, Program, Scalar};

/// The unknown value of `read` is `value` in the executions that make `when` true.
pub(super) struct Settlement {
    pub read: EventId,
    pub value: Scalar,
    pub when: Lit,
}

/// Two expressions that are equal in the executions that make both literals true.
type Equation = ([Lit; 2], ExprId, ExprId);

/// Known values come first. Of two unknown values, the later read's gives way.
pub(super) fn settlements(
    program: &Program,
    circuit: &mut Circuit,
    guards: &[Lit],
    reads: &[Sources],
    values: &Values,
) -> Vec<Settlement> {
    let mut found = Vec::new();
    let equations = assumed(program, guards).chain(matched_addresses(program, guards, reads));
    for ([runs, applies], open, known) in
        equations.flat_map(|(when, a, b)| [(when, a, b), (when, b, a)])
    {
        for &(scalar, is_open) in values.of(open).iter() {
            let Scalar::Unknown(read) = scalar else { continue };
            // Integers and addresses sort before unknown values.
            for &(value, has_value) in values.of(known).iter().filter(|case| case.0 < scalar) {
                let when = circuit.all([runs, applies, is_open, has_value]);
                found.push(Settlement { read, value, when });
            }
        }
    }
    found.retain(|settlement| settlement.when != Lit::FALSE);
    found.sort_by_key(|settlement| settlement.value);
    found
}

fn assumed(program: &Program, guards: &[Lit]) -> impl Iterator<Item = Equation> {
    program.blocks.iter().zip(guards).flat_map(|(block, &guard)| {
        block.assumptions.iter().filter_map(move |assumption| match *assumption {
            Assumption::Equal(a, b) => Some(([guard, Lit::TRUE], a, b)),
            Assumption::NonZero(_) => None,
        })
    })
}

fn matched_addresses(
    program: &Program,
    guards: &[Lit],
    reads: &[Sources],
) -> impl Iterator<Item = Equation> {
    reads.iter().flat_map(move |Sources { read, writes }| {
        let read = program.event(*read);
        writes.iter().filter_map(move |&(write, chosen)| {
            let (a, b) = (read.address?, program.event(write).address?);
            (a != b).then_some(([guards[read.block?.index()], chosen], a, b))
        })
    })
}

//! Values out of thin air that a path pins down.
//!
//! A value that is copied round a cycle could be anything. If the execution takes a path that
//! assumes it equal to a known value, as a successful compare-exchange does, it is that value.

use super::values::Values;
use crate::circuit::{Circuit, Lit};
use crate::program::{Assumption, EventId, Program, Scalar};

/// The unknown value of `read` is `value` in the executions that make `when` true.
pub(super) struct Settlement {
    pub read: EventId,
    pub value: Scalar,
    pub when: Lit,
}

pub(super) fn settlements(
    program: &Program,
    circuit: &mut Circuit,
    guards: &[Lit],
    values: &Values,
) -> Vec<Settlement> {
    let mut found = Vec::new();
    for (block, &guard) in program.blocks.iter().zip(guards) {
        let equalities = block.assumptions.iter().flat_map(|assumption| match *assumption {
            Assumption::Equal(a, b) => vec![(a, b), (b, a)],
            Assumption::NonZero(_) => Vec::new(),
        });
        for (open, known) in equalities {
            for &(scalar, is_open) in values.of(open).iter() {
                let Scalar::Unknown(read) = scalar else { continue };
                for &(value, has_value) in values.of(known).iter() {
                    if matches!(value, Scalar::Int(_) | Scalar::Address(_)) {
                        let when = circuit.all([guard, is_open, has_value]);
                        found.push(Settlement { read, value, when });
                    }
                }
            }
        }
    }
    found
}

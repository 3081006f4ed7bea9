//! Conditions on sets that are given as one literal for each element.

use crate::circuit::{Circuit, Lit};

/// The arguments of a chain.
pub(super) struct Ends<'a> {
    pub from: &'a [Lit],
    pub to: &'a [Lit],
    pub parameters: &'a [Lit],
}

impl<'a> Ends<'a> {
    pub fn of(arguments: &'a [Lit], width: usize) -> Self {
        let (from, rest) = arguments.split_at(width);
        let (to, parameters) = rest.split_at(width);
        Self { from, to, parameters }
    }
}

pub(super) fn subset(circuit: &mut Circuit, small: &[Lit], large: &[Lit]) -> Lit {
    let kept: Vec<Lit> = small.iter().zip(large).map(|(&a, &b)| circuit.implies(a, b)).collect();
    circuit.all(kept)
}

pub(super) fn equal(circuit: &mut Circuit, a: &[Lit], b: &[Lit]) -> Lit {
    let (forward, backward) = (subset(circuit, a, b), subset(circuit, b, a));
    circuit.and(forward, backward)
}

pub(crate) fn exactly_one(circuit: &mut Circuit, options: &[Lit]) -> Lit {
    let mut conditions = Vec::new();
    let mut earlier = Lit::FALSE;
    for &option in options {
        conditions.push(!circuit.and(earlier, option));
        earlier = circuit.or(earlier, option);
    }
    conditions.push(circuit.any(options.iter().copied()));
    circuit.all(conditions)
}

//! The part of a circuit below some roots, laid out to be evaluated on many assignments at once.
//!
//! Each literal has its own lanes, which say where it is known to be true. Where a choice is left
//! open, both its inputs and their negations are off, so a partial assignment gives the
//! three-valued result.

use super::{Bit, Choice, Circuit, Lanes, Lit, vectorised};

#[derive(Clone)]
pub(crate) struct Tape {
    /// For each node of the circuit on the tape, the index of its pair in `values`.
    slots: Vec<u32>,
    /// For each node, where it is known to be true and where false. The gates come last.
    values: Vec<[Lanes; 2]>,
    first_gate: usize,
    /// For each gate, where its operands end.
    ends: Vec<u32>,
    /// Twice an operand's slot, plus one if it is negated.
    operands: Vec<u32>,
}

impl Tape {
    /// The roots must have no binder below them, and no inputs but those of the choices.
    pub fn new(
        circuit: &Circuit,
        choices: &[Choice],
        roots: impl IntoIterator<Item = Lit>,
    ) -> Self {
        let gates = circuit.below(roots);
        let mut slots = vec![0; circuit.len()];
        let mut count = 1;
        let inputs = choices.iter().flat_map(|choice| &choice.options).map(|option| option.node());
        for node in inputs.chain(gates.iter().map(|gate| gate.0)) {
            if slots[node.index()] == 0 {
                slots[node.index()] = count;
                count += 1;
            }
        }
        let mut ends = Vec::with_capacity(gates.len());
        let mut operands = Vec::with_capacity(gates.iter().map(|gate| gate.1.len()).sum());
        for (_, lits) in &gates {
            for lit in *lits {
                operands.push(2 * slots[lit.node().index()] + u32::from(lit.is_negated()));
            }
            ends.push(operands.len() as u32);
        }
        let mut values = vec![[Lanes::FALSE; 2]; count as usize];
        values[0] = [Lanes::FALSE, Lanes::TRUE];
        Self { slots, values, first_gate: count as usize - gates.len(), ends, operands }
    }

    /// The work of one run.
    pub fn len(&self) -> usize {
        self.values.len() + self.operands.len()
    }

    /// Leaves every choice open in every lane.
    pub fn clear(&mut self) {
        self.values[1..self.first_gate].fill([Lanes::FALSE; 2]);
    }

    /// Makes a choice in some lanes: `picked` says, for each option, in which.
    #[inline(always)]
    pub fn assign(&mut self, choice: &Choice, picked: &[Lanes]) {
        let assigned = picked.iter().fold(Lanes::FALSE, |all, &lanes| all | lanes);
        for (&option, &lanes) in choice.options.iter().zip(picked) {
            let pair = &mut self.values[self.slots[option.node().index()] as usize];
            pair[usize::from(option.is_negated())] |= lanes;
            pair[usize::from(!option.is_negated())] |= assigned & !lanes;
        }
    }

    /// Picks one option of a choice in some lanes.
    #[inline]
    pub fn pick(&mut self, choice: &Choice, picked: usize, lanes: Lanes) {
        for (index, option) in choice.options.iter().enumerate() {
            let pair = &mut self.values[self.slots[option.node().index()] as usize];
            pair[usize::from(option.is_negated() == (index == picked))] |= lanes;
        }
    }

    pub fn run(&mut self) {
        vectorised(
            #[inline(always)]
            || self.run_gates(),
        );
    }

    #[inline(always)]
    fn run_gates(&mut self) {
        let values = self.values.as_flattened_mut();
        let mut start = 0;
        for (gate, &end) in (self.first_gate..).zip(&self.ends) {
            let (mut holds, mut fails) = (Lanes::TRUE, Lanes::FALSE);
            for &operand in &self.operands[start..end as usize] {
                holds &= values[operand as usize];
                fails |= values[operand as usize ^ 1];
            }
            (values[2 * gate], values[2 * gate + 1]) = (holds, fails);
            start = end as usize;
        }
    }

    /// Where a root, an option or a constant is known to be true.
    #[inline]
    pub fn value(&self, lit: Lit) -> Lanes {
        let slot = self.slots[lit.node().index()];
        debug_assert!(slot != 0 || lit.is_constant(), "the literal is not on the tape");
        self.values[slot as usize][usize::from(lit.is_negated())]
    }
}

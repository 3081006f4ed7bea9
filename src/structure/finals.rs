//! The final state: the last write to each observed location, and the test's claims about it.

use std::rc::Rc;

use super::Structure;
use super::domain::{Domain, add_guarded, equal, gather, when};
use crate::circuit::{Circuit, Lit};
use crate::program::{Address, EventId, Holder, Proposition, Scalar};

impl Structure<'_> {
    pub(super) fn observe(&mut self, circuit: &mut Circuit) {
        let observation = &self.program.observation;
        let mut memory: Vec<(Address, Domain)> = Vec::new();
        for place in &observation.places {
            let domain = match place.holder {
                Holder::Register(expr) => self.values.of(expr).clone(),
                Holder::Memory(address) => match memory.iter().find(|known| known.0 == address) {
                    Some((_, domain)) => domain.clone(),
                    None => {
                        let domain = self.choose_final_write(circuit, address);
                        memory.push((address, domain.clone()));
                        domain
                    }
                },
            };
            self.finals.push(domain);
        }
        self.proposition = self.claim(circuit, &observation.proposition);
        self.filter =
            observation.filter.as_ref().map_or(Lit::TRUE, |filter| self.claim(circuit, filter));
    }

    /// Picks the write that is last, and gives its value. The initial write is last only if it is alone.
    fn choose_final_write(&mut self, circuit: &mut Circuit, address: Address) -> Domain {
        let program = self.program;
        let mut writes: Vec<(EventId, Lit)> = Vec::new();
        for id in program.event_ids().filter(|&id| program.event(id).kind.writes_memory()) {
            if let Some(location) = &self.locations[id.index()] {
                let there = when(circuit, location, |scalar| scalar == Scalar::Address(address));
                writes.push((id, circuit.and(self.guard(id), there)));
            }
        }
        let is_initial = |id: EventId| program.event(id).block.is_none();
        let overwritten =
            circuit.any(writes.iter().filter(|write| !is_initial(write.0)).map(|write| write.1));
        for (_, eligible) in writes.iter_mut().filter(|write| is_initial(write.0)) {
            *eligible = circuit.and(*eligible, !overwritten);
        }
        writes.retain(|write| write.1 != Lit::FALSE);
        if writes.is_empty() {
            return Rc::new([(Scalar::ZERO, Lit::TRUE)]);
        }
        let choice = circuit.choice(writes.len());
        let mut cases = Vec::new();
        for (&(write, eligible), &option) in writes.iter().zip(&choice.options) {
            self.require(circuit, option, eligible);
            self.final_writes.push((write, option));
            if let Some(written) = program.event(write).written {
                add_guarded(circuit, &mut cases, option, self.values.of(written));
            }
        }
        self.choices.push(choice);
        gather(circuit, cases)
    }

    fn claim(&self, circuit: &mut Circuit, proposition: &Proposition) -> Lit {
        match proposition {
            Proposition::Holds(place, scalar) => {
                let observed = &self.program.observation.places[*place];
                when(circuit, &self.finals[*place], |value| observed.compared(value) == *scalar)
            }
            Proposition::Same(a, b) => equal(circuit, &self.finals[*a], &self.finals[*b]),
            Proposition::Not(operand) => !self.claim(circuit, operand),
            Proposition::And(operands) | Proposition::Or(operands) => {
                let lits: Vec<Lit> =
                    operands.iter().map(|operand| self.claim(circuit, operand)).collect();
                if matches!(proposition, Proposition::And(_)) {
                    circuit.all(lits)
                } else {
                    circuit.any(lits)
                }
            }
        }
    }
}

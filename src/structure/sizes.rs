//! Finds the accesses that would need mixed-size semantics.

use super::Structure;
use super::domain::when;
use crate::circuit::{Circuit, Lit};
use crate::program::{EventId, Scalar};
use crate::source::Error;

impl Structure<'_> {
    /// Accesses that do not start where a variable or an array element does.
    pub(super) fn stray_accesses(&self, circuit: &mut Circuit) -> Vec<(Lit, Error)> {
        let program = self.program;
        let initial = program.events.iter().filter(|event| event.block.is_none());
        let cells: Vec<Scalar> = initial.filter_map(|it| program.constant(it.address?)).collect();
        let is_stray = |scalar| matches!(scalar, Scalar::Address(_)) && !cells.contains(&scalar);
        let refusal = |id: EventId| {
            let stray = when(circuit, self.values.of(program.event(id).address?), is_stray);
            let message = "this access is to code, out of bounds or mixed-size: it is not modelled";
            self.refusal(circuit.and(self.guard(id), stray), id, message)
        };
        self.accesses().filter_map(refusal).collect()
    }

    /// Accesses to a location that an earlier one gives another size.
    pub(super) fn clashing_sizes(&self, circuit: &mut Circuit) -> Vec<(Lit, Error)> {
        let bytes = |id: EventId| self.program.event(id).access.bytes;
        let accesses: Vec<EventId> = self.accesses().filter(|&id| bytes(id) > 0).collect();
        let mut refusals = Vec::new();
        for (index, &later) in accesses.iter().enumerate() {
            let mut clashes = Vec::new();
            for &earlier in accesses[..index].iter().filter(|&&it| bytes(it) != bytes(later)) {
                let same = self.same_address(circuit, earlier, later);
                clashes.push(circuit.all([self.guard(earlier), self.guard(later), same]));
            }
            let message = "mixed-size accesses to one location are not modelled";
            refusals.extend(self.refusal(circuit.any(clashes), later, message));
        }
        refusals
    }

    fn accesses(&self) -> impl Iterator<Item = EventId> {
        let program = self.program;
        program
            .event_ids()
            .filter(|&id| program.event(id).kind.is_memory() && program.event(id).block.is_some())
    }

    fn refusal(&self, condition: Lit, access: EventId, message: &str) -> Option<(Lit, Error)> {
        let span = self.program.instruction_of(access)?.span;
        (condition != Lit::FALSE).then(|| (condition, Error::at(span, message)))
    }
}

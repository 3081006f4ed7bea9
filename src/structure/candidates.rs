//! The candidate executions: the choices that pick one, and the values and addresses that follow.

use std::rc::Rc;

use super::control::Control;
use super::domain::{equal, is_certain};
use super::layout::Layout;
use super::sources;
use super::values::{Conditions, Executions, Sources, Values};
use crate::circuit::{Choice, Circuit, Lit};
use crate::program::{BlockId, EventId, Program, Scalar};
use crate::source::Result;
use crate::universe::{Choices, Domain, Topic};

pub(super) struct Candidates<'a> {
    pub program: &'a Program,
    pub control: Rc<Control<'a>>,
    pub reads: Vec<Sources>,
    pub values: Values,
    /// In the program's order.
    pub choices: Choices,
    /// For each event of the program, the address that it has in a candidate.
    addresses: Vec<Option<Domain>>,
}

/// Where a choice is made: in a block, and there either at a read or at its end.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    block: BlockId,
    is_at_end: bool,
}

impl<'a> Candidates<'a> {
    pub fn new(control: Rc<Control<'a>>, layout: &Layout, circuit: &mut Circuit) -> Result<Self> {
        let (program, deadline) = (control.program, layout.shape.deadline);
        let mut reads = sources::candidates(&control, layout.shape.reads_own_writes, deadline)?;
        let mut placed: Vec<_> = branches(&control, layout).collect();
        placed.extend(reads.iter_mut().filter_map(|read| choose_source(layout, circuit, read)));
        placed.sort_by(|a, b| a.0.cmp(&b.0));
        let mut choices = Choices::default();
        placed.into_iter().for_each(|(_, choice, topic)| choices.push(choice, topic));

        let (guards, conditions) = (&control.guards, Conditions::Exact);
        let values = Values::solve(
            Executions { program, guards, reads: &reads, conditions, deadline },
            circuit,
        )?;
        let mut candidates =
            Self { program, control, reads, values, choices, addresses: Vec::new() };
        candidates.addresses = program.event_ids().map(|id| candidates.narrowed(id)).collect();
        Ok(candidates)
    }

    /// The addresses that the event can have in a candidate. If there is one, it is certain.
    pub fn address(&self, event: EventId) -> Option<&Domain> {
        self.addresses[event.index()].as_ref()
    }

    pub fn same_address(&self, circuit: &mut Circuit, a: EventId, b: EventId) -> Lit {
        match (self.address(a), self.address(b)) {
            _ if self.program.event(a).address == self.program.event(b).address => {
                self.program.event(a).address.is_some().into()
            }
            (Some(a), Some(b)) => equal(circuit, a, b),
            _ => Lit::FALSE,
        }
    }

    /// The values of the event's address, but for those that no candidate can have.
    fn narrowed(&self, id: EventId) -> Option<Domain> {
        let domain = self.values.of(self.program.event(id).address?).domains().first()?;
        if is_certain(domain) {
            return Some(domain.clone());
        }
        let sources = self.reads.iter().find(|sources| sources.read == id);
        let is_written = |scalar: Scalar, write: EventId| {
            self.program
                .event(write)
                .address
                .is_some_and(|at| self.values.listed(at).iter().any(|case| case.0 == scalar))
        };
        let possible = domain.iter().copied().filter(|&(scalar, _)| {
            matches!(scalar, Scalar::Address(_))
                && sources.is_none_or(|sources| {
                    sources.writes.iter().any(|&(write, _)| is_written(scalar, write))
                })
        });
        let possible: Domain = possible.collect();
        Some(if let [(only, _)] = possible[..] { Rc::new([(only, Lit::TRUE)]) } else { possible })
    }
}

fn branches(control: &Control, layout: &Layout) -> impl Iterator<Item = (Place, Choice, Topic)> {
    let program = control.program;
    let mut latest = vec![None; program.blocks.len()];
    for &event in &layout.events {
        if let Some(block) = program.event(event).block {
            latest[block.index()] = layout.position(event);
        }
    }
    program.decisions.iter().zip(&control.taken).map(move |(decision, &taken)| {
        let block = decision.block;
        let thread = program.blocks[block.index()].thread;
        let topic = Topic::Branch { thread, after: latest[block.index()] };
        (Place { block, is_at_end: true }, Choice { options: vec![!taken, taken] }, topic)
    })
}

/// Gives each of the read's sources an option of a new choice.
fn choose_source(
    layout: &Layout,
    circuit: &mut Circuit,
    Sources { read, writes }: &mut Sources,
) -> Option<(Place, Choice, Topic)> {
    let block = layout.program.event(*read).block.filter(|_| !writes.is_empty())?;
    let choice = circuit.choice(writes.len());
    writes.iter_mut().zip(&choice.options).for_each(|(write, &option)| write.1 = option);
    let topic = Topic::Source {
        thread: layout.program.blocks[block.index()].thread,
        read: layout.position(*read)?,
        writes: writes.iter().filter_map(|write| layout.position(write.0)).collect(),
    };
    Some((Place { block, is_at_end: false }, choice, topic))
}

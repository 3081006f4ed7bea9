//! A program's candidate executions: the choices that pick one, and its sets and relations as
//! circuit literals.
//!
//! There is one event for each instruction instance, whatever the branches. An entry of a set or
//! relation says what holds *if its events are present*, so `po`, `loc` and the like stay constant
//! even in a branching test. Whoever looks through an event must ask [`Presence`].

mod axioms;
mod constraints;
mod control;
mod copies;
mod dependencies;
mod domain;
mod event_structure;
mod finals;
mod print;
mod relations;
mod settled;
mod sizes;
mod sources;
mod unfold;
mod values;

use std::cell::OnceCell;

use crate::circuit::bits::Bits;
use crate::circuit::{Choice, Circuit, Lit};
use crate::program::{EventId, Program};
use crate::source::{Error, Result};
use control::Control;
use dependencies::Dependencies;
pub(crate) use domain::Domain;
pub(crate) use unfold::{Unfolded, unfold};
use values::{Conditions, Executions, Sources, Values};

/// What to put in a structure.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    /// Whether the universe has register events at all.
    pub has_registers: bool,
    /// Whether they belong to the execution's own sets and relations, such as `_` and `po`.
    pub shows_registers: bool,
    /// Whether an instruction may read from its own later write.
    pub reads_own_writes: bool,
    /// Whether the program has been through [`unfold`], and so is an event structure.
    pub is_unfolded: bool,
}

/// Which events of the universe an execution has.
pub(crate) struct Presence {
    pub guards: Vec<Lit>,
    /// `None` if every execution has every event.
    pub conditional: Option<Conditional>,
}

pub(crate) struct Conditional {
    /// For each event, those that are present whenever it is.
    pub implies: Bits,
    /// The transpose of `implies`.
    pub implied_by: Bits,
    /// For each event, those that can be present together with it.
    pub compatible: Bits,
}

pub(crate) struct Structure<'a> {
    pub program: &'a Program,
    /// The universe. Rows and columns of matrices are positions in it.
    pub events: Vec<EventId>,
    pub presence: Presence,
    /// The branches taken, the source of each read, and the last write to each observed location.
    pub choices: Vec<Choice>,
    /// Together, these make the options picked a candidate execution.
    pub constraints: Vec<Lit>,
    /// Each loop that can run out of unrollings, with the condition under which it does.
    pub cut_offs: Vec<(Lit, &'a str)>,
    /// The errors of the test, each with the condition under which an execution runs into it.
    pub failures: Vec<(Lit, Error)>,
    /// Likewise, but any candidate that runs into one is an error, whatever the model says of it.
    pub refusals: Vec<(Lit, Error)>,
    /// The final value of each observed place.
    pub finals: Vec<Domain>,
    pub proposition: Lit,
    pub filter: Lit,
    shape: Shape,
    /// In an event structure, a presence in which every event is always there.
    omnipresence: Option<Presence>,
    /// For each event of the program, its position in the universe.
    positions: Vec<Option<usize>>,
    control: Control,
    reads: Vec<Sources>,
    values: Values,
    /// For each event of the program, the address that it has in a candidate execution.
    locations: Vec<Option<Domain>>,
    final_writes: Vec<(EventId, Lit)>,
    dependencies: OnceCell<Dependencies>,
}

impl<'a> Structure<'a> {
    pub fn new(program: &'a Program, circuit: &mut Circuit, shape: Shape) -> Result<Self> {
        let control = Control::new(program, circuit);
        let mut choices: Vec<_> = control.choices(program).collect();
        let mut reads = sources::candidates(program, &control, shape.reads_own_writes)?;
        for Sources { read, writes } in
            reads.iter_mut().filter(|sources| !sources.writes.is_empty())
        {
            let choice = circuit.choice(writes.len());
            writes.iter_mut().zip(&choice.options).for_each(|(write, &option)| write.1 = option);
            choices.push((program.event(*read).block.map(|block| (block, false)), choice));
        }
        choices.sort_by_key(|&(place, _)| place);
        let executions = Executions {
            program,
            guards: &control.guards,
            reads: &reads,
            conditions: Conditions::Exact,
        };
        let values = Values::solve(executions, circuit)?;

        let in_universe =
            |id: &EventId| shape.has_registers || program.event(*id).kind.register().is_none();
        let events: Vec<EventId> = program.event_ids().filter(in_universe).collect();
        let mut positions = vec![None; program.events.len()];
        events.iter().enumerate().for_each(|(position, id)| positions[id.index()] = Some(position));
        let mut structure = Self {
            program,
            presence: Presence::new(program, &control, &events),
            omnipresence: shape
                .is_unfolded
                .then(|| Presence { guards: vec![Lit::TRUE; events.len()], conditional: None }),
            events,
            choices: choices.into_iter().map(|(_, choice)| choice).collect(),
            constraints: Vec::new(),
            cut_offs: Vec::new(),
            failures: Vec::new(),
            refusals: Vec::new(),
            finals: Vec::new(),
            proposition: Lit::TRUE,
            filter: Lit::TRUE,
            shape,
            positions,
            control,
            reads,
            values,
            locations: Vec::new(),
            final_writes: Vec::new(),
            dependencies: OnceCell::new(),
        };
        structure.constrain(circuit);
        structure.observe(circuit);
        structure.choices.retain(|choice| choice.options.len() > 1);
        if shape.is_unfolded {
            debug_assert_eq!(structure.broken_axiom(), None);
        }
        Ok(structure)
    }

    /// What the entries of sets and relations take for granted.
    pub fn implicit_presence(&self) -> &Presence {
        self.omnipresence.as_ref().unwrap_or(&self.presence)
    }

    /// The values that an expression of the program can take.
    pub fn values_of(&self, expr: crate::program::ExprId) -> &Domain {
        self.values.of(expr)
    }

    fn guard(&self, event: EventId) -> Lit {
        self.control.presence(self.program, event)
    }

    fn require(&mut self, circuit: &mut Circuit, condition: Lit, consequence: Lit) {
        let constraint = circuit.implies(condition, consequence);
        if constraint != Lit::TRUE {
            self.constraints.push(constraint);
        }
    }
}

impl Presence {
    fn new(program: &Program, control: &Control, events: &[EventId]) -> Self {
        let guards: Vec<Lit> =
            events.iter().map(|&event| control.presence(program, event)).collect();
        let conditional = guards.iter().any(|&guard| guard != Lit::TRUE).then(|| {
            let [mut implies, mut compatible] =
                [(); 2].map(|()| Bits::new(events.len(), events.len()));
            for (row, &a) in events.iter().enumerate() {
                for (column, &b) in events.iter().enumerate() {
                    if control.implies(program.event(a).block, program.event(b).block) {
                        implies.set(row, column);
                    }
                    if control.compatible(program, a, b) {
                        compatible.set(row, column);
                    }
                }
            }
            Conditional { implied_by: implies.transposed(), implies, compatible }
        });
        Self { guards, conditional }
    }
}

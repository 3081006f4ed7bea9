//! The universe of a program.
//!
//! There is one event for each instruction instance, whatever the branches. The parts are built in
//! turn, each from those before it: which blocks run ([`Control`]), what reads return
//! ([`Candidates`]), what makes that an execution ([`Constraints`]), how it ends
//! ([`observation`]), and what a model sees of it ([`Relations`]).

mod candidates;
mod constraints;
mod control;
mod domain;
mod dropped;
mod layout;
mod observation;
mod print;
mod relations;
mod sizes;
mod sources;
#[cfg(test)]
mod tests;
mod unfold;
mod values;

use std::rc::Rc;

use crate::circuit::{Circuit, Lit};
use crate::logic::Base;
use crate::program::{BlockId, EventId, ExprId, Program, Proposition, Scalar};
use crate::source::{Deadline, Result};
use crate::universe::{Presence, Universe};
use candidates::Candidates;
use constraints::Constraints;
use control::Control;
pub(crate) use dropped::Dropped;
use layout::Layout;
use relations::Relations;
pub(crate) use sizes::split;
pub(crate) use unfold::{Unfolded, unfold};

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
    /// Whether an execution in which some value is lacking is a candidate all the same.
    pub keeps_valueless: bool,
    pub deadline: Deadline,
}

/// A universe, with what it takes to speak of it in the program's terms.
pub(crate) struct Structure<'a> {
    pub program: &'a Program,
    pub universe: Universe<'a>,
    relations: Rc<Relations<'a>>,
    /// What each observed place ends with.
    final_values: Vec<values::Cases>,
}

impl<'a> Structure<'a> {
    pub fn new(program: &'a Program, circuit: &mut Circuit, shape: Shape) -> Result<Self> {
        let control = Rc::new(Control::new(program, circuit));
        let layout = Layout::new(control.clone(), shape);
        shape.deadline.check()?;
        let candidates = Rc::new(Candidates::new(control, &layout, circuit)?);
        Self::of_candidates(candidates, layout, circuit)
    }

    fn of_candidates(
        candidates: Rc<Candidates<'a>>,
        layout: Layout<'a>,
        circuit: &mut Circuit,
    ) -> Result<Self> {
        let (program, shape, mut choices) =
            (layout.program, layout.shape, candidates.choices.clone());
        let mut constraints = Constraints::new(&candidates, shape, circuit)?;
        let ending =
            observation::observe(&candidates, &layout, circuit, &mut choices, &mut constraints)?;
        // A model of event structures can speak of events that the execution lacks.
        let presence = match shape.is_unfolded {
            true => Rc::new(Presence::certain(layout.size())),
            false => layout.presence.clone(),
        };
        let relations = Rc::new(Relations::new(layout, candidates, ending.last_writes));
        let universe = Universe {
            presence,
            bases: relations.clone(),
            choices,
            constraints: constraints.required,
            obstacles: constraints.obstacles,
            finals: ending.finals,
        };
        Ok(Self { program, universe, relations, final_values: ending.values })
    }

    /// The program's events that are in the universe, by position.
    pub fn events(&self) -> &[EventId] {
        &self.relations.layout.events
    }

    /// By position, the condition under which the execution has each event.
    pub fn guards(&self) -> &[Lit] {
        &self.relations.layout.presence.guards
    }

    /// The condition under which a block runs.
    pub fn guard_of(&self, block: BlockId) -> Lit {
        self.relations.layout.control.guard(block)
    }

    /// The literals that tell an expression's value.
    pub fn conditions_of(&self, expr: ExprId) -> impl Iterator<Item = Lit> {
        let domains = self.relations.candidates.values.of(expr).domains();
        domains.iter().flat_map(|domain| domain.iter().map(|case| case.1))
    }

    /// An expression's value, in the execution of which `holds` tells.
    pub fn value_in(&self, expr: ExprId, holds: impl Fn(Lit) -> bool) -> Option<Scalar> {
        self.relations.candidates.values.of(expr).value_in(holds)
    }

    /// The condition under which a claim about final values holds.
    pub fn claim(&self, circuit: &mut Circuit, proposition: &Proposition) -> Lit {
        let places = &self.program.observation.places;
        observation::State { places, values: &self.final_values }.claim(circuit, proposition)
    }

    /// All that an observed place may end with, and perhaps more. `None` if that is too much to list.
    pub fn final_values(&self, place: usize) -> Option<impl Iterator<Item = Scalar>> {
        let cases = &self.final_values[place];
        cases.is_listed().then(|| cases.listed().iter().map(|case| case.0))
    }

    /// Whether some read may return a value out of thin air, which could be any.
    pub fn has_thin_air_values(&self) -> bool {
        let values = &self.relations.candidates.values;
        let reads = self.program.events.iter().filter_map(|event| event.read);
        let mut cases = reads.flat_map(|read| values.listed(read));
        values.unsolvable.is_some() || cases.any(|case| matches!(case.0, Scalar::Unknown(_)))
    }

    /// What it takes to look for the executions that are no candidates, if there may be any.
    pub fn dropped(&self) -> Option<Dropped<'a>> {
        Dropped::new(&self.relations.candidates, self.relations.layout.shape)
    }

    /// The events, one a line, and then each of `bases` under its name.
    pub fn listing(&self, circuit: &mut Circuit, bases: &[(String, Base)]) -> String {
        print::listing(&self.relations, circuit, bases)
    }
}

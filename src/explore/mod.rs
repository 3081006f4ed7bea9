//! Finds the executions that a grounded sentence allows.
//!
//! A [`search`] lists those that a [`Query`] wants, a [`Batch`] at a time. A [`Tally`] sums them up.
//! Where there are too many to list, it turns to [`symmetry`] and to [`counting`].

mod assertions;
mod batch;
mod count;
mod counter;
mod counting;
mod frontier;
mod inspect;
mod join;
mod jury;
mod record;
mod rejected;
mod rows;
mod search;
mod states;
mod symmetry;
mod tally;
#[cfg(test)]
mod tests;
mod tuning;

use std::ops::ControlFlow;

pub(crate) use assertions::{check_assertions, check_refusals};
pub(crate) use batch::Batch;
pub use count::Count;
pub(crate) use inspect::possible_values;
pub(crate) use jury::Jury;
pub(crate) use states::StateSet;
pub(crate) use tally::Tally;

use crate::circuit::{Choice, Lit};
use crate::ground::{Engine, Grounding};
use crate::logic::Sentence;
use crate::qbf::Answer;
use crate::source::Result;
use crate::universe::Universe;
use search::Search;
use tuning::Tuning;

/// Which allowed executions are wanted.
#[derive(Default)]
pub(crate) struct Query {
    pub goals: Vec<Lit>,
    /// Further literals whose values the visitor will ask for.
    pub watched: Vec<Lit>,
    pub extent: Extent,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Extent {
    #[default]
    All,
    /// All, but there may well be none.
    AllIfAny,
    /// The visitor will stop at the first.
    One,
}

/// Shows the visitor each allowed execution that meets the goals, once, until it breaks. The order
/// is the same in every run.
pub(crate) fn visit(
    engine: &mut Engine,
    grounding: &Grounding,
    query: &Query,
    visitor: impl FnMut(&mut Batch) -> Result<ControlFlow<()>>,
) -> Result<()> {
    Search::new(engine, grounding, query, Tuning::default()).visit(visitor)
}

/// Whether some allowed execution meets the goals.
pub(crate) fn exists(engine: &mut Engine, grounding: &Grounding, goals: Vec<Lit>) -> Result<bool> {
    let mut found = false;
    visit(engine, grounding, &Query { goals, extent: Extent::One, ..Query::default() }, |_| {
        found = true;
        Ok(ControlFlow::Break(()))
    })?;
    Ok(found)
}

/// Whether it is sure that no candidate meets the goal. Unless there are few, the solver is asked,
/// and gets only so many `conflicts`.
pub(crate) fn is_ruled_out(
    engine: &mut Engine,
    universe: &Universe,
    goal: Lit,
    conflicts: u32,
) -> Result<bool> {
    let choices = universe.choices.all();
    if goal == Lit::FALSE {
        Ok(true)
    } else if Choice::space(choices) <= Tuning::default().small_space {
        Ok(!has_candidate(engine, universe, vec![goal])?)
    } else {
        let goals = [&universe.constraints[..], &[goal]].concat();
        let answer = engine.solver.solve(&engine.circuit, choices, &goals, Some(conflicts))?;
        Ok(matches!(answer, Answer::Unsatisfiable))
    }
}

/// Whether some candidate of the universe, whatever a model says of it, meets the goals.
fn has_candidate(engine: &mut Engine, universe: &Universe, goals: Vec<Lit>) -> Result<bool> {
    let sentence = Sentence::default();
    let grounding = Grounding::new(engine, universe, &sentence, &[])?;
    exists(engine, &grounding, goals)
}

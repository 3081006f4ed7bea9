//! Grounding: a sentence, on a universe, becomes truth values that depend on the execution.
//!
//! A [`Grounding`] has the sentence's choices at once, and makes a circuit of a check only when it
//! is asked to. Several can share one universe and one [`Engine`], and their literals then speak of
//! the same execution.

mod algebra;
mod bases;
mod calls;
mod choices;
mod engine;
mod fixpoint;
mod grounder;
mod images;
mod interpretation;
mod judge;
mod operators;
mod pace;
mod paths;
mod quantifiers;

use std::cell::RefCell;
use std::rc::Rc;

pub(crate) use algebra::Simulated;
pub(crate) use engine::Engine;
pub(crate) use grounder::{Grounder, Memo};
pub(crate) use interpretation::Interpretation;
pub(crate) use judge::{Facts, Judge};

use crate::circuit::{Circuit, Lit, Matrix};
use crate::logic::{Choose, FormulaId, Sentence, TermId, Variable};
use crate::qbf::Assignment;
use crate::source::{Error, ErrorKind, Result};
use crate::universe::{MAX_CIRCUIT_SIZE, Universe};
use algebra::{Algebra, Symbolic};

/// Among fewer events, making every relation is quicker than finding out which are needed.
const MANY_EVENTS: usize = if cfg!(test) { 1 } else { 100 };

/// One sentence on one universe.
pub(crate) struct Grounding<'a> {
    pub universe: &'a Universe<'a>,
    pub sentence: &'a Sentence,
    /// Every base term below what will be asked for.
    pub bases: &'a [TermId],
    pub interpretation: Interpretation<'a>,
    /// Whether a [`Judge`] decides quantifiers, so that they are never grounded for all executions.
    pub has_judge: bool,
    memo: RefCell<Memo<Lit>>,
}

impl<'a> Grounding<'a> {
    pub fn new(
        engine: &mut Engine,
        universe: &'a Universe<'a>,
        sentence: &'a Sentence,
        bases: &'a [TermId],
    ) -> Result<Self> {
        Self::undecided(engine, universe, sentence, bases).with_all_choices(engine)
    }

    /// Only the sentence's own steps and shown terms may be asked for, and not their parts. Among
    /// many events, that spares relations which take long to make.
    pub fn of_steps(
        engine: &mut Engine,
        universe: &'a Universe<'a>,
        sentence: &'a Sentence,
        bases: &'a [TermId],
    ) -> Result<Self> {
        if universe.presence.guards.len() < MANY_EVENTS {
            return Self::new(engine, universe, sentence, bases);
        }
        let values = bases::relevant(&mut engine.circuit, universe, sentence, bases);
        Self::with_values(universe, sentence, bases, values).with_all_choices(engine)
    }

    /// Each of the sentence's choices is still to be made in turn, by [`Self::choose`] or
    /// [`Self::take`].
    pub fn undecided(
        engine: &mut Engine,
        universe: &'a Universe<'a>,
        sentence: &'a Sentence,
        bases: &'a [TermId],
    ) -> Self {
        let values = bases::all(&mut engine.circuit, universe, &sentence.logic, bases);
        Self::with_values(universe, sentence, bases, values)
    }

    fn with_values(
        universe: &'a Universe<'a>,
        sentence: &'a Sentence,
        bases: &'a [TermId],
        values: bases::Matrices,
    ) -> Self {
        let interpretation = Interpretation::new(universe, sentence, values);
        let memo = RefCell::new(Memo::of(&interpretation));
        Self { universe, sentence, bases, interpretation, has_judge: false, memo }
    }

    /// Leaves quantifiers to a [`Judge`], if all but the execution's own facts is constant.
    pub fn with_judge(self) -> Self {
        let Interpretation { logic, presence, bases, .. } = &self.interpretation;
        let mut others = bases.iter().filter(|base| !logic.is_fact(*base.0));
        let has_judge = presence.conditional.is_none() && others.all(|base| base.1.is_constant());
        Self { has_judge, ..self }
    }

    /// The same, in the one execution that `choices` make. Most of a formula then folds away.
    pub fn known(&self, circuit: &Circuit, choices: &Assignment) -> Self {
        let interpretation = self.interpretation.known(&choices.extended(circuit));
        Self { memo: RefCell::new(Memo::of(&interpretation)), interpretation, ..*self }
    }

    fn with_all_choices(mut self, engine: &mut Engine) -> Result<Self> {
        // A base that was made after the deadline may lack entries.
        engine.deadline.check()?;
        self.sentence.choices().try_for_each(|choose| self.choose(engine, choose))?;
        Ok(self)
    }

    /// Gives the next choice a value, which is a member of its space where `constraints` hold.
    pub fn take(&mut self, value: Matrix<Lit>, constraints: Vec<Lit>) {
        self.interpretation.constraints.extend(constraints);
        self.interpretation.chosen.push(value);
    }

    /// From now on the term has this value.
    pub fn equate(&self, term: TermId, value: Matrix<Lit>) {
        self.memo.borrow_mut().equate(term, value);
    }

    /// The formula as a circuit over the choices.
    pub fn formula(&self, engine: &mut Engine, formula: FormulaId) -> Result<Lit> {
        self.ground(engine, MAX_CIRCUIT_SIZE, |grounder| grounder.formula(formula))
    }

    /// Gives a variable a value, which lasts until its binder is grounded.
    pub fn bind(&self, engine: &mut Engine, variable: Variable, value: Matrix<Lit>) -> Result<()> {
        self.ground(engine, MAX_CIRCUIT_SIZE, |grounder| {
            grounder.bind(variable, value.into());
            Ok(())
        })
    }

    /// The formula as a circuit, unless that takes more than `budget` new gates and wires. What
    /// was done is kept for the next attempt.
    pub fn formula_within(
        &self,
        engine: &mut Engine,
        formula: FormulaId,
        budget: usize,
    ) -> Result<Option<Lit>> {
        let limit = MAX_CIRCUIT_SIZE.min(engine.circuit.size().saturating_add(budget));
        match self.ground(engine, limit, |grounder| grounder.formula(formula)) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
            result => result.map(Some),
        }
    }

    pub fn term(&self, engine: &mut Engine, term: TermId) -> Result<Rc<Matrix<Lit>>> {
        self.ground(engine, MAX_CIRCUIT_SIZE, |grounder| grounder.term(term))
    }

    /// Literals that together say that the choices pick an allowed execution.
    pub fn allowed(&self, engine: &mut Engine) -> Result<Vec<Lit>> {
        let Interpretation { constraints, requirements, .. } = &self.interpretation;
        let checks = requirements.iter().map(|&formula| self.formula(engine, formula));
        constraints.iter().copied().map(Ok).chain(checks).collect()
    }

    /// Leaves the next choice open.
    pub fn choose(&mut self, engine: &mut Engine, choose: &Choose) -> Result<()> {
        let logic = &self.sentence.logic;
        if choose.space.terms().iter().any(|&term| logic.traits(term).second_order) {
            let message = "a choice cannot depend on a quantifier over sets or relations";
            return Err(Error::not_modelled(message).or_at(choose.span));
        }
        let offer = self.ground(engine, MAX_CIRCUIT_SIZE, |it| it.offer(&choose.space));
        let locate =
            |error: Error| if error.is_timeout() { error } else { error.or_at(choose.span) };
        self.interpretation.add(offer.map_err(locate)?);
        Ok(())
    }

    fn ground<T>(
        &self,
        engine: &mut Engine,
        size_limit: usize,
        job: impl FnOnce(&mut Grounder<Symbolic>) -> Result<T>,
    ) -> Result<T> {
        let Interpretation { choices, constraints, .. } = &self.interpretation;
        let Engine { circuit, solver, deadline, .. } = engine;
        let algebra =
            Symbolic { circuit, solver, choices, constraints, deadline: *deadline, size_limit };
        job(&mut Grounder::new(algebra, &self.interpretation, &mut self.memo.borrow_mut()))
    }
}

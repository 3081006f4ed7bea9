//! The candidates of a sentence on a universe, and what its leaves stand for in them.

use ahash::AHashMap;

use super::choices::Offer;
use crate::circuit::{Choice, ChoiceId, Lit, Matrix};
use crate::logic::{Arity, FormulaId, Logic, Sentence, Space, TermId};
use crate::qbf::Assignment;
use crate::universe::{Presence, Universe};

/// All that it takes to judge a candidate. Threads share it.
pub(crate) struct Interpretation<'a> {
    pub logic: &'a Logic,
    pub presence: &'a Presence,
    /// The universe's choices, then the sentence's.
    pub choices: Vec<Choice>,
    /// Together, these make the options picked a candidate.
    pub constraints: Vec<Lit>,
    /// For each total order, the choices that make it.
    pub orders: Vec<Vec<ChoiceId>>,
    /// The checks that reject, cheapest first.
    pub requirements: Vec<FormulaId>,
    /// The value of each `with … from`.
    pub chosen: Vec<Matrix<Lit>>,
    /// Those of them, by number, that are total orders.
    pub total_orders: Vec<usize>,
    pub(super) bases: AHashMap<TermId, Matrix<Lit>>,
    /// For each term, whether the bases make it empty in every candidate.
    pub(super) is_void: Vec<bool>,
}

impl<'a> Interpretation<'a> {
    /// Without the sentence's choices, which must be [added](Self::add) in turn.
    pub(super) fn new(
        universe: &'a Universe,
        sentence: &'a Sentence,
        bases: AHashMap<TermId, Matrix<Lit>>,
    ) -> Self {
        let logic = &sentence.logic;
        let rejecting = sentence.checks().filter(|check| check.role.rejects());
        let mut requirements: Vec<_> = rejecting.map(|check| check.formula).collect();
        requirements.sort_by_key(|&formula| {
            let traits = logic.traits(formula);
            (traits.second_order, traits.iterates, traits.weight)
        });
        Self {
            logic,
            presence: &universe.presence,
            choices: universe.choices.all().to_vec(),
            constraints: universe.constraints.clone(),
            orders: Vec::new(),
            requirements,
            chosen: Vec::new(),
            total_orders: (0..)
                .zip(sentence.choices())
                .filter(|it| matches!(it.1.space, Space::Orders { .. }))
                .map(|it| it.0)
                .collect(),
            is_void: logic.empty_terms(|id| bases.get(&id).is_some_and(Matrix::is_empty)),
            bases,
        }
    }

    pub(super) fn add(&mut self, offer: Offer) {
        let earlier = self.choices.len();
        let numbered =
            |order: Vec<usize>| order.iter().map(|at| ChoiceId::new(earlier + at)).collect();
        self.orders.extend(offer.orders.into_iter().map(numbered));
        self.choices.extend(offer.choices);
        self.constraints.extend(offer.constraints);
        self.chosen.push(offer.value);
    }

    /// Takes out of the execution's facts the events that no wanted execution has.
    pub fn confine(&mut self, is_possible: &[bool]) {
        for (&term, value) in self.bases.iter_mut().filter(|it| self.logic.is_fact(*it.0)) {
            let is_set = self.logic.arity(term) == Arity::Set;
            let kept =
                value.entries().filter(|it| (is_set || is_possible[it.0]) && is_possible[it.1]);
            *value = Matrix::from_entries(value.rows(), is_possible.len(), kept.collect());
        }
    }

    /// With constants for the leaves. `values` must be [extended](Assignment::extended).
    pub(super) fn known(&self, values: &Assignment) -> Self {
        let known = |matrix: &Matrix<Lit>| matrix.map(|lit| Lit::from(values.holds(lit)));
        Self {
            choices: self.choices.clone(),
            constraints: self.constraints.clone(),
            orders: self.orders.clone(),
            requirements: self.requirements.clone(),
            chosen: self.chosen.iter().map(known).collect(),
            total_orders: self.total_orders.clone(),
            is_void: self.is_void.clone(),
            bases: self.bases.iter().map(|(&term, matrix)| (term, known(matrix))).collect(),
            ..*self
        }
    }

    pub fn bases(&self) -> impl Iterator<Item = &Matrix<Lit>> {
        self.bases.values()
    }

    /// How many assignments the choices have, candidates or not.
    pub fn space(&self) -> f64 {
        Choice::space(&self.choices)
    }

    /// Every literal that grounding may need the value of.
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        let entries = self.bases.values().chain(&self.chosen).flat_map(Matrix::undecided);
        entries.map(|(_, _, lit)| lit).chain(self.presence.guards.iter().copied())
    }
}

//! Quantifiers. One over events is a disjunction; one over sets or relations binds a fresh input
//! for each tuple that its domain may have.

use std::rc::Rc;

use ahash::AHashMap;

use super::{Algebra, Grounder, Symbolic};
use crate::circuit::bits::ones;
use crate::circuit::{Bit, Chain, Lit, Matrix, Node};
use crate::logic::{Formula, FormulaId, TermId, Variable};
use crate::source::Result;

/// The step predicates grounded so far, by formula and elements. Chains that share their step
/// share what the solver learns about it.
pub(super) type Steps = AHashMap<(FormulaId, Vec<usize>), GroundedStep>;

#[derive(Clone)]
pub(super) struct GroundedStep {
    before: Vec<Node>,
    after: Vec<Node>,
    holds: Lit,
}

impl<A: Algebra> Grounder<'_, A> {
    pub(super) fn exists_event(
        &mut self,
        variable: Variable,
        domain: TermId,
        body: FormulaId,
    ) -> Result<A::Bit> {
        let mut witnesses = A::Sum::default();
        for (event, member) in self.term(domain)?.row(0) {
            let mut singleton = Matrix::new(1, self.operators.size);
            singleton.push(0, event, A::Bit::TRUE);
            self.bind(variable, Rc::new(singleton));
            let (present, holds) = (self.operators.guards[event], self.formula(body)?);
            let member = self.algebra().and(member, present);
            A::add(&mut witnesses, self.algebra().and(member, holds));
        }
        self.algebra().check_limits()?;
        Ok(self.algebra().total(&mut witnesses))
    }
}

impl Grounder<'_, Symbolic<'_>> {
    pub(super) fn binder(&mut self, id: FormulaId) -> Result<Lit> {
        match *self.logic.formula(id) {
            Formula::ExistsSubset { variable, domain, body } => {
                let (domain, mut inputs) = (self.term(domain)?, Vec::new());
                let circuit = &mut *self.algebra().circuit;
                let entry = |(row, column, member)| {
                    let input = circuit.input();
                    inputs.push(input.node());
                    (row, column, circuit.and(input, member))
                };
                let entries = domain.entries().map(entry).collect();
                self.bind(
                    variable,
                    Rc::new(Matrix::from_entries(domain.rows(), self.operators.size, entries)),
                );
                let body = self.formula(body)?;
                Ok(self.algebra().circuit.exists(inputs, body))
            }
            Formula::Chain { before, after, step, from, to } => {
                let (from, to) = (self.term(from)?, self.term(to)?);
                let mut may = from.may();
                may.combine(&to.may(), |a, b| a | b);
                let elements: Vec<usize> = ones(may.row(0)).collect();
                let [from, to] = [from, to].map(|set| self.members(&set, &elements));
                let GroundedStep { before, after, holds } =
                    self.step(step, [before, after], elements)?;
                Ok(self.algebra().circuit.chain(Chain { before, after, step: holds, from, to }))
            }
            _ => self.formula(id),
        }
    }

    fn members(&mut self, set: &Matrix<Lit>, elements: &[usize]) -> Vec<Lit> {
        let operators = &mut self.operators;
        elements
            .iter()
            .map(|&event| operators.algebra.and(set.get(0, event), operators.guards[event]))
            .collect()
    }

    fn step(
        &mut self,
        step: FormulaId,
        link: [Variable; 2],
        elements: Vec<usize>,
    ) -> Result<GroundedStep> {
        let is_closed = self.logic.traits(step).free.iter().all(|free| link.contains(free));
        let key = (step, elements);
        if let Some(known) = self.memo.steps.get(&key) {
            return Ok(known.clone());
        }
        let [before, after] = link.map(|variable| {
            let mut set = Matrix::new(1, self.operators.size);
            key.1.iter().for_each(|&event| set.push(0, event, self.algebra().circuit.input()));
            let inputs: Vec<Node> = set.cells(0).iter().map(|cell| cell.bit.node()).collect();
            self.bind(variable, Rc::new(set));
            inputs
        });
        let grounded = GroundedStep { before, after, holds: self.formula(step)? };
        if is_closed {
            self.memo.steps.insert(key, grounded.clone());
        }
        Ok(grounded)
    }
}

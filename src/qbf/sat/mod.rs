//! The SAT solver, spoken to in the literals of a circuit without binders.
//!
//! A gate gets clauses only when it is used, and only in the direction that it is used in
//! (Plaisted and Greenbaum). So a model gives true values for inputs alone.

mod backend;
mod batsat;
#[cfg(feature = "cadical")]
mod cadical;
#[cfg(feature = "cadical")]
mod relay;

use fixedbitset::FixedBitSet;

use crate::circuit::{Circuit, Gate, Lit};
use crate::source::{Deadline, Result};
use backend::Backend;

#[cfg(feature = "cadical")]
type Chosen = relay::Relay;
#[cfg(not(feature = "cadical"))]
type Chosen = batsat::Batsat;

/// How many gates get their clauses between looks at the clock.
const GATES_PER_LOOK: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Satisfiable,
    Unsatisfiable,
    OutOfBudget,
}

pub(super) struct Sat {
    solver: Chosen,
    deadline: Deadline,
    /// The solver's literal for each node, or 0.
    numbers: Vec<i32>,
    variables: i32,
    /// The literals whose solver literal implies their meaning.
    defined: FixedBitSet,
    undefined: Vec<Lit>,
    clause: Vec<i32>,
    /// The assumptions that the solver has just refuted, and can still give the reasons for.
    refuted: Option<Vec<i32>>,
}

impl Sat {
    pub fn new(deadline: Deadline) -> Self {
        let mut solver = Chosen::new(deadline);
        solver.add_clause([-1].into_iter());
        Self {
            solver,
            deadline,
            numbers: vec![1],
            variables: 1,
            defined: FixedBitSet::new(),
            undefined: Vec::new(),
            clause: Vec::new(),
            refuted: None,
        }
    }

    /// Requires one of `lits` to be true from now on.
    pub fn add_clause(&mut self, circuit: &Circuit, lits: &[Lit]) {
        self.emit(circuit, lits.iter().copied(), None);
        self.define(circuit);
    }

    pub fn solve(
        &mut self,
        circuit: &Circuit,
        assumptions: &[Lit],
        conflict_budget: Option<u32>,
    ) -> Result<Status> {
        let assumed: Vec<i32> = assumptions.iter().map(|&lit| self.used(circuit, lit)).collect();
        self.define(circuit);
        self.deadline.check()?;
        self.refuted.take_if(|last| *last != assumed);
        if self.refuted.is_some() {
            return Ok(Status::Unsatisfiable);
        }
        match self.solver.solve(&assumed, conflict_budget) {
            Some(true) => Ok(Status::Satisfiable),
            Some(false) => {
                self.refuted = Some(assumed);
                Ok(Status::Unsatisfiable)
            }
            None => self.deadline.check().map(|()| Status::OutOfBudget),
        }
    }

    /// The value of an input, or of its negation, in the model just found.
    pub fn value(&self, lit: Lit) -> bool {
        let number = self.numbers.get(lit.node().index()).copied().unwrap_or(0);
        let is_true = number != 0 && self.solver.is_true(number.abs()) == (number > 0);
        is_true != lit.is_negated()
    }

    /// Whether the refutation just found needed this assumption.
    pub fn failed(&self, assumption: Lit) -> bool {
        self.solver.failed(self.number(assumption))
    }

    fn number(&self, lit: Lit) -> i32 {
        let number = self.numbers[lit.node().index()];
        if lit.is_negated() { -number } else { number }
    }

    /// The solver's literal for `lit`, which the next call of `define` gives its meaning.
    fn used(&mut self, circuit: &Circuit, lit: Lit) -> i32 {
        if self.defined.len() < 2 * circuit.len() {
            self.numbers.resize(circuit.len(), 0);
            self.defined.grow(2 * circuit.len());
        }
        let is_gate = matches!(circuit.gate(lit.node()), Gate::And(_));
        let number = &mut self.numbers[lit.node().index()];
        if *number == 0 {
            self.variables += 1;
            // The solver tries true first: let that be the value that demands nothing of a gate.
            *number = if is_gate && !lit.is_negated() { -self.variables } else { self.variables };
        }
        if is_gate && !self.defined.put(lit.index()) {
            self.undefined.push(lit);
        }
        self.number(lit)
    }

    /// Stops short once time has run out, since nothing is solved after that.
    fn define(&mut self, circuit: &Circuit) {
        for count in 1usize.. {
            if count.is_multiple_of(GATES_PER_LOOK) && self.deadline.has_passed() {
                return;
            }
            let Some(lit) = self.undefined.pop() else { return };
            let Gate::And(operands) = circuit.gate(lit.node()) else { continue };
            if lit.is_negated() {
                self.emit(circuit, operands.iter().map(|&operand| !operand), Some(lit));
                continue;
            }
            for &operand in operands {
                match circuit.gate(operand.node()) {
                    // A short disjunction is cheaper as a clause than as a variable.
                    Gate::And(inner) if operand.is_negated() && inner.len() <= 3 => {
                        self.emit(circuit, inner.iter().map(|&lit| !lit), Some(lit));
                    }
                    _ => self.emit(circuit, [operand].into_iter(), Some(lit)),
                }
            }
        }
    }

    fn emit(&mut self, circuit: &Circuit, lits: impl Iterator<Item = Lit>, premise: Option<Lit>) {
        for lit in lits {
            let number = self.used(circuit, lit);
            self.clause.push(number);
        }
        self.refuted = None;
        let premise = premise.map(|lit| -self.number(lit));
        self.solver.add_clause(self.clause.drain(..).chain(premise));
    }
}

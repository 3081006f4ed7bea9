//! Counterexample-guided expansion, on circuits that need not be prenex.
//!
//! Each use of a binder is an *atom*: an input whose value the SAT solver may claim as it likes. A
//! model is accepted once the claims that the goals rest on are all true, and a wrong claim is
//! answered with one of the [`lemmas`]. Those hold whatever the goals are, so they are kept, and a
//! refutation is sound. They may bring in new atoms, but only of binders that nest less deeply, so
//! refinement ends.

mod atoms;
mod lemmas;

use ahash::AHashSet;

use super::oracle::{Oracle, Pick, Verdict};
use super::sat::{Sat, Status};
use super::template::{Template, bits};
use crate::circuit::{Circuit, Gate, Lit, Node};
use crate::source::{Deadline, Error, Result};
use atoms::{Atom, Atoms, State};

/// The conflicts that may be spent on dropping one assumption from a core.
const CORE_CONFLICTS: u32 = 100;

/// Where no binder makes a lemma costly, a core is taken to be small enough once this many of its
/// assumptions in a row could not be dropped.
const CORE_PATIENCE: usize = 3;

/// The most nodes and wires that the lemmas of one abstraction may take.
const MAX_LEMMA_SIZE: usize = 20_000_000;

pub(super) struct Abstraction {
    pub circuit: Circuit,
    sat: Sat,
    atoms: Atoms,
    /// The required literals that rest on atoms.
    required: Vec<Lit>,
    /// The nodes with an atom at or under them, among the first `has_atom.len()`.
    has_atom: Vec<bool>,
    /// The value of each node, if the claims of the last model are believed.
    model: Vec<bool>,
    /// The claims of the last model that were found true.
    confirmed: AHashSet<Lit>,
    lemma_size: usize,
}

impl Abstraction {
    pub fn new(deadline: Deadline) -> Self {
        Self {
            circuit: Circuit::default(),
            sat: Sat::new(deadline),
            atoms: Atoms::default(),
            required: Vec::new(),
            has_atom: Vec::new(),
            model: Vec::new(),
            confirmed: AHashSet::new(),
            lemma_size: 0,
        }
    }

    /// An abstraction that requires `body`, and the inputs that it is applied to.
    pub fn requiring(body: &Template, deadline: Deadline) -> (Self, Vec<Lit>) {
        let mut this = Self::new(deadline);
        let inputs: Vec<Lit> = (0..body.arity).map(|_| this.input()).collect();
        let root = this.instantiate(body, &inputs);
        this.required.push(root);
        this.add_clause(&[root]);
        (this, inputs)
    }

    pub fn input(&mut self) -> Lit {
        self.circuit.input()
    }

    pub fn instantiate(&mut self, template: &Template, inputs: &[Lit]) -> Lit {
        self.copy(template, inputs, State::Closed { patience: 0 })
    }

    /// Requires one of `lits` from now on. Claims about atoms among them are not checked.
    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.sat.add_clause(&self.circuit, lits);
    }

    /// Each refinement counts as a conflict, and each call of the SAT solver gets what is left.
    pub fn solve(
        &mut self,
        oracle: &mut Oracle,
        assumptions: &[Lit],
        mut conflict_budget: Option<u32>,
    ) -> Result<Status> {
        loop {
            let status = self.sat.solve(&self.circuit, assumptions, conflict_budget)?;
            if status != Status::Satisfiable || self.is_propositional() {
                return Ok(status);
            }
            self.read_model();
            let size = self.circuit.size();
            if self.confirm(oracle, [&self.required, assumptions].concat())? {
                return Ok(status);
            }
            self.lemma_size += self.circuit.size() - size;
            if self.lemma_size > MAX_LEMMA_SIZE {
                return Err(Error::new(format!(
                    "expanding the model's quantifiers takes more than {MAX_LEMMA_SIZE} gates"
                )));
            }
            match &mut conflict_budget {
                Some(0) => return Ok(Status::OutOfBudget),
                Some(budget) => *budget -= 1,
                None => {}
            }
        }
    }

    /// Also meets the `wishes`, but for those that some refutation on the way rests on.
    pub fn solve_wishing(
        &mut self,
        oracle: &mut Oracle,
        assumptions: &[Lit],
        mut wishes: Vec<Lit>,
    ) -> Result<Status> {
        loop {
            let status = self.solve(oracle, &[assumptions, &wishes].concat(), None)?;
            let before = wishes.len();
            if status == Status::Unsatisfiable {
                wishes.retain(|&wish| !self.failed(wish));
            }
            if wishes.len() == before {
                return Ok(status);
            }
        }
    }

    pub fn is_propositional(&self) -> bool {
        self.atoms.is_empty()
    }

    /// The value of an input in the solution just found.
    pub fn value(&self, input: Lit) -> bool {
        self.sat.value(input)
    }

    /// Whether the refutation just found needed this assumption.
    pub fn failed(&self, assumption: Lit) -> bool {
        self.sat.failed(assumption)
    }

    /// After a refutation under `kept` and `optional`: those of `optional` that it cannot easily do
    /// without. The solver's own answer is often far too large, and makes weak lemmas.
    pub fn core(&mut self, kept: &[Lit], mut optional: Vec<Lit>) -> Result<AHashSet<Lit>> {
        optional.retain(|&lit| self.failed(lit));
        // The stride doubles while assumptions can go, and halves when one of them cannot.
        let (mut needed, mut in_vain, mut stride) = (Vec::new(), 0, 1);
        while !optional.is_empty() && (in_vain < CORE_PATIENCE || !self.is_propositional()) {
            stride = stride.min(optional.len());
            let rest = optional.len() - stride;
            let others = [kept, &needed, &optional[..rest]].concat();
            let status = self.sat.solve(&self.circuit, &others, Some(CORE_CONFLICTS))?;
            if status == Status::Unsatisfiable {
                optional.truncate(rest);
                optional.retain(|&lit| self.failed(lit));
                (in_vain, stride) = (0, 2 * stride);
            } else if stride > 1 {
                stride /= 2;
            } else {
                needed.extend(optional.pop());
                in_vain += 1;
            }
        }
        Ok(needed.into_iter().chain(optional).collect())
    }

    fn copy(&mut self, template: &Template, inputs: &[Lit], state: State) -> Lit {
        template.instantiate(&mut self.circuit, inputs, |circuit, binder, arguments| {
            self.atoms.call(circuit, binder, arguments.into(), state)
        })
    }

    fn read_model(&mut self) {
        self.confirmed.clear();
        self.model.clear();
        for node in (0..self.circuit.len()).map(Node::new) {
            let gate = self.circuit.gate(node);
            if node.index() == self.has_atom.len() {
                self.has_atom.push(match gate {
                    Gate::And(operands) => operands.iter().any(|&lit| self.rests_on_atom(lit)),
                    _ => self.atoms.contains(node),
                });
            }
            self.model.push(match gate {
                Gate::And(operands) => operands.iter().all(|&lit| self.believed(lit)),
                _ => self.sat.value(node.lit()),
            });
        }
    }

    fn believed(&self, lit: Lit) -> bool {
        self.model[lit.node().index()] != lit.is_negated()
    }

    fn rests_on_atom(&self, lit: Lit) -> bool {
        self.has_atom[lit.node().index()]
    }

    /// Whether `goals`, which the model believes, are true. If not, a lemma has been added.
    fn confirm(&mut self, oracle: &mut Oracle, goals: Vec<Lit>) -> Result<bool> {
        for claim in self.claims_behind(goals) {
            if self.confirmed.insert(claim) && !self.confirm_claim(oracle, claim)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Claims about atoms that suffice to make `goals` true, the cheapest to check first.
    fn claims_behind(&self, mut goals: Vec<Lit>) -> Vec<Lit> {
        let (mut claims, mut seen) = (Vec::new(), AHashSet::new());
        while let Some(goal) = goals.pop() {
            debug_assert!(self.believed(goal));
            if !self.rests_on_atom(goal) || !seen.insert(goal) {
                continue;
            }
            match self.circuit.gate(goal.node()) {
                Gate::And(operands) if goal.is_negated() => {
                    let reasons =
                        operands.iter().map(|&lit| !lit).filter(|&lit| self.believed(lit));
                    goals.extend(reasons.min_by_key(|&lit| self.rests_on_atom(lit)));
                }
                Gate::And(operands) => goals.extend_from_slice(operands),
                _ => {
                    let arguments = self.atoms[goal.node()].arguments.iter();
                    goals.extend(arguments.map(|&lit| lit.negated_if(!self.believed(lit))));
                    claims.push(goal);
                }
            }
        }
        claims.sort_by_key(|claim| self.atoms[claim.node()].binder.depth);
        claims
    }

    fn confirm_claim(&mut self, oracle: &mut Oracle, claim: Lit) -> Result<bool> {
        let atom = claim.node();
        match self.atoms[atom].state {
            _ if claim.is_negated() => {
                // A new lemma is of no use while the model evades the old ones by other wrong claims.
                let denied = self.atoms[atom].instances.iter().map(|&instance| !instance).collect();
                Ok(self.confirm(oracle, denied)? && self.consult(oracle, claim)?)
            }
            State::Opened(body) => self.confirm(oracle, vec![body]),
            State::Closed { patience: 0 } => {
                self.open(atom);
                Ok(false)
            }
            State::Closed { .. } | State::LastLinkOpened => self.consult(oracle, claim),
        }
    }

    fn consult(&mut self, oracle: &mut Oracle, claim: Lit) -> Result<bool> {
        let atom = claim.node();
        let Atom { binder, arguments, instances, .. } = &self.atoms[atom];
        let values = bits(arguments.iter().map(|&lit| self.believed(lit)));
        match &*oracle.decide(binder, &values)? {
            verdict if verdict.is_true() != claim.is_negated() => return Ok(true),
            _ if arguments.iter().all(|lit| lit.is_constant()) => self.add_clause(&[!claim]),
            Verdict::False { blamed } => self.refute(atom, blamed, Lit::TRUE),
            Verdict::Barred(elements) => {
                let barrier = oracle.barrier(binder, &values, elements)?;
                self.bar(atom, &barrier);
            }
            Verdict::Witness(witness) if takes_witness_as_it_is(instances.len()) => {
                let constants = (0..witness.len()).map(|index| Pick::Constant(witness[index]));
                self.expand(atom, &Vec::from_iter(constants));
            }
            Verdict::Witness(witness) => {
                let strategy = oracle.strategy(binder, &values, witness)?;
                self.expand(atom, &strategy);
            }
            Verdict::Path(path) => {
                let general = self.general_path(oracle, atom, &values)?;
                self.follow(atom, general.as_ref().unwrap_or(path));
            }
        }
        Ok(false)
    }
}

/// A generalised witness serves for the long paths of one thread, and a plain one for the small
/// sets of many. Where the first few of the first kind have not been enough, most are plain.
fn takes_witness_as_it_is(lemmas: usize) -> bool {
    const GENERALISED: usize = 4;
    lemmas > GENERALISED && !lemmas.is_multiple_of(GENERALISED)
}

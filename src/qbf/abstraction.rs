//! Counterexample-guided expansion, on circuits that need not be prenex.
//!
//! Each use of a binder is an *atom*: an input whose value the SAT solver may claim as it likes. A
//! model is accepted once the claims that the goals rest on are all true. A wrong claim gets a lemma:
//!
//! | claim | lemma |
//! |---|---|
//! | `exists` is false, but has a witness | the body at that witness implies the atom |
//! | `exists` is true, but is not | the atom implies the body at fresh inputs |
//! | a chain is false, but has a path | the links of that path imply the atom |
//! | any atom is true, but is not | the arguments that are to blame imply that it is false |
//!
//! The first two make RAReQS (Janota, Klieber, Marques-Silva and Clarke, 2016). Lemmas hold whatever
//! the goals are, so they are kept, and a refutation is sound. They may bring in new atoms, but
//! only of binders that nest less deeply, so refinement ends.

use std::rc::Rc;

use ahash::{AHashMap, AHashSet};

use super::oracle::{Oracle, Verdict};
use super::sat::{Sat, Status};
use super::sets::subset;
use super::template::{Binder, BinderId, Bits, Kind, Template, bits};
use crate::circuit::{Circuit, Gate, Lit, Node};
use crate::source::{Deadline, Error, Result};

/// How many clauses may refute a quantifier inside a lemma before its body is copied. Most need a
/// few, and a copy would slow every later call.
const PATIENCE: u32 = 16;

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

#[derive(Default)]
struct Atoms {
    by_node: AHashMap<Node, Atom>,
    by_call: AHashMap<(BinderId, Rc<[Lit]>), Lit>,
}

struct Atom {
    binder: Rc<Binder>,
    arguments: Rc<[Lit]>,
    patience: u32,
    /// The body at fresh inputs, which the atom implies.
    opened: Option<Lit>,
    /// The literals that imply the atom.
    instances: Vec<Lit>,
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
        self.copy(template, inputs, 0)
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

    pub fn is_propositional(&self) -> bool {
        self.atoms.by_node.is_empty()
    }

    /// The value of an input in the solution just found.
    pub fn value(&self, input: Lit) -> bool {
        self.sat.value(input)
    }

    /// Whether the refutation just found needed this assumption.
    pub fn failed(&self, assumption: Lit) -> bool {
        self.sat.failed(assumption)
    }

    fn copy(&mut self, template: &Template, inputs: &[Lit], patience: u32) -> Lit {
        template.instantiate(&mut self.circuit, inputs, |circuit, binder, arguments| {
            self.atoms.call(circuit, binder, arguments.into(), patience)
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
                    _ => self.atoms.by_node.contains_key(&node),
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
                    let arguments = self.atoms.by_node[&goal.node()].arguments.iter();
                    goals.extend(arguments.map(|&lit| lit.negated_if(!self.believed(lit))));
                    claims.push(goal);
                }
            }
        }
        claims.sort_by_key(|claim| self.atoms.by_node[&claim.node()].binder.depth);
        claims
    }

    fn confirm_claim(&mut self, oracle: &mut Oracle, claim: Lit) -> Result<bool> {
        let node = claim.node();
        let atom = &self.atoms.by_node[&node];
        let (binder, arguments) = (atom.binder.clone(), atom.arguments.clone());
        if claim.is_negated() {
            // A new lemma is of no use while the model evades the old ones by other wrong claims.
            let denied = atom.instances.iter().map(|&instance| !instance).collect();
            if !self.confirm(oracle, denied)? {
                return Ok(false);
            }
        } else if let Some(body) = atom.opened {
            return self.confirm(oracle, vec![body]);
        } else if let (Kind::Exists { variables }, 0) = (binder.kind, atom.patience) {
            self.open(node, &binder.body, variables, &arguments);
            return Ok(false);
        }
        let values = bits(arguments.iter().map(|&lit| self.believed(lit)));
        match &*oracle.decide(&binder, &values)? {
            verdict if verdict.is_true() != claim.is_negated() => return Ok(true),
            _ if arguments.iter().all(|lit| lit.is_constant()) => self.add_clause(&[!claim]),
            Verdict::False { blamed } => self.refute(node, &arguments, blamed),
            Verdict::Witness(witness) => {
                let constants = (0..witness.len()).map(|index| Lit::from(witness[index]));
                let inputs: Vec<Lit> = constants.chain(arguments.iter().copied()).collect();
                let instance = self.copy(&binder.body, &inputs, PATIENCE);
                self.add_instance(node, instance);
            }
            Verdict::Path(path) => {
                let general = self.general_path(oracle, node, &values)?;
                let instance =
                    self.links(&binder.body, &arguments, general.as_ref().unwrap_or(path));
                self.add_instance(node, instance);
            }
        }
        Ok(false)
    }

    fn open(&mut self, atom: Node, body: &Template, variables: usize, arguments: &[Lit]) {
        let mut inputs: Vec<Lit> = (0..variables).map(|_| self.input()).collect();
        inputs.extend_from_slice(arguments);
        let opened = self.instantiate(body, &inputs);
        self.add_clause(&[!atom.lit(), opened]);
        self.atoms.get_mut(atom).opened = Some(opened);
    }

    fn refute(&mut self, atom: Node, arguments: &[Lit], blamed: &Bits) {
        let changed = blamed.ones().map(|index| arguments[index]);
        let mut clause: Vec<Lit> = changed.map(|lit| lit.negated_if(self.believed(lit))).collect();
        clause.push(!atom.lit());
        self.add_clause(&clause);
        let patience = &mut self.atoms.get_mut(atom).patience;
        *patience = patience.saturating_sub(1);
    }

    fn add_instance(&mut self, atom: Node, instance: Lit) {
        self.add_clause(&[!instance, atom.lit()]);
        self.atoms.get_mut(atom).instances.push(instance);
    }

    /// For a chain's first lemma, a path from the least set that it can start at: such a path
    /// often serves for every start on the way.
    fn general_path(
        &self,
        oracle: &mut Oracle,
        atom: Node,
        values: &Bits,
    ) -> Result<Option<Vec<Bits>>> {
        let Atom { binder, arguments, instances, .. } = &self.atoms.by_node[&atom];
        let (Kind::Chain { width }, []) = (binder.kind, &instances[..]) else { return Ok(None) };
        let mut least = values.clone();
        (0..width).for_each(|element| least.set(element, arguments[element] == Lit::TRUE));
        Ok(match &*oracle.decide(binder, &least)? {
            Verdict::Path(path) => Some(path.clone()),
            _ => None,
        })
    }

    /// That the chain can follow `path`, with each set stretched or cut to lie between its ends.
    fn links(&mut self, step: &Template, arguments: &[Lit], path: &[Bits]) -> Lit {
        let width = path[0].len();
        let (from, rest) = arguments.split_at(width);
        let (to, parameters) = rest.split_at(width);
        let mut links = vec![subset(&mut self.circuit, from, to)];
        let from: Vec<Lit> =
            from.iter().zip(to).map(|(&a, &b)| if b == Lit::FALSE { b } else { a }).collect();
        let between = path.iter().take(path.len() - 1).skip(1).map(|set| {
            (0..width)
                .map(|element| if set[element] { to[element] } else { from[element] })
                .collect()
        });
        let sets: Vec<Vec<Lit>> =
            [from.clone()].into_iter().chain(between).chain([to.to_vec()]).collect();
        for link in sets.windows(2) {
            let steps = self.copy(step, &[&link[0], &link[1], parameters].concat(), PATIENCE);
            let stays = subset(&mut self.circuit, &link[1], &link[0]);
            links.push(self.circuit.or(steps, stays));
        }
        self.circuit.all(links)
    }
}

impl Atoms {
    fn call(
        &mut self,
        circuit: &mut Circuit,
        binder: &Rc<Binder>,
        arguments: Rc<[Lit]>,
        patience: u32,
    ) -> Lit {
        let possible = match binder.kind {
            Kind::Exists { .. } => Lit::TRUE,
            Kind::Chain { width } => {
                subset(circuit, &arguments[..width], &arguments[width..][..width])
            }
        };
        let atom = *self.by_call.entry((binder.id, arguments.clone())).or_insert_with(|| {
            let (lit, binder) = (circuit.input(), binder.clone());
            let atom = Atom { binder, arguments, patience, opened: None, instances: Vec::new() };
            self.by_node.insert(lit.node(), atom);
            lit
        });
        circuit.and(possible, atom)
    }

    fn get_mut(&mut self, atom: Node) -> &mut Atom {
        self.by_node.get_mut(&atom).expect("claims are about atoms")
    }
}

//! Boolean circuits with quantifiers: what structures and formulas are grounded to.
//!
//! Gates are folded and shared as they are built, and a gate is always newer than its operands.

pub(crate) mod bits;
mod exclusion;
mod lanes;
mod lit;
mod lookahead;
mod matrix;
mod packed;
mod tape;

use ahash::AHashMap;
use hashbrown::HashTable;

pub(crate) use exclusion::Exclusion;
pub(crate) use lanes::{Lanes, vectorised};
pub(crate) use lit::{Lit, Node};
pub(crate) use lookahead::Lookahead;
pub(crate) use matrix::{Bit, Matrix};
pub(crate) use packed::Packed;
pub(crate) use tape::Tape;

/// Room for these spares a small test from growing its tables.
const USUAL_GATES: usize = 112;

/// A decision that an execution makes: exactly one of its options is true.
///
/// The options are `[!x, x]` for a single input `x`, or else distinct inputs. The circuit does not
/// state "exactly one": whoever decides it must.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub options: Vec<Lit>,
}

impl Choice {
    /// How many assignments some choices have.
    pub fn space(choices: &[Self]) -> f64 {
        choices.iter().map(|choice| choice.options.len() as f64).product()
    }
}

/// A choice, by its place in a list of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ChoiceId(u32);

impl ChoiceId {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Those of a whole list, in order.
    pub fn all(choices: &[Choice]) -> impl Iterator<Item = Self> + use<> {
        (0..choices.len()).map(Self::new)
    }
}

/// Holds when there are sets `from` = X0 ⊆ X1 ⊆ … ⊆ Xk = `to`, k ≥ 0, with `step` at every link.
/// A set is one literal per element, and all four vectors have the same length.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Chain {
    /// The inputs, bound by this gate, by which `step` knows the two sets of a link.
    pub before: Vec<Node>,
    pub after: Vec<Node>,
    pub step: Lit,
    pub from: Vec<Lit>,
    pub to: Vec<Lit>,
}

/// Holds when some values of `variables`, inputs that this gate binds, make `body` true.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Exists {
    pub variables: Vec<Node>,
    pub body: Lit,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Gate<'a> {
    /// Node 0.
    False,
    Input,
    /// At least two operands, sorted, and none of them constant.
    And(&'a [Lit]),
    Exists(&'a Exists),
    Chain(&'a Chain),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Binder {
    Exists(Exists),
    Chain(Chain),
}

#[derive(Clone, Copy)]
enum Stored {
    False,
    Input,
    And { start: u32, end: u32 },
    Binder(u32),
}

#[derive(Clone)]
pub(crate) struct Circuit {
    gates: Vec<Stored>,
    operands: Vec<Lit>,
    conjunctions: HashTable<Node>,
    binders: Vec<Binder>,
    binder_nodes: AHashMap<Binder, Node>,
    scratch: Vec<Lit>,
}

impl Default for Circuit {
    fn default() -> Self {
        let mut gates = Vec::with_capacity(USUAL_GATES);
        gates.push(Stored::False);
        Self {
            gates,
            operands: Vec::with_capacity(3 * USUAL_GATES),
            conjunctions: HashTable::with_capacity(USUAL_GATES),
            binders: Vec::new(),
            binder_nodes: AHashMap::new(),
            scratch: Vec::new(),
        }
    }
}

impl Circuit {
    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.gates.len()
    }

    /// The number of nodes and wires: a measure of memory, and of the time to evaluate it.
    pub fn size(&self) -> usize {
        self.gates.len() + self.operands.len()
    }

    #[inline]
    pub fn gate(&self, node: Node) -> Gate<'_> {
        match self.gates[node.index()] {
            Stored::False => Gate::False,
            Stored::Input => Gate::Input,
            Stored::And { start, end } => Gate::And(&self.operands[start as usize..end as usize]),
            Stored::Binder(index) => match &self.binders[index as usize] {
                Binder::Exists(exists) => Gate::Exists(exists),
                Binder::Chain(chain) => Gate::Chain(chain),
            },
        }
    }

    /// The conjunctions at or under the roots, oldest first.
    pub fn below(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<(Node, &[Lit])> {
        let mut needed = vec![false; self.len()];
        roots.into_iter().for_each(|root| needed[root.node().index()] = true);
        let mut gates = Vec::with_capacity(self.len().min(USUAL_GATES));
        for node in (0..self.len()).rev().map(Node::new) {
            if let (true, Gate::And(operands)) = (needed[node.index()], self.gate(node)) {
                operands.iter().for_each(|operand| needed[operand.node().index()] = true);
                gates.push((node, operands));
            }
        }
        gates.reverse();
        gates
    }

    /// The conjunction of exactly these operands, in order, if it has been made.
    pub fn find(&self, operands: &[Lit]) -> Option<Lit> {
        let is_it = |&node: &Node| matches!(self.gate(node), Gate::And(its) if its == operands);
        self.conjunctions.find(hash_of(operands), is_it).map(|node| node.lit())
    }

    /// Makes room in a circuit that has no conjunction yet.
    pub fn reserve(&mut self, gates: usize, wires: usize) {
        self.gates.reserve(gates);
        self.operands.reserve(wires);
        self.conjunctions = HashTable::with_capacity(gates);
    }

    pub fn input(&mut self) -> Lit {
        self.push(Stored::Input).lit()
    }

    /// A choice among `count` fresh options.
    pub fn choice(&mut self, count: usize) -> Choice {
        let options = match count {
            1 => vec![Lit::TRUE],
            2 => {
                let input = self.input();
                vec![!input, input]
            }
            _ => (0..count).map(|_| self.input()).collect(),
        };
        Choice { options }
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (low, high) = (a.min(b), a.max(b));
        match low {
            Lit::FALSE => Lit::FALSE,
            Lit::TRUE => high,
            _ if low == high => low,
            _ if low == !high => Lit::FALSE,
            _ => self.conjunction(&[low, high]),
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn implies(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(a, !b)
    }

    #[cfg(test)]
    pub fn iff(&mut self, a: Lit, b: Lit) -> Lit {
        let (forward, backward) = (self.implies(a, b), self.implies(b, a));
        self.and(forward, backward)
    }

    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut operands = std::mem::take(&mut self.scratch);
        operands.clear();
        operands.extend(lits.into_iter().filter(|&lit| lit != Lit::TRUE));
        operands.sort_unstable();
        operands.dedup();
        let result = match operands[..] {
            [] => Lit::TRUE,
            [only] => only,
            [Lit::FALSE, ..] => Lit::FALSE,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Lit::FALSE,
            _ => self.conjunction(&operands),
        };
        self.scratch = operands;
        result
    }

    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(|lit| !lit))
    }

    pub fn exists(&mut self, variables: Vec<Node>, body: Lit) -> Lit {
        if variables.is_empty() || body.is_constant() {
            return body;
        }
        self.bind(Binder::Exists(Exists { variables, body }))
    }

    pub fn chain(&mut self, chain: Chain) -> Lit {
        if chain.from == chain.to { Lit::TRUE } else { self.bind(Binder::Chain(chain)) }
    }

    fn bind(&mut self, binder: Binder) -> Lit {
        if let Some(node) = self.binder_nodes.get(&binder) {
            return node.lit();
        }
        let node = self.push(Stored::Binder(self.binders.len() as u32));
        self.binders.push(binder.clone());
        self.binder_nodes.insert(binder, node);
        node.lit()
    }

    fn conjunction(&mut self, lits: &[Lit]) -> Lit {
        let Self { gates, operands, conjunctions, .. } = self;
        let operands_of = |node: &Node| match gates[node.index()] {
            Stored::And { start, end } => &operands[start as usize..end as usize],
            _ => &[],
        };
        let hash = hash_of(lits);
        if let Some(node) = conjunctions.find(hash, |node| operands_of(node) == lits) {
            return node.lit();
        }
        let node = Node::new(gates.len());
        conjunctions.insert_unique(hash, node, |node| hash_of(operands_of(node)));
        let start = operands.len() as u32;
        operands.extend_from_slice(lits);
        gates.push(Stored::And { start, end: operands.len() as u32 });
        node.lit()
    }

    fn push(&mut self, gate: Stored) -> Node {
        self.gates.push(gate);
        Node::new(self.gates.len() - 1)
    }
}

fn hash_of(lits: &[Lit]) -> u64 {
    // A general hasher takes as long as the rest of making a gate.
    const ODD: u128 = 0x9e37_79b9_7f4a_7c15;
    lits.iter().fold(0, |hash, lit| {
        let product = u128::from(hash ^ lit.index() as u64) * ODD;
        (product >> 64) as u64 ^ product as u64
    })
}

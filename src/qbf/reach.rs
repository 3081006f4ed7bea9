//! Chains, as reachability among sets.
//!
//! The step is copied once, and the solver finds a successor when the search wants one, always
//! inside the target. The search is depth first, so a chain that exists is mostly found at once.
//!
//! To show that there is none, it looks for a [`barrier`], which takes a few queries and blames few
//! arguments. Where there is no barrier, all the reachable sets are listed.

mod barrier;
mod crossings;

use std::rc::Rc;

use ahash::{AHashMap, RandomState};
use indexmap::IndexMap;

use super::abstraction::Abstraction;
use super::oracle::{MAX_REMEMBERED, Oracle, Verdict, fixed};
use super::sat::Status;
use super::template::{Bits, Template, bits};
use crate::circuit::Lit;
use crate::source::{Deadline, Result};
pub(super) use barrier::Barrier;
use crossings::Crossings;

/// Where the step has binders, a query that leaves the start of a link open costs about as much as
/// this many that fix it. So the search for a barrier waits.
const DEAD_ENDS_PER_BARRIER: u32 = 500;

pub(super) struct Reach {
    step: Rc<Template>,
    /// Its solutions are the links, each with some of the elements that it adds as `wanted`.
    links: Abstraction,
    before: Vec<Lit>,
    after: Vec<Lit>,
    parameters: Vec<Lit>,
    wanted: Vec<Lit>,
    /// What has been reached, by first set and parameters.
    trees: AHashMap<(Bits, Bits), Tree>,
    remembered: usize,
    crossings: Crossings,
}

/// Sets, each with the position of the set that it was reached from.
type Tree = IndexMap<Bits, Option<usize>, RandomState>;

struct Query {
    from: Bits,
    to: Bits,
    parameters: Bits,
}

impl Reach {
    pub fn new(step: &Rc<Template>, width: usize, deadline: Deadline) -> Self {
        let (mut links, mut before) = Abstraction::requiring(step, deadline);
        let parameters = before.split_off(2 * width);
        let after = before.split_off(width);
        let wanted: Vec<Lit> = (0..width).map(|_| links.input()).collect();
        for element in 0..width {
            links.add_clause(&[!before[element], after[element]]);
            links.add_clause(&[!wanted[element], !before[element]]);
            links.add_clause(&[!wanted[element], after[element]]);
        }
        links.add_clause(&wanted);
        let (step, trees, crossings) = (step.clone(), AHashMap::new(), Crossings::default());
        Self { step, links, before, after, parameters, wanted, trees, remembered: 0, crossings }
    }

    pub fn decide(&mut self, oracle: &mut Oracle, arguments: &Bits) -> Result<Verdict> {
        let width = self.before.len();
        let query = Query::new(arguments, width);
        if let Some(lost) = query.from.difference(&query.to).next() {
            let blamed = (0..arguments.len()).map(|index| index == lost || index == width + lost);
            return Ok(Verdict::False { blamed: bits(blamed) });
        }
        if self.remembered > MAX_REMEMBERED {
            (self.trees, self.remembered) = (AHashMap::new(), 0);
        }
        let key = (query.from.clone(), query.parameters.clone());
        let mut tree = self.trees.remove(&key).unwrap_or_default();
        let known = tree.len();
        tree.insert(query.from.clone(), None);
        let verdict = self.search(oracle, &query, &mut tree)?;
        self.remembered += tree.len() - known;
        self.trees.insert(key, tree);
        Ok(verdict)
    }

    fn search(&mut self, oracle: &mut Oracle, query: &Query, tree: &mut Tree) -> Result<Verdict> {
        let mut open: Vec<usize> =
            (0..tree.len()).filter(|&place| tree.keys()[place].is_subset(&query.to)).collect();
        open.sort_by_key(|&place| tree.keys()[place].count_ones(..));
        // Up to the first dead end each set is larger than all before it, so none can repeat.
        if self.descend(oracle, query, tree, &mut open, Lit::TRUE)? {
            return Ok(path(tree, &query.to));
        }
        let is_cheap = self.links.is_propositional();
        if is_cheap && let Some(elements) = self.barrier(oracle, query, tree)? {
            return Ok(Verdict::Barred(elements));
        }
        let unseen = self.links.input();
        open.iter().for_each(|&place| self.exclude(&tree.keys()[place], query, unseen));
        let mut dead_ends = 0;
        let verdict = loop {
            dead_ends += 1;
            if open.pop().is_none() {
                break Verdict::False { blamed: bits((0..self.step.arity).map(|_| true)) };
            } else if self.descend(oracle, query, tree, &mut open, unseen)? {
                break path(tree, &query.to);
            } else if !is_cheap
                && dead_ends == DEAD_ENDS_PER_BARRIER
                && let Some(elements) = self.barrier(oracle, query, tree)?
            {
                break Verdict::Barred(elements);
            }
        };
        self.links.add_clause(&[!unseen]);
        Ok(verdict)
    }

    /// Goes on from the last of `open`, to the target or to a set with no successor that is `unseen`.
    fn descend(
        &mut self,
        oracle: &mut Oracle,
        query: &Query,
        tree: &mut Tree,
        open: &mut Vec<usize>,
        unseen: Lit,
    ) -> Result<bool> {
        while let Some(&place) = open.last() {
            let set = &tree.keys()[place];
            if *set == query.to {
                return Ok(true);
            }
            let next = if oracle.evaluate(&self.step, &query.last_link(set))? {
                query.to.clone()
            } else {
                let mut assumptions = self.inside(query);
                assumptions.extend(fixed(&self.before, set).chain([unseen]));
                // Long links make a short chain. That pays where each link is costly to prove, and
                // is no help in listing all the sets.
                let is_bold = unseen == Lit::TRUE && !self.links.is_propositional();
                let missing = query.to.difference(set).filter(|_| is_bold);
                let wishes = missing.map(|element| self.after[element]).collect();
                let Some(next) = self.successor(oracle, &assumptions, wishes)? else { break };
                next
            };
            if unseen != Lit::TRUE {
                self.exclude(&next, query, unseen);
            }
            open.push(tree.insert_full(next, Some(place)).0);
        }
        Ok(false)
    }

    /// The assumptions that keep a link inside the query's target.
    fn inside(&self, query: &Query) -> Vec<Lit> {
        let outside = query.to.zeroes().map(|element| !self.after[element]);
        outside.chain(fixed(&self.parameters, &query.parameters)).collect()
    }

    fn successor(
        &mut self,
        oracle: &mut Oracle,
        assumptions: &[Lit],
        wishes: Vec<Lit>,
    ) -> Result<Option<Bits>> {
        let found = self.links.solve_wishing(oracle, assumptions, wishes)? == Status::Satisfiable;
        Ok(found.then(|| bits(self.after.iter().map(|&lit| self.links.value(lit)))))
    }

    fn exclude(&mut self, set: &Bits, query: &Query, unseen: Lit) {
        let differs = query.to.ones().map(|element| self.after[element].negated_if(set[element]));
        self.links.add_clause(&differs.chain([!unseen]).collect::<Vec<_>>());
    }
}

impl Query {
    fn new(arguments: &Bits, width: usize) -> Self {
        let part = |range: std::ops::Range<usize>| bits(range.map(|index| arguments[index]));
        Self {
            from: part(0..width),
            to: part(width..2 * width),
            parameters: part(2 * width..arguments.len()),
        }
    }

    /// The step's inputs for the link from `set` to the target.
    fn last_link(&self, set: &Bits) -> Bits {
        let width = set.len();
        let mut inputs = Bits::with_capacity(2 * width + self.parameters.len());
        inputs.extend(set.ones());
        inputs.extend(self.to.ones().map(|element| width + element));
        inputs.extend(self.parameters.ones().map(|index| 2 * width + index));
        inputs
    }
}

fn path(tree: &Tree, to: &Bits) -> Verdict {
    let places = std::iter::successors(tree.get_index_of(to), |&place| tree[place]);
    let mut sets: Vec<Bits> = places.map(|place| tree.keys()[place].clone()).collect();
    sets.reverse();
    Verdict::Path(sets)
}

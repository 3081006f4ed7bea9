//! The terms that still matter once some sets are known to be empty.
//!
//! Most of a large model is about instructions that the test at hand does not have.

use super::{Logic, Node, Sentence, Term, TermId};

impl Logic {
    /// For each term, whether it is plainly empty. `lacks` tells that of a base term.
    pub fn empty_terms(&self, lacks: impl Fn(TermId) -> bool) -> Vec<bool> {
        let mut empty = Vec::with_capacity(self.term_count());
        for id in (0..self.term_count() as u32).map(TermId) {
            let is_empty = |operand: &TermId| -> bool { empty[operand.index()] };
            empty.push(match self.term(id) {
                Term::Constant(_, tuples) => tuples.is_empty(),
                Term::Base(_) => lacks(id),
                Term::Union(operands) => operands.iter().all(is_empty),
                Term::Intersection(a, b) | Term::Sequence(a, b) | Term::Product(a, b) => {
                    is_empty(a) || is_empty(b)
                }
                Term::Difference(a, _)
                | Term::Inverse(a)
                | Term::Closure(a)
                | Term::Identity(a)
                | Term::Domain(a)
                | Term::Range(a) => is_empty(a),
                _ => false,
            });
        }
        empty
    }
}

impl Sentence {
    /// For each term, whether the steps or the shown terms can depend on its value. `lacks` tells
    /// of a base term that it is empty. The others may all be taken to be empty too.
    pub fn relevant_terms(&self, lacks: impl Fn(TermId) -> bool) -> Vec<bool> {
        let logic = &self.logic;
        let empty = logic.empty_terms(lacks);
        let mut terms = vec![false; logic.term_count()];
        let mut formulas = vec![false; logic.formula_count()];
        let mut pending: Vec<Node> = self.roots().collect();
        while let Some(node) = pending.pop() {
            let is_reached = match node {
                Node::Term(id) if empty[id.index()] => continue,
                Node::Term(id) => &mut terms[id.index()],
                Node::Formula(id) => &mut formulas[id.index()],
            };
            if !std::mem::replace(is_reached, true) {
                pending.extend(logic.operands(node));
            }
        }
        terms
    }
}

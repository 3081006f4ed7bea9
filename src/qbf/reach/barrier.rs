//! Barriers: elements that no link can be the first to add, whatever set it starts from.
//!
//! A chain whose target has one of them, and whose start has none, is false. The search needs only
//! some barrier. A lemma should have a wide one that rests on few facts about the target, since it
//! then refutes other targets too: not "this read lacks a write", but "no read of this value has
//! one, nor can anything that needs such a read happen".

use ahash::AHashSet;

use super::crossings::Link;
use super::{Query, Reach, Tree};
use crate::circuit::Lit;
use crate::qbf::oracle::{Oracle, fixed};
use crate::qbf::template::{Bits, bits};
use crate::source::Result;

/// Once this many absences have had to be assumed after all, so are the rest.
const MAX_RETREATS: usize = 4;

/// A chain is false if its target has one of the `elements`, and the `blamed` arguments keep their
/// values.
pub(in crate::qbf) struct Barrier {
    pub elements: Bits,
    pub blamed: Bits,
}

impl Reach {
    /// The largest barrier among the elements of the target that have not been reached.
    pub(super) fn barrier(
        &mut self,
        oracle: &mut Oracle,
        query: &Query,
        tree: &Tree,
    ) -> Result<Option<Bits>> {
        let mut elements = query.to.clone();
        let reached = tree.keys().filter(|set| set.is_subset(&query.to));
        reached.for_each(|set| elements.difference_with(set));
        while !elements.is_clear() {
            match self.cross(oracle, &elements, &self.between(query))? {
                Some(after) => elements.difference_with(&after),
                None => return Ok(Some(elements)),
            }
        }
        Ok(None)
    }

    /// Makes the most of `elements`, which are a barrier to the chain with these arguments.
    pub fn generalise(
        &mut self,
        oracle: &mut Oracle,
        arguments: &Bits,
        elements: &Bits,
    ) -> Result<Barrier> {
        let query = Query::new(arguments, elements.len());
        let (mut elements, facts) = (elements.clone(), self.between(&query));
        let needed = if self.links.is_propositional() {
            // The smaller a barrier is, the fewer facts it needs.
            elements = self.single(oracle, &elements, &facts)?.unwrap_or(elements);
            let needed = self.needed(oracle, &elements, facts)?;
            let (wide, facts) = self.widen(oracle, &query, &needed)?;
            elements = wide;
            // Widening ends with a refutation, and few of its facts are spare.
            facts.into_iter().filter(|&fact| self.links.failed(fact)).collect()
        } else {
            self.needed(oracle, &elements, facts)?
        };
        let from = (0..elements.len()).map(|it| elements[it] || needed.contains(&self.before[it]));
        let to = self.after.iter().map(|&lit| needed.contains(&!lit));
        let parameters = fixed(&self.parameters, &query.parameters).map(|it| needed.contains(&it));
        let blamed = bits(Vec::from_iter(from.chain(to).chain(parameters)).into_iter());
        Ok(Barrier { elements, blamed })
    }

    /// One of `elements` that is a barrier by itself.
    fn single(
        &mut self,
        oracle: &mut Oracle,
        elements: &Bits,
        facts: &[Lit],
    ) -> Result<Option<Bits>> {
        for element in elements.ones() {
            let single = bits((0..elements.len()).map(|other| other == element));
            if self.cross(oracle, &single, facts)?.is_none() {
                return Ok(Some(single));
            }
        }
        Ok(None)
    }

    /// The largest barrier that the `needed` facts give, and those of them that it still needs.
    ///
    /// It starts from all that the first set lacks, and takes no element for absent. A link that
    /// crosses it either adds an element whose absence was needed, which is then assumed after all,
    /// or shows that what it adds is no part of the barrier. In that case it meets all the needed
    /// facts, so it adds nothing of the barrier that they came from, which is thus kept.
    fn widen(
        &mut self,
        oracle: &mut Oracle,
        query: &Query,
        needed: &AHashSet<Lit>,
    ) -> Result<(Bits, Vec<Lit>)> {
        let mut elements = query.from.clone();
        elements.toggle_range(..);
        let absences = AHashSet::from_iter(self.after.iter().map(|&lit| !lit));
        let all = self.between(query).into_iter().filter(|fact| needed.contains(fact));
        let (mut unassumed, mut facts): (Vec<_>, Vec<_>) =
            all.partition(|it| absences.contains(it));
        let mut retreats = 0;
        while let Some(after) = self.cross(oracle, &elements, &facts)? {
            let denied = AHashSet::from_iter(after.ones().map(|element| !self.after[element]));
            if unassumed.iter().any(|absence| denied.contains(absence)) {
                retreats += 1;
                let is_due =
                    |absence: &mut Lit| retreats > MAX_RETREATS || denied.contains(absence);
                facts.extend(unassumed.extract_if(.., is_due));
            } else {
                elements.difference_with(&after);
            }
        }
        Ok((elements, facts))
    }

    /// Those of the `facts` that make `elements` a barrier.
    fn needed(
        &mut self,
        oracle: &mut Oracle,
        elements: &Bits,
        facts: Vec<Lit>,
    ) -> Result<AHashSet<Lit>> {
        let crossed = self.cross(oracle, elements, &facts)?;
        assert!(crossed.is_none(), "a barrier stays one");
        self.links.core(&self.crossing(elements), facts)
    }

    /// The end of a link that meets the `facts`, and is the first to add one of `elements`.
    fn cross(
        &mut self,
        oracle: &mut Oracle,
        elements: &Bits,
        facts: &[Lit],
    ) -> Result<Option<Bits>> {
        if let Some(after) = self.crossings.find(elements, facts) {
            return Ok(Some(after.clone()));
        }
        let assumptions = [&self.crossing(elements), facts].concat();
        let Some(after) = self.successor(oracle, &assumptions, Vec::new())? else {
            return Ok(None);
        };
        let had = |element| after[element] && self.links.value(self.before[element]);
        let before = bits((0..after.len()).map(had));
        let sets =
            before.ones().map(|it| self.before[it]).chain(after.ones().map(|it| self.after[it]));
        let parameters = self.parameters.iter().copied().filter(|&lit| self.links.value(lit));
        let values = sets.chain(parameters).map(Lit::node).collect();
        self.crossings.keep(Link { before, after: after.clone(), values });
        Ok(Some(after))
    }

    fn crossing(&self, elements: &Bits) -> Vec<Lit> {
        let assumption = |it| if elements[it] { !self.before[it] } else { !self.wanted[it] };
        (0..elements.len()).map(assumption).collect()
    }

    /// The facts that keep a link between the query's ends.
    fn between(&self, query: &Query) -> Vec<Lit> {
        let mut facts = self.inside(query);
        facts.extend(query.from.ones().map(|element| self.before[element]));
        facts
    }
}

//! The links that have crossed a barrier. One of them often crosses the next too, and to see that
//! takes a few operations on bits, and no solver.

use std::collections::VecDeque;

use crate::circuit::Lit;
use crate::qbf::Assignment;
use crate::qbf::template::Bits;

const MAX_KEPT: usize = 256;

pub(super) struct Link {
    pub before: Bits,
    pub after: Bits,
    /// Of all the step's inputs.
    pub values: Assignment,
}

/// The latest first.
#[derive(Default)]
pub(super) struct Crossings(VecDeque<Link>);

impl Crossings {
    /// The end of one that meets the `facts`, and is the first to add one of `elements`.
    pub fn find(&self, elements: &Bits, facts: &[Lit]) -> Option<&Bits> {
        let crosses = |link: &&Link| {
            link.before.is_disjoint(elements)
                && !link.after.is_disjoint(elements)
                && facts.iter().all(|&fact| link.values.holds(fact))
        };
        self.0.iter().find(crosses).map(|link| &link.after)
    }

    pub fn keep(&mut self, link: Link) {
        self.0.truncate(MAX_KEPT - 1);
        self.0.push_front(link);
    }
}

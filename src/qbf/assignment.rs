//! Values of a circuit's inputs.

use fixedbitset::FixedBitSet;

use crate::circuit::{Lit, Node};

/// Collected from the inputs that are true: all others are false.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assignment {
    true_inputs: FixedBitSet,
}

impl Assignment {
    /// The value of a constant, an input or its negation.
    pub fn holds(&self, lit: Lit) -> bool {
        self.true_inputs.contains(lit.node().index()) != lit.is_negated()
    }
}

impl FromIterator<Node> for Assignment {
    fn from_iter<I: IntoIterator<Item = Node>>(true_inputs: I) -> Self {
        Self { true_inputs: true_inputs.into_iter().map(Node::index).collect() }
    }
}

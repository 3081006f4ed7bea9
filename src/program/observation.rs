//! What a test looks at when an execution ends.

use super::{Address, ExprId, Scalar};

#[derive(Clone, Debug, Default)]
pub(crate) struct Observation {
    /// Every place that the condition, the filter or `locations` names. A state lists the shown
    /// ones in this order.
    pub places: Vec<Observed>,
    pub quantifier: Quantifier,
    pub proposition: Proposition,
    pub filter: Option<Proposition>,
}

#[derive(Clone, Debug)]
pub(crate) struct Observed {
    pub holder: Holder,
    /// Whether states list it. A place that only the filter names is not shown.
    pub shown: bool,
    /// An integer is cut to this many bits before it is compared with a constant. As in herd7,
    /// states and [`Proposition::Same`] keep the whole value.
    pub bits: u8,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Holder {
    /// A register, by its last value.
    Register(ExprId),
    Memory(Address),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Exists,
    NotExists,
    #[default]
    Forall,
}

/// A claim about final values. Places are indices into [`Observation::places`].
#[derive(Clone, Debug)]
pub(crate) enum Proposition {
    Holds(usize, Scalar),
    Same(usize, usize),
    Not(Box<Proposition>),
    /// True if there are no operands.
    And(Vec<Proposition>),
    /// False if there are no operands.
    Or(Vec<Proposition>),
}

impl Default for Proposition {
    fn default() -> Self {
        Proposition::And(Vec::new())
    }
}

impl Observed {
    /// The value as [`Proposition::Holds`] sees it. Its constant is already cut in this way.
    pub fn compared(&self, scalar: Scalar) -> Scalar {
        match scalar {
            Scalar::Int(n) => Scalar::Int(super::scalar::zero_extend(n, self.bits)),
            other => other,
        }
    }
}

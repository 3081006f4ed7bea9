//! The shape of a condition or a filter.

use smallvec::{SmallVec, smallvec};

use crate::source::Result;

/// A Boolean combination of atoms, in the shape in which it was written.
#[derive(Clone, Debug)]
pub(crate) enum Claim<A> {
    Atom(A),
    Not(Box<Claim<A>>),
    /// True if there are no operands.
    And(Vec<Claim<A>>),
    /// False if there are no operands.
    Or(Vec<Claim<A>>),
    Implies(Box<[Claim<A>; 2]>),
}

impl<A> Claim<A> {
    pub fn atoms(&self) -> Vec<&A> {
        let mut pending: SmallVec<[_; 16]> = smallvec![self];
        let mut atoms = Vec::with_capacity(8);
        while let Some(claim) = pending.pop() {
            match claim {
                Claim::Atom(atom) => atoms.push(atom),
                Claim::Not(operand) => pending.push(operand),
                Claim::And(operands) | Claim::Or(operands) => pending.extend(operands.iter().rev()),
                Claim::Implies(operands) => pending.extend(operands.iter().rev()),
            }
        }
        atoms
    }

    pub fn try_map<B>(&self, map: &mut impl FnMut(&A) -> Result<B>) -> Result<Claim<B>> {
        let mut all = |operands: &[Self]| -> Result<_> {
            operands.iter().map(|operand| operand.try_map(map)).collect()
        };
        Ok(match self {
            Claim::And(operands) => Claim::And(all(operands)?),
            Claim::Or(operands) => Claim::Or(all(operands)?),
            Claim::Atom(atom) => Claim::Atom(map(atom)?),
            Claim::Not(operand) => Claim::Not(Box::new(operand.try_map(map)?)),
            Claim::Implies(sides) => {
                Claim::Implies(Box::new([sides[0].try_map(map)?, sides[1].try_map(map)?]))
            }
        })
    }
}

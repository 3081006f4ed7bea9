//! Groups a run of binary operators as C does.
//!
//! With a rule of the grammar for each level, the parser would reduce every operand ten times over.

use super::syntax::{Connective, Expr, Node};
use super::tree::BinaryOperator;
use crate::source::{Result, Span};

#[derive(Clone, Copy)]
pub(super) enum Infix {
    Logical(Connective),
    Binary(BinaryOperator),
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    OrElse,
    AndThen,
    Or,
    Xor,
    And,
    Equality,
    Order,
    Shift,
    Sum,
    Product,
}

/// An expression, and its text with any parentheses.
type Operand = (Node<Expr>, Span);

/// The operands and operators so far.
pub(super) struct Run {
    /// Each is tighter than the one before, and lacks its right operand.
    open: Vec<(Operand, Level, Infix)>,
    last: Operand,
}

impl Run {
    pub fn new(first: Operand) -> Self {
        Self { open: Vec::new(), last: first }
    }

    /// Operators of one level group to the left.
    pub fn then(self, (level, infix): (Level, Infix), next: Operand) -> Result<Self> {
        let Self { mut open, last } = self.closed(level)?;
        open.push((last, level, infix));
        Ok(Self { open, last: next })
    }

    pub fn grouped(self) -> Result<Node<Expr>> {
        Ok(self.closed(Level::OrElse)?.last.0)
    }

    /// Ends the operators of this level and the tighter ones.
    fn closed(mut self, level: Level) -> Result<Self> {
        while let Some((left, _, infix)) = self.open.pop_if(|open| open.1 >= level) {
            self.last = infix.join(left, self.last)?;
        }
        Ok(self)
    }
}

impl Infix {
    fn join(self, (left, start): Operand, (right, end): Operand) -> Result<Operand> {
        let expr = match self {
            Infix::Logical(connective) => Expr::Logical(connective, left, right),
            Infix::Binary(operator) => Expr::Binary(operator, left, right),
        };
        let span = start.to(end);
        Ok((expr.at(span)?, span))
    }
}

//! The equations of one cycle of values in one execution, and a search for their solutions.
//!
//! The search tries each location for a read, and then the integers, a bit at a time from the
//! lowest. After each step it carries what is known round the cycle, and backs up at a
//! contradiction. It stops at the second solution, so it is exact unless it runs out of steps.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::partial::Partial;
use crate::program::{Expr, ExprId, Operator, Program, Scalar, Word};

/// Enough to fix 64 bits, with a wrong turn or two at each.
const MAX_STEPS: usize = 400;

/// What an execution needs of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    Zero(ExprId, bool),
    Equal(ExprId, ExprId),
}

#[derive(Clone, Default)]
pub(super) struct System {
    /// All the expressions concerned. A read or a merge has the one that it takes its value from.
    pub exprs: BTreeMap<ExprId, Option<ExprId>>,
    pub demands: Vec<Demand>,
}

pub(super) enum Solutions {
    None,
    /// With the value of the read that was asked about.
    One(Scalar),
    /// There are more, or the search ran out of steps.
    Unsure,
}

/// An expression, by its place among those of one system.
#[derive(Clone, Copy)]
struct Local(usize);

/// How a value follows from others.
#[derive(Clone, Copy)]
enum Equation {
    Constant(Scalar),
    Copy(Local),
    Apply(Operator, Local, Local),
    Select(Local, Local, Local),
}

/// What is known of each expression, if anything.
#[derive(Clone)]
struct Knowledge(Vec<Option<Partial>>);

struct Contradiction;

/// A system, laid out for many steps.
struct Equations<'a> {
    word: Word,
    exprs: Vec<ExprId>,
    /// For each of `exprs`.
    equations: Vec<Option<Equation>>,
    /// For each, those whose equations have it.
    users: Vec<SmallVec<[Local; 2]>>,
    demands: &'a [Demand],
}

impl System {
    /// `locations` are the values besides integers that a read may return. Each step takes
    /// the number of expressions from `budget`.
    pub fn solve(
        &self,
        program: &Program,
        read: ExprId,
        locations: &[Scalar],
        budget: &mut usize,
    ) -> Solutions {
        let equations = Equations::new(self, program);
        let is_read = |id: &ExprId| matches!(program.expr(*id), Expr::Loaded(_));
        let reads = [read].into_iter().chain(self.exprs.keys().copied().filter(is_read));
        let reads = Vec::from_iter(reads.filter_map(|read| equations.local(read)));
        let (mut pending, mut found) =
            (vec![(Knowledge(vec![None; self.exprs.len()]), None)], None);
        for _ in 0..MAX_STEPS + locations.len() {
            let Some((mut known, guessed)) = pending.pop() else {
                return found.map_or(Solutions::None, Solutions::One);
            };
            let Some(left) = budget.checked_sub(self.exprs.len()) else { break };
            *budget = left;
            if equations.propagate(&mut known, guessed).is_err() {
                continue;
            }
            let value = |read: Local| known.of(read)?.exact();
            // Nothing goes round the cycle while one of its reads is wholly unknown.
            let unknown = reads.iter().find(|&&read| known.of(read).is_none());
            let Some(&open) = unknown.or_else(|| reads.iter().find(|&&it| value(it).is_none()))
            else {
                if std::mem::replace(&mut found, value(reads[0])).is_some() {
                    break;
                }
                continue;
            };
            let guessing = |guess: Partial| {
                let mut known = known.clone();
                known.0[open.0] = Some(guess);
                (known, Some(open))
            };
            match known.of(open) {
                Some(partial) => {
                    pending.extend(partial.halves(program.word).into_iter().flatten().map(guessing))
                }
                None => pending.extend(
                    locations.iter().map(|&it| it.into()).chain([Partial::ANY_INT]).map(guessing),
                ),
            }
        }
        Solutions::Unsure
    }
}

impl<'a> Equations<'a> {
    fn new(system: &'a System, program: &Program) -> Self {
        let (word, exprs) = (program.word, Vec::from_iter(system.exprs.keys().copied()));
        let this = Self {
            word,
            exprs,
            equations: Vec::new(),
            users: Vec::new(),
            demands: &system.demands,
        };
        let of = |id: ExprId| this.local(id);
        let equation = |(&id, &source): (&ExprId, &Option<ExprId>)| {
            Some(match *program.expr(id) {
                Expr::Constant(scalar) => Equation::Constant(scalar),
                Expr::Loaded(_) | Expr::Merge(_) => Equation::Copy(of(source?)?),
                Expr::Apply(operator, a, b) => Equation::Apply(operator, of(a)?, of(b)?),
                Expr::Select(by, a, b) => Equation::Select(of(by)?, of(a)?, of(b)?),
            })
        };
        let equations = Vec::from_iter(system.exprs.iter().map(equation));
        let mut users = vec![SmallVec::new(); equations.len()];
        for (user, equation) in equations.iter().enumerate() {
            let operands = match *equation {
                None | Some(Equation::Constant(_)) => &[][..],
                Some(Equation::Copy(a)) => &[a],
                Some(Equation::Apply(_, a, b)) => &[a, b],
                Some(Equation::Select(a, b, c)) => &[a, b, c],
            };
            operands.iter().for_each(|operand| users[operand.0].push(Local(user)));
        }
        Self { equations, users, ..this }
    }

    fn local(&self, id: ExprId) -> Option<Local> {
        self.exprs.binary_search(&id).ok().map(Local)
    }

    /// Draws all that follows from a guess, or before the first from the equations alone.
    fn propagate(
        &self,
        known: &mut Knowledge,
        guessed: Option<Local>,
    ) -> Result<(), Contradiction> {
        let mut stale: SmallVec<[Local; 8]> = match guessed {
            Some(guessed) => self.users[guessed.0].iter().copied().collect(),
            None => (0..self.exprs.len()).rev().map(Local).collect(),
        };
        while let Some(Local(index)) = stale.pop() {
            let Some(new) = self.equations[index].and_then(|it| known.evaluate(it, self.word))
            else {
                continue;
            };
            let both = known.0[index].map_or(Some(new), |old| old.meet(new));
            let both = both.filter(|&it| it != Scalar::Invalid.into()).ok_or(Contradiction)?;
            if known.0[index].replace(both) != Some(both) {
                self.users[index].iter().for_each(|&user| stale.push(user));
            }
        }
        let of = |expr: ExprId| known.of(self.local(expr)?);
        let is_broken = |demand: &Demand| match *demand {
            Demand::Zero(expr, is_zero) => of(expr).and_then(Partial::is_zero) == Some(!is_zero),
            Demand::Equal(a, b) => of(a).zip(of(b)).is_some_and(|(a, b)| a.meet(b).is_none()),
        };
        if self.demands.iter().any(is_broken) { Err(Contradiction) } else { Ok(()) }
    }
}

impl Knowledge {
    fn of(&self, local: Local) -> Option<Partial> {
        self.0[local.0]
    }

    fn evaluate(&self, equation: Equation, word: Word) -> Option<Partial> {
        match equation {
            Equation::Constant(scalar) => Some(scalar.into()),
            Equation::Copy(source) => self.of(source),
            Equation::Apply(operator, a, b) => self.of(a)?.apply(operator, self.of(b)?, word),
            Equation::Select(condition, non_zero, zero) => match self.of(condition)?.is_zero() {
                Some(is_zero) => self.of(if is_zero { zero } else { non_zero }),
                None => self.of(non_zero)?.join(self.of(zero)?),
            },
        }
    }
}

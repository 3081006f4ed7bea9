//! BatSat for as long as the questions are easy, and CaDiCaL from then on.
//!
//! Most solvers here are asked only what propagation all but decides, under hundreds of assumptions.
//! BatSat starts at once and does that in half the time. CaDiCaL is far better at a hard question.

use super::backend::Backend;
use super::batsat::Batsat;
use super::cadical::Cadical;
use crate::source::Deadline;

/// A question that so many conflicts do not answer is hard.
const EASY_CONFLICTS: u32 = if cfg!(test) { 2 } else { 200 };
/// The most literals that are kept for the handover.
const MAX_KEPT: usize = 1 << 20;

pub(super) enum Relay {
    Easy {
        solver: Box<Batsat>,
        /// All so far, each ending in 0.
        clauses: Vec<i32>,
        deadline: Deadline,
    },
    Hard(Cadical),
}

impl Relay {
    fn hand_over(&mut self) {
        let Self::Easy { clauses, deadline, .. } = self else { return };
        let mut solver = Cadical::new(*deadline);
        for clause in clauses.split_inclusive(|&literal| literal == 0) {
            solver.add_clause(clause[..clause.len() - 1].iter().copied());
        }
        *self = Self::Hard(solver);
    }
}

impl Backend for Relay {
    fn new(deadline: Deadline) -> Self {
        Self::Easy { solver: Box::new(Batsat::new(deadline)), clauses: Vec::new(), deadline }
    }

    fn add_clause(&mut self, literals: impl Iterator<Item = i32>) {
        match self {
            Self::Hard(solver) => solver.add_clause(literals),
            Self::Easy { solver, clauses, .. } => {
                solver.add_clause(literals.inspect(|&literal| clauses.push(literal)));
                clauses.push(0);
                if clauses.len() > MAX_KEPT {
                    self.hand_over();
                }
            }
        }
    }

    fn solve(&mut self, assumptions: &[i32], conflict_budget: Option<u32>) -> Option<bool> {
        match self {
            Self::Hard(solver) => solver.solve(assumptions, conflict_budget),
            Self::Easy { solver, .. } if conflict_budget.is_some_and(|it| it < EASY_CONFLICTS) => {
                solver.solve(assumptions, conflict_budget)
            }
            Self::Easy { solver, deadline, .. } => {
                match solver.solve(assumptions, Some(EASY_CONFLICTS)) {
                    None if !deadline.has_passed() => {
                        self.hand_over();
                        self.solve(assumptions, conflict_budget)
                    }
                    answer => answer,
                }
            }
        }
    }

    fn is_true(&self, variable: i32) -> bool {
        match self {
            Self::Easy { solver, .. } => solver.is_true(variable),
            Self::Hard(solver) => solver.is_true(variable),
        }
    }

    fn failed(&self, assumption: i32) -> bool {
        match self {
            Self::Easy { solver, .. } => solver.failed(assumption),
            Self::Hard(solver) => solver.failed(assumption),
        }
    }
}

//! BatSat, a MiniSat in pure Rust.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, Var, lbool};

use super::backend::Backend;
use crate::source::Deadline;

pub(super) struct Batsat {
    solver: Solver<Budget>,
    clause: Vec<Lit>,
}

struct Budget {
    deadline: Deadline,
    conflicts: Option<u32>,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if let (Some(left), ClauseKind::Learnt) = (&mut self.conflicts, kind) {
            *left = left.saturating_sub(1);
        }
    }

    fn stop(&self) -> bool {
        self.conflicts == Some(0) || self.deadline.has_passed()
    }
}

/// BatSat tries false first, so each of its variables is the negation of ours.
fn literal(number: i32) -> Lit {
    Lit::new(Var::unsafe_from_idx(number.unsigned_abs() - 1), number < 0)
}

impl Batsat {
    fn load(&mut self, numbers: impl Iterator<Item = i32>) {
        self.clause.clear();
        self.clause.extend(numbers.map(literal));
        if let Some(last) = self.clause.iter().map(|it| it.var().idx()).max() {
            self.solver.var_of_int(last);
        }
    }
}

impl Backend for Batsat {
    fn new(deadline: Deadline) -> Self {
        let budget = Budget { deadline, conflicts: None };
        // Each question has other assumptions, so the last model is a poor guess at the next.
        let options = SolverOpts { phase_saving: 0, ..SolverOpts::default() };
        Self { solver: Solver::new(options, budget), clause: Vec::new() }
    }

    fn add_clause(&mut self, literals: impl Iterator<Item = i32>) {
        self.load(literals);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    fn solve(&mut self, assumptions: &[i32], conflict_budget: Option<u32>) -> Option<bool> {
        self.load(assumptions.iter().copied());
        // What takes no conflict is within any budget.
        self.solver.cb_mut().conflicts = conflict_budget.map(|budget| budget.max(1));
        let answer = self.solver.solve_limited(&self.clause);
        (answer != lbool::UNDEF).then(|| answer == lbool::TRUE)
    }

    fn is_true(&self, variable: i32) -> bool {
        self.solver.value_lit(literal(variable)) == lbool::TRUE
    }

    /// BatSat's core is a clause: it has the negations.
    fn failed(&self, assumption: i32) -> bool {
        self.solver.unsat_core_contains_lit(literal(-assumption))
    }
}

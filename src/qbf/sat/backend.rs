//! What is asked of a SAT solver.

use crate::source::Deadline;

/// An incremental solver that tries true first. Variables and literals are numbered as in DIMACS.
pub(super) trait Backend {
    fn new(deadline: Deadline) -> Self;

    fn add_clause(&mut self, literals: impl Iterator<Item = i32>);

    /// Whether there is a model, unless the conflicts or the time run out.
    fn solve(&mut self, assumptions: &[i32], conflict_budget: Option<u32>) -> Option<bool>;

    /// In the model just found. A variable that the solver has not seen is false.
    fn is_true(&self, variable: i32) -> bool;

    /// Whether the refutation just found needed this assumption.
    fn failed(&self, assumption: i32) -> bool;
}

#[cfg(test)]
mod tests {
    use super::*;

    const VARIABLES: i32 = 8;

    /// Grows seeded problems, and holds each answer, model and set of failed assumptions to a truth
    /// table.
    fn agrees_with_truth_tables<Solver: Backend>() {
        let mut answers = [0; 2];
        for seed in 0..100 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut three =
                || [(); 3].map(|()| random.i32(1..=VARIABLES) * [1, -1][random.usize(..2)]);
            let meets =
                |row: u32, literal: &i32| (row >> (literal.abs() - 1) & 1 == 1) == (*literal > 0);
            let mut rows = Vec::from_iter(0..1 << VARIABLES);
            let mut solver = Solver::new(Deadline::default());
            for _ in 0..40 {
                let (clause, assumed) = (three(), three());
                solver.add_clause(clause.into_iter());
                rows.retain(|&row| clause.iter().any(|it| meets(row, it)));
                let allows =
                    |all: &[i32]| rows.iter().any(|&row| all.iter().all(|it| meets(row, it)));
                let answer = solver.solve(&assumed, None).unwrap();
                answers[usize::from(answer)] += 1;
                if answer {
                    let row =
                        (0..VARIABLES).map(|it| u32::from(solver.is_true(it + 1)) << it).sum();
                    assert!(
                        rows.contains(&row) && assumed.iter().all(|it| meets(row, it)),
                        "{seed}"
                    );
                } else {
                    let failed =
                        Vec::from_iter(assumed.into_iter().filter(|&it| solver.failed(it)));
                    assert!(!allows(&failed), "{seed}");
                }
            }
        }
        assert!(answers.iter().all(|&count| count > 1000), "{answers:?}");
    }

    /// Seven pigeons in six holes take many conflicts.
    fn resumes_after_its_budget<Solver: Backend>() {
        let (mut solver, sits) =
            (Solver::new(Deadline::default()), |pigeon, hole| 6 * pigeon + hole);
        for pigeon in 0..7 {
            solver.add_clause((1..=6).map(|hole| sits(pigeon, hole)));
            for (other, hole) in (0..pigeon).flat_map(|other| (1..=6).map(move |it| (other, it))) {
                solver.add_clause([-sits(pigeon, hole), -sits(other, hole)].into_iter());
            }
        }
        assert_eq!(solver.solve(&[], Some(5)), None);
        assert_eq!(solver.solve(&[], None), Some(false));
    }

    #[test]
    fn batsat_is_a_backend() {
        agrees_with_truth_tables::<super::super::batsat::Batsat>();
        resumes_after_its_budget::<super::super::batsat::Batsat>();
    }

    #[test]
    #[cfg(feature = "cadical")]
    fn cadical_is_a_backend() {
        agrees_with_truth_tables::<super::super::cadical::Cadical>();
        resumes_after_its_budget::<super::super::cadical::Cadical>();
    }

    #[test]
    #[cfg(feature = "cadical")]
    fn the_relay_is_a_backend() {
        agrees_with_truth_tables::<super::super::relay::Relay>();
        resumes_after_its_budget::<super::super::relay::Relay>();
    }
}

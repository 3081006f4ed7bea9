//! When each technique sets in. No setting changes an answer.
//!
//! *Work* is counted in gates and wires evaluated, so that it is the same in every run.

/// About how many evaluations of a wire take as long as making one.
pub(super) const WORK_PER_WIRE: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// Up to this many raw assignments, pruning costs more than it saves.
    pub small_space: f64,
    /// From this many, it pays to look for a good order of the choices.
    pub large_space: f64,
    /// The work between looks at the clock.
    pub slice: usize,
    /// The work that pays for making a plan, and for starting threads.
    pub long_work: usize,
    /// The conflicts after which the solver's question is split.
    pub patience: u32,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            small_space: 2048.0,
            large_space: 1e6,
            slice: 200_000,
            long_work: 20_000_000,
            patience: 200,
        }
    }
}

/// The gates and wires that a check may take to be in the search from its start.
pub(super) fn first_budget(space: f64) -> usize {
    const ASSIGNMENTS_PER_WIRE: f64 = 4.0;
    const MOST_WIRES: f64 = 20_000.0;
    (space / ASSIGNMENTS_PER_WIRE).min(MOST_WIRES) as usize
}

/// A fit to the time that the solver's conflicts take, on circuits of 10,000 to 200,000 wires.
pub(super) fn work_per_conflict(circuit_size: usize) -> usize {
    const ANALYSIS: usize = 2000;
    const PROPAGATION: usize = 200;
    ANALYSIS + PROPAGATION * circuit_size.isqrt()
}

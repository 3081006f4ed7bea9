//! Which events an execution has.

use crate::circuit::Lit;
use crate::circuit::bits::{Bits, ones};

pub(crate) struct Presence {
    /// For each event, the condition under which it is present.
    pub guards: Vec<Lit>,
    /// `None` if every execution has every event.
    pub conditional: Option<Conditional>,
}

pub(crate) struct Conditional {
    /// For each event, those that are present whenever it is.
    pub implies: Bits,
    /// The transpose of `implies`.
    pub implied_by: Bits,
    /// For each event, those that can be present together with it.
    pub compatible: Bits,
}

impl Presence {
    /// Of `size` events that are always there.
    pub fn certain(size: usize) -> Self {
        Self { guards: vec![Lit::TRUE; size], conditional: None }
    }

    /// `implies` may miss pairs, and `compatible` may have too many: that only costs gates. Neither
    /// is asked about an event that `is_like_previous`.
    pub fn new(
        guards: Vec<Lit>,
        is_like_previous: impl Fn(usize) -> bool,
        implies: impl Fn(usize, usize) -> bool,
        compatible: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let size = guards.len();
        if guards.iter().all(|&guard| guard == Lit::TRUE) {
            return Self::certain(size);
        }
        let starts = (0..size).filter(|&event| event == 0 || !is_like_previous(event));
        let bounds = Vec::from_iter(starts.chain([size]));
        let (implies, compatible) = (tabulate(&bounds, implies), tabulate(&bounds, compatible));
        let [implied_by, implies, compatible] =
            [implies.transposed(), implies, compatible].map(|table| spread(table, &bounds));
        let conditional = Conditional { implies, implied_by, compatible };
        Self { guards, conditional: Some(conditional) }
    }
}

/// A table of the runs of events from each of the `bounds` to the next.
fn tabulate(bounds: &[usize], holds: impl Fn(usize, usize) -> bool) -> Bits {
    let runs = bounds.len() - 1;
    let mut table = Bits::new(runs, runs);
    for row in 0..runs {
        let columns = (0..runs).filter(|&column| holds(bounds[row], bounds[column]));
        columns.for_each(|column| table.set(row, column));
    }
    table
}

/// From a table of runs to one of events.
fn spread(runs: Bits, bounds: &[usize]) -> Bits {
    let size = bounds[runs.rows()];
    if size == runs.rows() {
        return runs;
    }
    let mut table = Bits::new(size, size);
    for (run, &first) in bounds[..runs.rows()].iter().enumerate() {
        for column in ones(runs.row(run)) {
            table.set_range(first, bounds[column]..bounds[column + 1]);
        }
        (first + 1..bounds[run + 1]).for_each(|row| table.add_row(row, first));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_of_like_events_give_the_same_tables() {
        let mut random = fastrand::Rng::with_seed(1);
        for longest in [1, 3, 100] {
            let runs = (0..9).flat_map(|run| std::iter::repeat_n(run, random.usize(1..=longest)));
            let runs = Vec::from_iter(runs);
            let tables = |is_like_previous: &dyn Fn(usize) -> bool| {
                let (implies, compatible) = (
                    |a: usize, b: usize| (runs[a] + 2 * runs[b]) % 3 == 1,
                    |a: usize, b: usize| runs[a] + runs[b] != 8,
                );
                let guards = vec![Lit::FALSE; runs.len()];
                let it = Presence::new(guards, is_like_previous, implies, compatible).conditional;
                it.map(|it| [it.implies, it.implied_by, it.compatible]).unwrap()
            };
            assert_eq!(tables(&|event| runs[event] == runs[event - 1]), tables(&|_| false));
        }
    }
}

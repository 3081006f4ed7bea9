//! Assignments to choices, and how they go into the lanes of a tape.

use crate::circuit::{Bit, Choice, ChoiceId, Lanes, Lit, Tape, vectorised};

/// Assignments to the first choices of an order: for each, the number of the option picked.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    width: usize,
    count: usize,
    options: Vec<u32>,
}

/// Complete assignments, one a lane.
pub(super) struct Assignments {
    /// For each column of `rows`, its choice.
    pub order: Vec<ChoiceId>,
    pub rows: Rows,
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, count: 0, options: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[u32] {
        &self.options[index * self.width..][..self.width]
    }

    #[inline]
    pub fn push(&mut self, prefix: &[u32], suffix: &[u32]) {
        self.options.extend_from_slice(prefix);
        self.options.extend(suffix.iter().copied());
        self.count += 1;
    }

    /// Removes and returns up to `count` rows from the end.
    pub fn take(&mut self, count: usize) -> Rows {
        let count = count.min(self.count);
        self.count -= count;
        Rows { width: self.width, count, options: self.options.split_off(self.count * self.width) }
    }

    /// Up to `count` of the rows, from all over.
    pub fn sample(&self, count: usize) -> Rows {
        /// A prime falls in with no pattern of the rows.
        const STRIDE: usize = 1_000_003;
        let mut sample = Rows::new(self.width);
        for index in 0..count.min(self.count) {
            sample.push(self.row(index * STRIDE % self.count), &[]);
        }
        sample
    }

    /// Sets the tape's inputs to the rows, laid side by side until the lanes run out, and leaves
    /// the other choices open. With the spare lanes filled, what holds in all rows is `TRUE`.
    pub fn load(&self, tape: &mut Tape, choices: &[Choice], order: &[ChoiceId]) {
        let decided = || order[..self.width].iter().map(|&choice| &choices[choice.index()]);
        let mut starts = Vec::with_capacity(self.width);
        let mut total = 0;
        for choice in decided() {
            starts.push(total);
            total += choice.options.len();
        }
        let mut picked = vec![Lanes::FALSE; total];
        let mut lanes = Lanes::first(1).repeated(self.count.max(1));
        tape.clear();
        vectorised(
            #[inline(always)]
            || {
                for row in 0..self.count {
                    for (&option, &start) in self.row(row).iter().zip(&starts) {
                        picked[start + option as usize] |= lanes;
                    }
                    lanes = lanes.shifted(1);
                }
                for (choice, &start) in decided().zip(&starts) {
                    tape.assign(choice, &picked[start..][..choice.options.len()]);
                }
            },
        );
    }
}

impl Assignments {
    /// The one that picks the options that `holds`.
    pub fn single(choices: &[Choice], holds: impl Fn(Lit) -> bool) -> Self {
        let picked = |choice: &Choice| choice.options.iter().position(|&option| holds(option));
        let options = choices.iter().map(|choice| picked(choice).unwrap_or(0) as u32).collect();
        let rows = Rows { width: choices.len(), count: 1, options };
        Self { order: ChoiceId::all(choices).collect(), rows }
    }

    /// The options that a lane picks.
    pub fn options(&self, choices: &[Choice], lane: usize) -> impl Iterator<Item = Lit> {
        self.order
            .iter()
            .zip(self.rows.row(lane))
            .map(|(&choice, &option)| choices[choice.index()].options[option as usize])
    }
}

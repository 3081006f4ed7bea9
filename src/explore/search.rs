//! Lists the assignments to some choices that satisfy a circuit.
//!
//! Choices are made a few at a time. A batch of partial assignments goes through the circuit in
//! three-valued logic, and those that already falsify it are dropped with all their extensions.
//! The deepest level that can fill a batch goes first, so memory stays small and batches full.

use std::collections::VecDeque;
use std::ops::Range;

use crate::circuit::{Bit, Choice, Circuit, Lanes, Lit, Tape};

/// How many partial assignments each choice is tried on, to pick the next.
const SAMPLES: usize = 16;
/// How many of the open choices are tried.
const WINDOW: usize = 200;

/// Assignments to the first choices of an order: for each, the number of the option picked.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    width: usize,
    count: usize,
    options: Vec<u32>,
}

impl Rows {
    fn new(width: usize) -> Self {
        Self { width, count: 0, options: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn row(&self, index: usize) -> &[u32] {
        &self.options[index * self.width..][..self.width]
    }

    fn push(&mut self, prefix: &[u32], suffix: impl Iterator<Item = u32>) {
        self.options.extend_from_slice(prefix);
        self.options.extend(suffix);
        self.count += 1;
    }

    /// Removes and returns up to `count` rows from the end.
    fn take(&mut self, count: usize) -> Rows {
        let count = count.min(self.count);
        self.count -= count;
        Rows { width: self.width, count, options: self.options.split_off(self.count * self.width) }
    }
}

/// Complete assignments, one a lane.
pub(super) struct Assignments {
    /// For each column of `rows`, the index of its choice.
    pub order: Vec<usize>,
    pub rows: Rows,
}

impl Assignments {
    /// The one that picks the options that `holds`.
    pub fn single(choices: &[Choice], holds: impl Fn(Lit) -> bool) -> Self {
        let picked =
            choices.iter().map(|choice| choice.options.iter().position(|&option| holds(option)));
        let mut rows = Rows::new(choices.len());
        rows.push(&[], picked.map(|option| option.unwrap_or(0) as u32));
        Self { order: (0..choices.len()).collect(), rows }
    }

    /// The options that a lane picks.
    pub fn options(&self, choices: &[Choice], lane: usize) -> impl Iterator<Item = Lit> {
        self.order
            .iter()
            .zip(self.rows.row(lane))
            .map(|(&choice, &option)| choices[choice].options[option as usize])
    }

    /// Runs the tape. The spare lanes repeat the first, so what holds in all executions is `TRUE`.
    pub fn run(&self, choices: &[Choice], tape: &mut Tape) {
        let spare = !Lanes::first(self.rows.len());
        let lanes = (0..self.rows.len()).map(|lane| {
            Lanes::range(lane..lane + 1) | if lane == 0 { spare } else { Lanes::FALSE }
        });
        load(tape, choices, &self.order, &self.rows, &lanes.collect::<Vec<_>>());
        tape.run();
    }
}

pub(super) enum Progress {
    Found(Assignments),
    /// The allowance ran out first.
    Paused,
    Exhausted,
}

pub(super) struct Search<'a> {
    choices: &'a [Choice],
    tape: Tape,
    goal: Lit,
    /// Whether to try the choices out, and make the most constrained next.
    probes: bool,
    /// The choices in the order in which they are made, as far as that is settled.
    order: Vec<usize>,
    open: Vec<usize>,
    /// Open choices that were found to be forced.
    forced: VecDeque<usize>,
    /// For each level, the assignments that wait to be extended; it decides the choices between
    /// its own width and the next level's.
    levels: Vec<Rows>,
    /// The gates and wires evaluated so far.
    pub work: usize,
}

impl<'a> Search<'a> {
    pub fn new(circuit: &Circuit, choices: &'a [Choice], goal: Lit, probes: bool) -> Self {
        let mut start = Rows::new(0);
        if goal != Lit::FALSE {
            start.push(&[], std::iter::empty());
        }
        Self {
            choices,
            tape: Tape::new(circuit, choices, [goal]),
            goal,
            probes,
            order: Vec::new(),
            open: (0..choices.len()).collect(),
            forced: VecDeque::new(),
            levels: vec![start],
            work: 0,
        }
    }

    /// Prunes the rest of the search with a stronger goal.
    pub fn strengthen(&mut self, circuit: &Circuit, goal: Lit) {
        (self.tape, self.goal) = (Tape::new(circuit, self.choices, [goal]), goal);
    }

    /// Works until it has a batch of solutions, or has done about `allowance` more work.
    pub fn advance(&mut self, allowance: usize) -> Progress {
        let limit = self.work.saturating_add(allowance);
        loop {
            let ready =
                |level: &usize| self.levels[*level].len() * self.branching(*level) >= Lanes::COUNT;
            let waiting = |level: &usize| self.levels[*level].len() > 0;
            let Some(level) = (0..self.levels.len())
                .rfind(ready)
                .or_else(|| (0..self.levels.len()).find(waiting))
            else {
                return Progress::Exhausted;
            };
            // What has been found is handed over before a pause: one solution may be all it takes.
            let deepest = self.levels.len() - 1;
            let level = if self.work >= limit && waiting(&deepest) && self.is_complete(deepest) {
                deepest
            } else {
                level
            };
            if self.is_complete(level) {
                let rows = self.levels[level].take(Lanes::COUNT);
                return Progress::Found(Assignments { order: self.order.clone(), rows });
            }
            if self.work >= limit {
                return Progress::Paused;
            }
            if level == deepest {
                self.add_level();
            }
            self.extend(level);
        }
    }

    fn is_complete(&self, level: usize) -> bool {
        self.levels[level].width == self.choices.len()
    }

    fn decided_at(&self, level: usize) -> Range<usize> {
        self.levels[level].width
            ..self.levels.get(level + 1).map_or(self.levels[level].width, |next| next.width)
    }

    fn options_of(&self, choice: usize) -> usize {
        self.choices[choice].options.len()
    }

    fn branching(&self, level: usize) -> usize {
        self.order[self.decided_at(level)].iter().map(|&choice| self.options_of(choice)).product()
    }

    fn add_level(&mut self) {
        let waiting = self.levels[self.levels.len() - 1].len();
        // Few assignments leave lanes free, so more choices can be made at once.
        let room = if self.probes { 4 } else { (Lanes::COUNT / waiting).max(8) };
        if self.probes && self.forced.is_empty() {
            self.probe();
        }
        let mut branching = 1;
        while let Some(&choice) = self.forced.front().or(self.open.first().filter(|_| !self.probes))
        {
            if branching > 1 && branching * self.options_of(choice) > room {
                break;
            }
            branching *= self.options_of(choice);
            self.forced.pop_front();
            self.open.retain(|&other| other != choice);
            self.order.push(choice);
        }
        self.levels.push(Rows::new(self.order.len()));
    }

    /// Queues the open choices that leave at most one way on, or else the one that prunes most.
    fn probe(&mut self) {
        let waiting = &self.levels[self.levels.len() - 1];
        let mut samples = Rows::new(waiting.width);
        let count = SAMPLES.min(waiting.len());
        (0..count).for_each(|sample| {
            samples.push(waiting.row(sample * waiting.len() / count), std::iter::empty())
        });
        let window = &self.open[..self.open.len().min(WINDOW)];
        let trials: Vec<(usize, usize)> = (0..window.len())
            .flat_map(|index| {
                (0..self.options_of(window[index])).map(move |option| (index, option))
            })
            .collect();
        let mut survivors = vec![0; window.len()];
        for trials in trials.chunks(Lanes::COUNT / count) {
            load(
                &mut self.tape,
                self.choices,
                &self.order,
                &samples,
                &interleaved(count, trials.len()),
            );
            let lanes_of = |trial: usize| Lanes::range(trial * count..(trial + 1) * count);
            for (trial, &(index, option)) in trials.iter().enumerate() {
                let choice = &self.choices[window[index]];
                let mut picked = vec![Lanes::FALSE; choice.options.len()];
                picked[option] = lanes_of(trial);
                self.tape.assign(choice, &picked);
            }
            self.tape.run();
            self.work += self.tape.len();
            let alive = !self.tape.value(!self.goal);
            trials.iter().enumerate().for_each(|(trial, &(index, _))| {
                survivors[index] += (alive & lanes_of(trial)).count()
            });
        }
        // The share of the choice's information that is left after pruning.
        let freedom = |index: usize| {
            (survivors[index] as f64 / count as f64).ln()
                / (self.options_of(window[index]) as f64).ln()
        };
        let mut ranked: Vec<usize> = (0..window.len()).collect();
        ranked.sort_by(|&a, &b| freedom(a).total_cmp(&freedom(b)));
        let forced = ranked.iter().take_while(|&&index| survivors[index] <= count).count();
        self.forced = ranked[..forced.max(1)].iter().map(|&index| window[index]).collect();
    }

    fn extend(&mut self, level: usize) {
        let (decided, branching) = (self.decided_at(level), self.branching(level));
        let parents = self.levels[level].take((Lanes::COUNT / branching).max(1));
        let sizes: Vec<usize> =
            self.order[decided.clone()].iter().map(|&choice| self.options_of(choice)).collect();
        let options = |child: usize| {
            sizes.iter().scan(child as u32, |rest, &size| {
                Some(std::mem::replace(rest, *rest / size as u32) % size as u32)
            })
        };
        // Only a choice with more options than there are lanes takes several rounds.
        for first in (0..branching).step_by(Lanes::COUNT) {
            let children = first..branching.min(first + Lanes::COUNT);
            load(
                &mut self.tape,
                self.choices,
                &self.order,
                &parents,
                &interleaved(parents.len(), children.len()),
            );
            let mut picked: Vec<Vec<Lanes>> =
                sizes.iter().map(|&size| vec![Lanes::FALSE; size]).collect();
            for (block, child) in children.clone().enumerate() {
                let lanes = Lanes::range(block * parents.len()..(block + 1) * parents.len());
                picked
                    .iter_mut()
                    .zip(options(child))
                    .for_each(|(picked, option)| picked[option as usize] |= lanes);
            }
            for (&choice, picked) in self.order[decided.clone()].iter().zip(&picked) {
                self.tape.assign(&self.choices[choice], picked);
            }
            self.tape.run();
            self.work += self.tape.len() + parents.options.len();
            let alive = !self.tape.value(!self.goal) & Lanes::first(children.len() * parents.len());
            for lane in alive.iter() {
                self.levels[level + 1]
                    .push(parents.row(lane % parents.len()), options(first + lane / parents.len()));
            }
        }
    }
}

/// The lanes of each of `count` rows, when they are laid side by side `copies` times.
fn interleaved(count: usize, copies: usize) -> Vec<Lanes> {
    let mut lanes = vec![Lanes::FALSE; count];
    (0..copies).for_each(|copy| (0..count).for_each(|row| lanes[row].insert(copy * count + row)));
    lanes
}

/// Sets the tape's inputs to the rows, each in its lanes, and leaves the other choices open.
fn load(tape: &mut Tape, choices: &[Choice], order: &[usize], rows: &Rows, lanes: &[Lanes]) {
    tape.clear();
    let mut picked = Vec::new();
    for (column, &choice) in order[..rows.width].iter().enumerate() {
        picked.clear();
        picked.resize(choices[choice].options.len(), Lanes::FALSE);
        let options = rows.options[column..].iter().step_by(rows.width);
        options.zip(lanes).for_each(|(&option, &lanes)| picked[option as usize] |= lanes);
        tape.assign(&choices[choice], &picked);
    }
}

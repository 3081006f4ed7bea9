//! Lists the assignments to some choices that satisfy a circuit.
//!
//! Choices are made a few at a time. A batch of partial assignments goes through the circuit in
//! three-valued logic, and those that already falsify it are dropped with all their extensions.
//! The deepest level that can fill a batch goes first, so memory stays small and batches full.

use std::collections::VecDeque;
use std::ops::Range;

use super::rows::{Assignments, Rows};
use crate::circuit::{Bit, Choice, ChoiceId, Circuit, Lanes, Lit, Tape};
use crate::ground::Engine;
use crate::source::{Deadline, Result};

/// How many partial assignments each choice is tried on, to pick the next.
const SAMPLES: usize = 16;
/// How many of the open choices are tried.
const WINDOW: usize = 200;
/// How many partial assignments an estimate follows.
const FOLLOWED: usize = if cfg!(test) { 16 } else { 128 };
/// How many ways on a level may have when its choices have been tried out, and when they have not.
const PROBED_BRANCHING: usize = 4;
const BLIND_BRANCHING: usize = 8;

pub(super) enum Progress {
    Found(Assignments),
    /// The allowance ran out first.
    Paused,
    Exhausted,
}

/// What a whole search would come to.
pub(super) struct Estimate {
    pub work: f64,
    pub solutions: f64,
    pub samples: Option<Assignments>,
}

/// How many assignments of a level have been extended, and how many extensions survived.
#[derive(Clone, Copy, Default)]
struct Yield {
    parents: usize,
    children: usize,
}

/// The partial assignments that are still to be extended.
#[derive(Clone)]
pub(super) struct Frontier<'a> {
    choices: &'a [Choice],
    tape: Tape,
    goal: Lit,
    /// Whether to try the choices out, and make the most constrained next.
    probes: bool,
    /// The choices in the order in which they are made, as far as that is fixed.
    order: Vec<ChoiceId>,
    open: Vec<ChoiceId>,
    /// The open choices to make next.
    next: VecDeque<ChoiceId>,
    /// For each level, the assignments that wait to be extended; it decides the choices between
    /// its own width and the next level's.
    levels: Vec<Rows>,
    /// For each level but the last.
    yields: Vec<Yield>,
    /// The gates and wires evaluated since they were last asked for.
    work: usize,
    deadline: Deadline,
}

impl<'a> Frontier<'a> {
    pub fn new(engine: &Engine, choices: &'a [Choice], goal: Lit, probes: bool) -> Self {
        let mut start = Rows::new(0);
        if goal != Lit::FALSE {
            start.push(&[], &[]);
        }
        Self {
            choices,
            tape: Tape::new(&engine.circuit, choices, [goal]),
            goal,
            probes,
            order: Vec::new(),
            open: ChoiceId::all(choices).collect(),
            next: VecDeque::new(),
            levels: vec![start],
            yields: Vec::new(),
            work: 0,
            deadline: engine.deadline,
        }
    }

    /// Prunes the rest of the search with a stronger goal.
    pub fn strengthen(&mut self, circuit: &Circuit, goal: Lit) {
        (self.tape, self.goal) = (Tape::new(circuit, self.choices, [goal]), goal);
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// An estimate, on the assumption that each level goes on as it has. It is infinite until the
    /// last level has been reached.
    pub fn work_left(&self, work_per_solution: f64) -> f64 {
        let (mut rows, mut work) = (0.0, 0.0);
        for (level, &Yield { parents, children }) in self.yields.iter().enumerate() {
            rows += self.levels[level].len() as f64;
            work += rows * (self.branching(level) * self.tape.len()) as f64 / Lanes::COUNT as f64;
            rows *= children as f64 / parents.max(1) as f64;
        }
        let last = self.yields.len();
        let solutions = rows + self.levels[last].len() as f64;
        if self.is_complete(last) { work + solutions * work_per_solution } else { f64::INFINITY }
    }

    /// Hands half of what is left to a new frontier, unless too little is.
    pub fn split(&mut self) -> Option<Self> {
        if self.levels.iter().all(|rows| rows.len() < 2) {
            return None;
        }
        let levels = self.levels.iter_mut().map(|rows| rows.take(rows.len() / 2)).collect();
        Some(Self { levels, ..self.clone() })
    }

    /// Fixes the order of a new frontier, with `first` ahead, by following a sample of each level
    /// to the next. The share that survives tells how large that level is. It gives up after `limit` work.
    /// If no level has more than a sample, that was the search, and only its solutions are left.
    pub fn estimate(&mut self, first: &[ChoiceId], limit: usize) -> Result<Option<Estimate>> {
        self.next.extend(first);
        let start = self.levels[0].clone();
        let (mut level, mut size, mut work) = (0, start.len() as f64, 0.0);
        let mut is_whole = true;
        while size > 0.0 && !self.is_complete(level) {
            if self.work > limit {
                return Ok(None);
            }
            self.add_level()?;
            work += size * (self.branching(level) * self.tape.len()) as f64 / Lanes::COUNT as f64;
            let parents = self.levels[level].len();
            while self.levels[level].len() > 0 {
                self.deadline.check()?;
                self.extend(level);
            }
            level += 1;
            size *= self.levels[level].len() as f64 / parents as f64;
            if self.levels[level].len() > FOLLOWED {
                (self.levels[level], is_whole) = (self.levels[level].sample(FOLLOWED), false);
            }
        }
        if is_whole {
            return Ok(Some(Estimate { work: 0.0, solutions: size, samples: None }));
        }
        let rows = self.levels[level].take(FOLLOWED);
        let samples = (rows.len() > 0).then(|| Assignments { order: self.order.clone(), rows });
        self.levels[0] = start;
        Ok(Some(Estimate { work, solutions: size, samples }))
    }

    /// Works until it has a batch of solutions, or has done about `allowance` more work.
    pub fn advance(&mut self, allowance: usize) -> Result<Progress> {
        let limit = self.work.saturating_add(allowance);
        loop {
            let ready =
                |level: &usize| self.levels[*level].len() * self.branching(*level) >= Lanes::COUNT;
            let waiting = |level: &usize| self.levels[*level].len() > 0;
            let Some(level) = (0..self.levels.len())
                .rfind(ready)
                .or_else(|| (0..self.levels.len()).find(waiting))
            else {
                return Ok(Progress::Exhausted);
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
                return Ok(Progress::Found(Assignments { order: self.order.clone(), rows }));
            }
            if self.work >= limit {
                return Ok(Progress::Paused);
            }
            if level == deepest {
                self.add_level()?;
            }
            self.extend(level);
        }
    }

    fn is_complete(&self, level: usize) -> bool {
        self.levels[level].width() == self.choices.len()
    }

    fn decided_at(&self, level: usize) -> Range<usize> {
        self.levels[level].width()
            ..self.levels.get(level + 1).map_or(self.levels[level].width(), |next| next.width())
    }

    fn options_of(&self, choice: ChoiceId) -> usize {
        self.choices[choice.index()].options.len()
    }

    fn branching(&self, level: usize) -> usize {
        self.order[self.decided_at(level)].iter().map(|&choice| self.options_of(choice)).product()
    }

    fn add_level(&mut self) -> Result<()> {
        let waiting = self.levels[self.levels.len() - 1].len();
        // Few assignments leave lanes free, so more choices can be made at once.
        let room = if self.probes {
            PROBED_BRANCHING
        } else {
            (Lanes::COUNT / waiting).max(BLIND_BRANCHING)
        };
        if self.probes && self.next.is_empty() {
            self.probe()?;
        }
        let mut branching = 1;
        while let Some(&choice) = self.next.front().or(self.open.first().filter(|_| !self.probes)) {
            if branching > 1 && branching * self.options_of(choice) > room {
                break;
            }
            branching *= self.options_of(choice);
            self.next.pop_front();
            self.open.retain(|&other| other != choice);
            self.order.push(choice);
        }
        self.levels.push(Rows::new(self.order.len()));
        self.yields.push(Yield::default());
        Ok(())
    }

    /// Queues the open choices that leave at most one way on, or else the one that prunes most.
    fn probe(&mut self) -> Result<()> {
        let samples = self.levels[self.levels.len() - 1].sample(SAMPLES);
        let count = samples.len();
        let window = &self.open[..self.open.len().min(WINDOW)];
        let trials: Vec<(usize, usize)> = (0..window.len())
            .flat_map(|index| {
                (0..self.options_of(window[index])).map(move |option| (index, option))
            })
            .collect();
        let mut survivors = vec![0; window.len()];
        for trials in trials.chunks(Lanes::COUNT / count) {
            self.deadline.check()?;
            samples.load(&mut self.tape, self.choices, &self.order);
            let lanes_of = |trial: usize| Lanes::range(trial * count..(trial + 1) * count);
            for (trial, &(index, option)) in trials.iter().enumerate() {
                self.tape.pick(&self.choices[window[index].index()], option, lanes_of(trial));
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
        let freedoms = Vec::from_iter((0..window.len()).map(freedom));
        let mut ranked: Vec<usize> = (0..window.len()).collect();
        ranked.sort_by(|&a, &b| freedoms[a].total_cmp(&freedoms[b]));
        let forced = ranked.iter().take_while(|&&index| survivors[index] <= count).count();
        self.next = ranked[..forced.max(1)].iter().map(|&index| window[index]).collect();
        Ok(())
    }

    fn extend(&mut self, level: usize) {
        let (decided, branching) = (self.decided_at(level), self.branching(level));
        let parents = self.levels[level].take((Lanes::COUNT / branching).max(1));
        let decided: Vec<&Choice> =
            self.order[decided].iter().map(|it| &self.choices[it.index()]).collect();
        let had = self.levels[level + 1].len();
        // Only a choice with more options than there are lanes takes several rounds.
        for first in (0..branching).step_by(Lanes::COUNT) {
            parents.load(&mut self.tape, self.choices, &self.order);
            // Each combination of options has a lane for each parent, the first choice counting fastest.
            let lanes = (branching - first).min(Lanes::COUNT) * parents.len();
            let mut run = parents.len();
            for choice in &decided {
                let options = choice.options.len();
                let mut picked = vec![Lanes::FALSE; options];
                let mut each = Lanes::first(run).repeated(run * options);
                for picked in picked.iter_mut().skip(first % options).take(Lanes::COUNT) {
                    (*picked, each) = (each & Lanes::first(lanes), each.shifted(run));
                }
                self.tape.assign(choice, &picked);
                run *= options;
            }
            self.tape.run();
            self.work += self.tape.len() + parents.len() * parents.width();
            let alive = !self.tape.value(!self.goal) & Lanes::first(lanes);
            let earliest = decided.iter().map(|choice| (first % choice.options.len()) as u32);
            let (mut options, mut start) = (Vec::from_iter(earliest), 0);
            for lane in alive.iter() {
                while lane >= start + parents.len() {
                    start += parents.len();
                    count_on(&mut options, &decided);
                }
                self.levels[level + 1].push(parents.row(lane - start), &options);
            }
        }
        self.yields[level].parents += parents.len();
        self.yields[level].children += self.levels[level + 1].len() - had;
    }
}

/// Goes on to the next combination of options, counting with the first choice fastest.
fn count_on(options: &mut [u32], choices: &[&Choice]) {
    for (option, choice) in options.iter_mut().zip(choices) {
        *option += 1;
        if (*option as usize) < choice.options.len() {
            return;
        }
        *option = 0;
    }
}

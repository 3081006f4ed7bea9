//! One thread's share of a search: a frontier of candidates, and the checks on each batch of them.

use std::ops::{AddAssign, ControlFlow};

use crate::circuit::{Lanes, Tape};
use crate::explore::Batch;
use crate::explore::frontier::{Frontier, Progress};
use crate::explore::rows::Assignments;
use crate::ground::{Engine, Grounder, Grounding, Interpretation, Memo, Simulated};
use crate::source::{Deadline, Result};

pub(super) struct Worker<'a> {
    pub frontier: Frontier<'a>,
    /// What has been done since the search last took it.
    pub effort: Effort,
    pub interpretation: &'a Interpretation<'a>,
    /// Holds every literal that the checks or the visitor ask for.
    pub tape: Tape,
    /// What judging took in the last batch.
    pub work_per_candidate: f64,
    pub deadline: Deadline,
    /// The work between looks at the clock.
    pub slice: usize,
}

/// What the test's own thread lends a worker, to decide second-order checks.
pub(super) type Loan<'a> = Option<(&'a mut Engine, &'a Grounding<'a>)>;

#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub searching: usize,
    pub checking: usize,
    pub candidates: usize,
    pub allowed: usize,
}

pub(super) enum End {
    Exhausted,
    Paused,
    /// The visitor broke off at these.
    Stopped(Assignments),
}

pub(crate) trait Visitor: FnMut(&mut Batch) -> Result<ControlFlow<()>> {}

impl<F: FnMut(&mut Batch) -> Result<ControlFlow<()>>> Visitor for F {}

impl Worker<'_> {
    /// Hands half of what is left to a new worker, unless too little is.
    pub fn split(&mut self) -> Option<Self> {
        let (frontier, effort) = (self.frontier.split()?, Effort::default());
        Some(Self { frontier, effort, tape: self.tape.clone(), ..*self })
    }

    pub fn work_left(&self) -> f64 {
        self.frontier.work_left(self.work_per_candidate)
    }

    /// Goes on until `is_enough` says so of the work in `effort`.
    pub fn run(
        &mut self,
        mut solver: Loan,
        is_enough: impl Fn(usize) -> bool,
        visitor: &mut impl Visitor,
    ) -> Result<End> {
        loop {
            self.deadline.check()?;
            let progress = self.frontier.advance(self.slice)?;
            self.effort.searching += self.frontier.take_work();
            match progress {
                Progress::Exhausted => return Ok(End::Exhausted),
                Progress::Paused => {}
                Progress::Found(found) => {
                    let solver = solver.as_mut().map(|(engine, it)| (&mut **engine, *it));
                    if self.judge(&found, solver, visitor)?.is_break() {
                        return Ok(End::Stopped(found));
                    }
                }
            }
            if is_enough(self.effort.work()) {
                return Ok(End::Paused);
            }
        }
    }

    /// Evaluates the checks on a batch of candidates, and shows the visitor those that pass.
    pub fn judge(
        &mut self,
        assignments: &Assignments,
        solver: Loan,
        visitor: &mut impl Visitor,
    ) -> Result<ControlFlow<()>> {
        let interpretation = self.interpretation;
        assignments.rows.load(&mut self.tape, &interpretation.choices, &assignments.order);
        self.tape.run();
        let live = Lanes::first(assignments.rows.len());
        let algebra = Simulated { tape: &self.tape, live, deadline: self.deadline };
        let mut memo = Memo::of(interpretation);
        let grounder = Grounder::new(algebra, interpretation, &mut memo);
        let mut batch = Batch::new(assignments, grounder, solver);
        for &formula in &interpretation.requirements {
            if batch.live().any() {
                let holds = batch.holds(formula)?;
                batch.keep(holds);
            }
        }
        let allowed = batch.live().count();
        let flow = if allowed > 0 { visitor(&mut batch)? } else { ControlFlow::Continue(()) };
        let (checking, candidates) = (self.tape.len() + batch.work(), assignments.rows.len());
        self.work_per_candidate = checking as f64 / Lanes::COUNT as f64;
        self.effort += Effort { searching: 0, checking, candidates, allowed };
        Ok(flow)
    }
}

impl Effort {
    pub fn work(self) -> usize {
        self.searching + self.checking
    }
}

impl AddAssign for Effort {
    fn add_assign(&mut self, more: Self) {
        self.searching += more.searching;
        self.checking += more.checking;
        self.candidates += more.candidates;
        self.allowed += more.allowed;
    }
}
